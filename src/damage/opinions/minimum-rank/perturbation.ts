// D'Souza and Epureanu, Journal of Sound and Vibration 316 (2008), doi:10.1016/j.jsv.2008.02.018.
import { inverse, Matrix, SingularValueDecomposition } from 'ml-matrix';
import type { RealModes } from '../strains/strain-modes.js';

/** K·V − M·V·Λ with the healthy matrices: the forces that the changed members no longer supply. */
export function modalResiduals(stiffness: Matrix, mass: Matrix, { eigenvalues, shapes }: RealModes): Matrix {
  return stiffness.mmul(shapes).sub(mass.mmul(shapes).mulRowVector(eigenvalues));
}

/**
 * The change C of the given rank for which C·shapes comes nearest to `residuals`.
 * @param leftResiduals Those of the left eigenvectors, where the change is not symmetric.
 */
export function minimumRank(residuals: Matrix, shapes: Matrix, rank: number, leftResiduals = residuals): Matrix {
  const leading = (matrix: Matrix): Matrix => {
    const { rightSingularVectors } = new SingularValueDecomposition(matrix, { autoTranspose: true });
    return rightSingularVectors.subMatrix(0, matrix.columns - 1, 0, rank - 1);
  };
  const right = leading(residuals);
  const left = leftResiduals.mmul(leading(leftResiduals)).transpose();
  return residuals
    .mmul(right)
    .mmul(inverse(left.mmul(shapes).mmul(right), true))
    .mmul(left);
}
