// Alvin and Park, "Extraction of Substructural Flexibility from Global Frequencies and Mode Shapes" (1999).
import { inverse, Matrix } from 'ml-matrix';
import { congruence, symmetricPart } from '../../../numerics/symmetric-matrix.js';
import { gaussNewton } from '../../../updating/gauss-newton.js';
import { totalStiffness } from '../strains/strain-modes.js';

const TOLERANCE = 1e-10;
const MOST_SWEEPS = 300;

export interface Extraction {
  /** For each member, over its strains. */
  flexibilities: Matrix[];
  /** 0 for a statically determinate structure. */
  sweeps: number;
  hasConverged: boolean;
}

/**
 * What each member's ends show of the global flexibility. It includes the help of members in parallel.
 * @param members For each, the orthonormal rows that take a motion to its strains.
 */
export function projectedFlexibilities(members: readonly Matrix[], global: Matrix): Matrix[] {
  return members.map((rows) => congruence(rows, global));
}

/** Each member's own flexibility, by correcting one at a time until together they give the global one. */
export function extractFlexibilities(members: readonly Matrix[], global: Matrix): Extraction {
  const projected = projectedFlexibilities(members, global);
  const isDeterminate = members.reduce((total, { rows }) => total + rows, 0) <= global.rows;
  if (isDeterminate) return { flexibilities: projected, sweeps: 0, hasConverged: true };

  const targets = projected.map((flexibility) => inverse(flexibility));
  const sweep = (stiffnesses: Matrix[]): Matrix[] => {
    const whole = totalStiffness(members.map((rows, e) => ({ rows, weights: stiffnesses[e] })));
    const current = symmetricPart(inverse(whole));
    return members.map((rows, e) => {
      const response = rows.mmul(current);
      const apparent = inverse(response.mmul(rows.transpose()));
      // The Woodbury formula keeps the model's flexibility up to date within a sweep.
      const release = Matrix.sub(apparent, congruence(apparent, projected[e]));
      current.sub(symmetricPart(congruence(response.transpose(), release)));
      return symmetricPart(Matrix.sub(targets[e], apparent));
    });
  };
  const { state, iterations, converged } = gaussNewton(targets, {
    stepFrom: sweep,
    move: (stiffnesses, steps) => stiffnesses.map((own, e) => Matrix.add(own, steps[e])),
    lengthOf: (steps, stiffnesses) => Math.max(...steps.map((step, e) => step.norm() / stiffnesses[e].norm())),
    tolerance: TOLERANCE,
    mostIterations: MOST_SWEEPS,
  });
  return { flexibilities: state.map((stiffness) => inverse(stiffness)), sweeps: iterations, hasConverged: converged };
}

/** For each member, its flexibility now over the healthy one, less 1. */
export function flexibilityGains(healthy: readonly Matrix[], current: readonly Matrix[]): number[] {
  return current.map((flexibility, e) => flexibility.trace() / healthy[e].trace() - 1);
}
