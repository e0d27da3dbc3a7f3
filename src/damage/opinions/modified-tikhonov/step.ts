// Wang and Yang, "Modified Tikhonov regularization in model updating for damage identification", Structural
// Engineering and Mechanics 44 (2012). Each step is regularised towards the nearest values within the limits.
import { Matrix } from 'ml-matrix';
import { inner } from '../../../numerics/dense/products.js';
import { lCurveCorner } from '../../../numerics/regularisation.js';
import { risingEigen } from '../../../numerics/symmetric-matrix.js';
import type { NormalEquations } from '../response/fit.js';

/** The normal equations hold no singular value below this share of the largest. */
const LEAST_SINGULAR = 1e-7;

/** Minimises |J step − r|² + λ² |step + excess|², where `excess` is how far each change lies outside the limits. */
export function boundedStep(
  normal: NormalEquations,
  changes: readonly number[],
  [low, high]: readonly number[],
): number[] {
  const excess = changes.map((change) => change - Math.min(high, Math.max(low, change)));
  const { values, vectors } = risingEigen(new Matrix(normal.gram));
  const floor = LEAST_SINGULAR ** 2 * Math.max(...values);
  const directions = values.map((square, i) => {
    const [vector, singular] = [vectors.getColumn(i), Math.sqrt(Math.max(square, floor))];
    return { singular, data: inner(vector, normal.gradient) / singular, excess: inner(vector, excess) };
  });
  const unreachable = directions.reduce((rest, { data }) => rest - data ** 2, normal.squaredResidual);
  const lambda = lCurveCorner(
    directions.map(({ singular }) => singular),
    directions.map((own) => own.data + own.singular * own.excess),
    Math.max(0, unreachable),
  );
  const amounts = directions.map(
    (own) => (own.singular * own.data - lambda ** 2 * own.excess) / (own.singular ** 2 + lambda ** 2),
  );
  return vectors.mmul(Matrix.columnVector(amounts)).to1DArray();
}
