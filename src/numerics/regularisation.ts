import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { inner } from './dense/products.js';
import { triangularise } from './least-squares.js';

const SINGULAR_CUT = 1e-8;
const CANDIDATES = 400;

/** The least-squares fit of the other columns to the last, by a truncated singular value decomposition. */
export function truncatedSvdSolution(columns: Float64Array[]): number[] {
  const count = columns.length - 1;
  const { rank } = triangularise(columns, count);
  const square = columns.map((column) => Array.from({ length: count }, (_, i) => (i < rank ? column[i] : 0)));
  const svd = new SingularValueDecomposition(new Matrix(square.slice(0, count)).transpose());
  const weights = svd.diagonal.map((value, k) =>
    value > SINGULAR_CUT * svd.norm2 ? inner(svd.leftSingularVectors.getColumn(k), square[count]) / value : 0,
  );
  return svd.rightSingularVectors.mmul(Matrix.columnVector(weights)).to1DArray();
}

/**
 * Tikhonov's λ where the L-curve bends most (Hansen, 1992). With no corner, as on exact data, the least singular value.
 * @param targets The data's part along each left singular vector.
 * @param unreachable The squared length of the rest of the data.
 */
export function lCurveCorner(singulars: readonly number[], targets: readonly number[], unreachable: number): number {
  const [least, most] = [Math.min(...singulars), Math.max(...singulars)];
  let best = { curvature: 0, lambda: least };
  for (let k = 0; k < CANDIDATES; k++) {
    const lambda = least * (most / least) ** (k / (CANDIDATES - 1));
    let [residual, length, slope] = [unreachable, 0, 0];
    singulars.forEach((singular, i) => {
      const filter = singular ** 2 / (singular ** 2 + lambda ** 2);
      const share = ((filter * targets[i]) / singular) ** 2;
      residual += ((1 - filter) * targets[i]) ** 2;
      length += share;
      slope -= (4 / lambda) * (1 - filter) * share;
    });
    const bend = lambda ** 2 * slope * residual + 2 * lambda * length * residual + lambda ** 4 * length * slope;
    const curvature = (-2 * length * residual * bend) / slope / (lambda ** 4 * length ** 2 + residual ** 2) ** 1.5;
    if (curvature > best.curvature) best = { curvature, lambda: k === CANDIDATES - 1 ? least : lambda };
  }
  return best.lambda;
}
