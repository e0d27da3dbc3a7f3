// Alvin and Park, "Extraction of Substructural Flexibility from Global Frequencies and Mode Shapes" (1999).
import { inverse, Matrix } from 'ml-matrix';
import { congruence, symmetricPart } from '../../../numerics/symmetric-matrix.js';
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
  const own = targets.map((target) => target.clone());
  let [sweeps, change] = [0, Infinity];
  for (; change > TOLERANCE && sweeps < MOST_SWEEPS; sweeps++) {
    const current = symmetricPart(inverse(totalStiffness(members.map((rows, e) => ({ rows, weights: own[e] })))));
    const changes = members.map((rows, e) => {
      const response = rows.mmul(current);
      const apparent = inverse(response.mmul(rows.transpose()));
      const step = symmetricPart(Matrix.sub(targets[e], apparent));
      own[e].add(step);
      // The Woodbury formula keeps the model's flexibility up to date within a sweep.
      const release = Matrix.sub(apparent, congruence(apparent, projected[e]));
      current.sub(symmetricPart(congruence(response.transpose(), release)));
      return step.norm() / own[e].norm();
    });
    change = Math.max(...changes);
  }
  return { flexibilities: own.map((stiffness) => inverse(stiffness)), sweeps, hasConverged: change <= TOLERANCE };
}

/** For each member, its flexibility now over the healthy one, less 1. */
export function flexibilityGains(healthy: readonly Matrix[], current: readonly Matrix[]): number[] {
  return current.map((flexibility, e) => flexibility.trace() / healthy[e].trace() - 1);
}
