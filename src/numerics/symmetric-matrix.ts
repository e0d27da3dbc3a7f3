import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

/** A · B · Aᵀ. */
export function congruence(a: Matrix, b: Matrix): Matrix {
  return a.mmul(b).mmul(a.transpose());
}

export function symmetricPart(matrix: Matrix): Matrix {
  return Matrix.add(matrix, matrix.transpose()).div(2);
}

/** Of the symmetric part, by rising eigenvalue, with a column for each. */
export function risingEigen(matrix: Matrix): { values: number[]; vectors: Matrix } {
  const symmetric = symmetricPart(matrix);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(symmetric, { assumeSymmetric: true });
  return { values: realEigenvalues, vectors: eigenvectorMatrix };
}
