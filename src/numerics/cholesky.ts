import { zeros, type Dense } from './dense/matrix.js';
import { dot } from './dense/products.js';
import { factorise, solveRows, solveRowsBackward, withBlocks } from './wasm/blocks.js';

/**
 * Solves with a symmetric positive semi-definite matrix. The matrix is scaled to a unit diagonal, and an unknown
 * that the earlier ones already explain is left at zero, so redundant or badly scaled columns do no harm.
 */
export class Cholesky {
  private readonly lower: Dense;
  private readonly scale: Float64Array;

  /** @param matrix Row-major; only the lower triangle is read. */
  constructor(
    matrix: Float64Array,
    readonly size: number,
    smallestPivot = 1e-13,
  ) {
    const scaled = zeros(size, size);
    const scale = (this.scale = new Float64Array(size));
    for (let i = 0, row = 0; i < size; i++, row += size) {
      scale[i] = matrix[row + i] > 0 ? 1 / Math.sqrt(matrix[row + i]) : 0;
      for (let j = 0; j <= i; j++) scaled.data[row + j] = matrix[row + j] * scale[i] * scale[j];
    }
    this.lower = withBlocks([scaled], (own) => factorise(own, 0, smallestPivot));
  }

  /** False if an unknown had to be left at zero. */
  get isPositiveDefinite(): boolean {
    return Number.isFinite(this.logDeterminant);
  }

  get logDeterminant(): number {
    return 2 * this.scale.reduce((total, own, i) => total + Math.log(this.lower.data[i * (this.size + 1)] / own), 0);
  }

  /** Replaces `vector` by L⁻¹ · vector, where the matrix is L Lᵀ. */
  forward(vector: Float64Array): Float64Array {
    const { lower, scale, size } = this;
    for (let i = 0, row = 0; i < size; i++, row += size)
      vector[i] = (vector[i] * scale[i] - dot(lower.data, row, vector, 0, i)) / (lower.data[row + i] || Infinity);
    return vector;
  }

  /** Replaces `vector` by L⁻ᵀ · vector. */
  backward(vector: Float64Array): Float64Array {
    const { scale, size } = this;
    const lower = this.lower.data;
    for (let i = size - 1; i >= 0; i--) {
      const value = vector[i] / (lower[i * size + i] || Infinity);
      for (let k = 0; k < i; k++) vector[k] -= lower[i * size + k] * value;
      vector[i] = value * scale[i];
    }
    return vector;
  }

  solve(rightSide: ArrayLike<number>): Float64Array {
    return this.backward(this.forward(Float64Array.from(rightSide)));
  }

  /** `forward` of each row, as a new matrix. */
  forwardRows(rows: Dense): Dense {
    return withBlocks([this.lower, this.scaleColumns({ ...rows, data: rows.data.slice() })], solveRows);
  }

  /** `backward` of each row, as a new matrix. */
  backwardRows(rows: Dense): Dense {
    return this.scaleColumns(withBlocks([this.lower, rows], solveRowsBackward));
  }

  private scaleColumns(a: Dense): Dense {
    const { scale, size } = this;
    for (let row = 0; row < a.data.length; row += size) for (let j = 0; j < size; j++) a.data[row + j] *= scale[j];
    return a;
  }
}
