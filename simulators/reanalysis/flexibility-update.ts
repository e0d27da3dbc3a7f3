// Disassembly run backwards: from a measured flexibility to the weights of strain modes. The rows are over its places.
import { inverse, Matrix } from 'ml-matrix';
import { Cholesky } from '../../src/numerics/cholesky.js';
import { vectorOf } from '../model/sparse-algebra.js';
import type { StrainMode } from './disassembly.js';

function alongRows(modes: readonly StrainMode[], flexibility: Matrix): Matrix {
  const rows = new Matrix(modes.map(({ row }) => [...vectorOf(row, flexibility.rows)]));
  return rows.mmul(flexibility).mmul(rows.transpose());
}

/** Whether each of the modes can be strained while the others are not. */
export function areIndependent(modes: readonly StrainMode[], flexibility: Matrix): boolean {
  const gram = Float64Array.from(alongRows(modes, flexibility).to1DArray());
  return new Cholesky(gram, modes.length, 1e-9).isPositiveDefinite;
}

/** One pass, which is exact for a statically determinate structure. On any other, repeat it until it settles. */
export function updatedWeights(modes: readonly StrainMode[], modelled: Matrix, measured: Matrix): number[] {
  const missing = alongRows(modes, Matrix.sub(measured, modelled)).diag();
  return modes.map(({ weight }, i) => 1 / (1 / weight + missing[i]));
}

/** Exact in one step, if nothing but these independent modes has changed. */
export function exactWeights(modes: readonly StrainMode[], modelled: Matrix, measured: Matrix): number[] {
  const added = inverse(alongRows(modes, measured)).sub(inverse(alongRows(modes, modelled)));
  return modes.map(({ weight }, i) => weight + added.get(i, i));
}
