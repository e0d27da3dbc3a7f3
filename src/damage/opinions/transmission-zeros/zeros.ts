// Reich and Park, "Use of Substructural Transmission Zeros for Structural Health Monitoring" (2000).
import { Matrix, solve } from 'ml-matrix';
import { mean } from '../../../numerics/statistics.js';
import { congruence, risingEigen } from '../../../numerics/symmetric-matrix.js';
import type { RealModes } from '../strains/strain-modes.js';

/**
 * The frequencies, in rad/s and rising, that the structure would have if one member were rigid.
 * @param rows Take a motion to that member's strains.
 * @param residual The flexibility of the modes that are left out. Without it, the modes must be complete.
 */
export function memberZeros(rows: Matrix, { eigenvalues, shapes }: RealModes, residual?: Matrix): number[] {
  const strains = rows.mmul(shapes);
  const stiffness = Matrix.diag(eigenvalues);
  if (residual)
    return rootsOf(stiffness.add(strains.transpose().mmul(solve(congruence(rows, residual), strains, true))));
  const free = eigenvalues.length - rows.rows;
  if (free <= 0) return [];
  const { vectors } = risingEigen(strains.transpose().mmul(strains));
  return rootsOf(congruence(vectors.subMatrix(0, vectors.rows - 1, 0, free - 1).transpose(), stiffness));
}

function rootsOf(matrix: Matrix): number[] {
  return risingEigen(matrix).values.map((value) => Math.sqrt(Math.abs(value)));
}

/** The mean relative move of the first `count` zeros. The member that has changed has the least. */
export function zeroDeviation(healthy: readonly number[], current: readonly number[], count: number): number {
  return mean(current.slice(0, count).map((zero, i) => Math.abs(zero - healthy[i]) / zero));
}

/** The member whose zeros moved least, and how many times further those of the next one moved. */
export function stillestMember(deviations: readonly number[]): { member: number; margin: number } {
  const [least, next] = deviations.toSorted((a, b) => a - b);
  return { member: deviations.indexOf(least), margin: next / Math.max(least, Number.EPSILON) };
}
