// D'Souza and Epureanu's (2008) route from a few modes. It needs to be told where the cubic springs are, so `assess`
// does not take it.
import { Matrix, solve } from 'ml-matrix';
import { inner } from '../numerics/dense/products.js';

/** A mode of a model in which the cube of each cubic spring's stretch is one more coordinate. */
export interface AugmentedMode {
  eigenvalue: number;
  physical: number[];
  cubes: number[];
}

/**
 * The cubic springs' coefficients from a few modes of several augmentations. The linear stiffness is symmetric, so it
 * cancels from each pair of modes.
 * @param stretches For each spring, the row that takes a motion to its stretch.
 */
export function cubicCoefficients(modes: readonly AugmentedMode[], stretches: number[][], mass: Matrix): number[] {
  const inertias = modes.map(({ physical }) => mass.mmul(Matrix.columnVector(physical)).getColumn(0));
  const pairs = modes.flatMap((a, i) =>
    modes.slice(0, i).map((b) => ({
      row: stretches.map((row, s) => inner(row, b.physical) * a.cubes[s] - inner(row, a.physical) * b.cubes[s]),
      work: (a.eigenvalue - b.eigenvalue) * inner(b.physical, inertias[i]),
    })),
  );
  return solve(new Matrix(pairs.map(({ row }) => row)), Matrix.columnVector(pairs.map(({ work }) => work))).getColumn(
    0,
  );
}
