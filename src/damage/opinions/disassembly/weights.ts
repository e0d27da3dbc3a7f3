// After Hemez and Pagnacco, "Statics and inverse dynamics solvers based on strain-mode disassembly" (2000).
import { inverse, Matrix, solve } from 'ml-matrix';
import { inner } from '../../../numerics/dense/products.js';
import { sum } from '../../../numerics/statistics.js';
import { totalStiffness, type ModeErrors, type RealModes, type Strains } from '../strains/strain-modes.js';

/** Keeps a part that the modes do not strain at a factor of 1. */
const RIDGE = 1e-9;

/**
 * Finds the factor on each part's stiffness with which the structure deflects as measured under each mode's inertia
 * forces. Those loads lie within the measured modes, so the modes left out cost nothing. In a statically determinate
 * structure this is the paper's single pass; in any other, one solve replaces its iteration.
 * @param modelled Its strains weight the equations. Measured ones would turn their own noise into a loss.
 */
export function factorSolver(
  parts: readonly Strains[],
  mass: Matrix,
  modelled: RealModes,
  errors: ModeErrors,
): (measured: RealModes) => number[] {
  const stiffness = totalStiffness(parts);
  const flexibility = inverse(stiffness);
  const forcesUnder = (shapes: Matrix): Matrix[] =>
    parts.map(({ rows, weights }) => rows.transpose().mmul(weights.mmul(rows.mmul(shapes))));
  const modelledInertia = mass.mmul(modelled.shapes).mulRowVector(modelled.eigenvalues);
  const probes = forcesUnder(modelled.shapes).map((force) => {
    const probe = flexibility.mmul(force);
    const byShape = mass.mmul(probe).mulRowVector(modelled.eigenvalues).sub(stiffness.mmul(probe)).mul(errors.shapes);
    const byValue = Matrix.mul(probe, modelledInertia).sum('column');
    // Each mode counts for a part by how well it shows that part over the noise.
    const weights = Matrix.mul(probe, force)
      .sum('column')
      .map((work, r) => work / (Math.hypot(...byShape.getColumn(r), byValue[r] * errors.logValues[r]) ** 2 || 1));
    return probe.mulRowVector(weights).to1DArray();
  });
  return ({ eigenvalues, shapes }) => {
    const inertia = mass.mmul(shapes).mulRowVector(eigenvalues).to1DArray();
    const forces = forcesUnder(shapes).map((force) => force.to1DArray());
    const works = probes.map((probe) => forces.map((force) => inner(probe, force)));
    const misfits = probes.map((probe, j) => inner(probe, inertia) - sum(works[j]));
    const system = new Matrix(works).add(Matrix.eye(parts.length).mul(RIDGE));
    return solve(system, Matrix.columnVector(misfits)).add(1).getColumn(0);
  };
}
