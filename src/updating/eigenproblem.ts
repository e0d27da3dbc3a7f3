// K φ = ω² M φ, with the bases held. It is solved for 1/ω², so that DOFs without mass do no harm.
import { Cholesky } from '../numerics/cholesky.js';
import { rowOf, transpose, zeros, type Dense } from '../numerics/dense/matrix.js';
import { scaledBy } from '../numerics/dense/products.js';
import { symmetricEigen } from '../numerics/dense/symmetric.js';
import { lowestEigenpairs, type Eigenpair } from '../numerics/eigen-sparse.js';
import { factorSkyline, SingularMatrixError } from '../numerics/skyline.js';
import { timesVector, type Triplets } from '../numerics/sparse.js';

export interface Matrices {
  /** The number of DOFs. Further rows and columns belong to the bases, and are ignored. */
  size: number;
  stiffness: Triplets;
  mass: Triplets;
}

export interface Eigensolution {
  /** Lowest first, and mass-normalised. */
  pairs: Eigenpair[];
  /** K⁻¹ times a force. */
  deflect(force: Float64Array): Float64Array;
}

/** A basis of all motions, lowest mode first. */
export interface CompleteModes {
  /** 1 / ω², which is 0 for a motion without mass. */
  compliances: number[];
  /** With ψᵀ K ψ = 1. */
  vectors: Float64Array[];
}

const MOST_DENSE_DOFS = 60;
/** A compliance below this share of the largest is rounding, in a motion without mass. */
const MASSLESS = 1e-13;

/** Undefined if the structure cannot stand. */
export function lowestModes(matrices: Matrices, count: number): Eigensolution | undefined {
  const { size, stiffness, mass } = matrices;
  if (size > MOST_DENSE_DOFS) {
    const deflect = sparseSolver(stiffness, size);
    const timesMass = (x: Float64Array): Float64Array => timesVector(mass, x);
    return deflect && { deflect, pairs: lowestEigenpairs({ size, solve: deflect, timesMass }, count) };
  }
  const all = completeModes(matrices);
  if (!all) return undefined;
  const pairs = all.compliances
    .filter((compliance, r) => r < count && compliance > MASSLESS * all.compliances[0])
    .map((compliance, r) => ({ value: 1 / compliance, vector: scaledBy(all.vectors[r], 1 / Math.sqrt(compliance)) }));
  return { pairs, deflect: all.deflect };
}

/** For small structures. Undefined if the structure cannot stand. */
export function completeModes({
  size,
  stiffness,
  mass,
}: Matrices): (CompleteModes & Pick<Eigensolution, 'deflect'>) | undefined {
  const factor = new Cholesky(denseOf(stiffness, size).data, size);
  if (!factor.isPositiveDefinite) return undefined;
  const { values, vectors } = symmetricEigen(factor.forwardRows(transpose(factor.forwardRows(denseOf(mass, size)))));
  const shapes = factor.backwardRows(vectors);
  return {
    compliances: [...values],
    vectors: Array.from(values, (_, r) => rowOf(shapes, r)),
    deflect: (force) => factor.solve(force),
  };
}

function denseOf({ rows, columns, values }: Triplets, size: number): Dense {
  const dense = zeros(size, size);
  for (let i = 0; i < values.length; i++)
    if (rows[i] < size && columns[i] < size) dense.data[rows[i] * size + columns[i]] += values[i];
  return dense;
}

function sparseSolver(stiffness: Triplets, size: number): Eigensolution['deflect'] | undefined {
  try {
    const factor = factorSkyline(stiffness, size);
    return factor.negativePivots > 0 ? undefined : (force) => factor.solve(force);
  } catch (error) {
    if (error instanceof SingularMatrixError) return undefined;
    throw error;
  }
}
