import { Matrix } from 'ml-matrix';
import { congruence, risingEigen } from '../../../numerics/symmetric-matrix.js';

const RANK_TOLERANCE = 1e-9;

/** Undamped modes over some coordinates. */
export interface RealModes {
  /** ω², in rad²/s². */
  eigenvalues: number[];
  /** A mass-normalised column for each mode. */
  shapes: Matrix;
}

/** Standard deviations: of each entry of the shapes, and of the logarithm of each eigenvalue. */
export interface ModeErrors {
  shapes: Matrix;
  logValues: number[];
}

/** A stiffness matrix as rowsᵀ · weights · rows. The rows are orthonormal, and give zero for rigid motion. */
export interface Strains {
  rows: Matrix;
  weights: Matrix;
}

export function stiffnessOf({ rows, weights }: Strains): Matrix {
  return congruence(rows.transpose(), weights);
}

export function totalStiffness(parts: readonly Strains[]): Matrix {
  return parts.map(stiffnessOf).reduce((total, part) => total.add(part));
}

export function modalFlexibility({ eigenvalues, shapes }: RealModes): Matrix {
  return shapes.clone().divRowVector(eigenvalues).mmul(shapes.transpose());
}

/** The ways in which a member deforms. Gives nothing for a matrix of zeros. */
export function strainsOf(stiffness: Matrix): Strains | undefined {
  const diagonal = stiffness.diag();
  const largest = Math.max(...diagonal);
  const support = diagonal.flatMap((entry, i) => (entry > 1e-13 * largest ? i : []));
  if (support.length === 0) return undefined;
  const local = stiffness.selection(support, support);
  // The rank is counted on a unit diagonal, where rotations and translations cannot hide each other.
  const scales = local.diag().map(Math.sqrt);
  const unit = local.clone().divRowVector(scales).divColumnVector(scales);
  const rank = risingEigen(unit).values.filter((value) => value > RANK_TOLERANCE).length;
  const { values, vectors } = risingEigen(local);
  const rows = Matrix.zeros(rank, stiffness.columns);
  for (let d = 0; d < rank; d++) support.forEach((at, i) => rows.set(d, at, vectors.get(i, support.length - rank + d)));
  return { rows, weights: Matrix.diag(values.slice(-rank)) };
}
