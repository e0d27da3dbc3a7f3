// What the data say about a change x, near the best fit: χ²(x) = χ²(0) − 2 scoreᵀ x + xᵀ information x. This is
// equation (9) of docs/estimator.md, and all that the comparison of causes sees of a method.
import { Cholesky } from '../numerics/cholesky.js';
import type { Dense } from '../numerics/dense/matrix.js';
import { inner } from '../numerics/dense/products.js';
import { addColumns } from '../numerics/least-squares.js';
import { columnsAlong, type Direction } from './prediction.js';

export interface Evidence {
  information: Dense;
  score: Float64Array;
}

export function along(direction: Direction, vector: ArrayLike<number>): number {
  return direction.reduce((total, [entry, weight]) => total + weight * vector[entry], 0);
}

/** The information times each direction. */
export function pullsAlong({ information }: Evidence, directions: readonly Direction[]): Float64Array[] {
  const { columns, data } = information;
  return columnsAlong(directions, columns, (pull, entry, weight) => {
    for (let i = 0; i < columns; i++) pull[i] += weight * data[entry * columns + i];
  });
}

/** Of I + Dᵀ H D, the information on the amounts of some directions, each with a standard normal prior. */
export function factorAlong(directions: readonly Direction[], pulls: readonly Float64Array[]): Cholesky {
  const size = directions.length;
  const matrix = new Float64Array(size * size);
  for (let a = 0; a < size; a++)
    for (let b = 0; b <= a; b++) matrix[a * size + b] = along(directions[b], pulls[a]) + Number(a === b);
  return new Cholesky(matrix, size, 0);
}

/** The evidence that is left once changes along these directions are allowed for under every hypothesis. */
export function marginalise(evidence: Evidence, directions: readonly Direction[]): Evidence {
  const { information, score } = evidence;
  const pulls = pullsAlong(evidence, directions);
  const factor = factorAlong(directions, pulls);
  const couplings = Array.from(score, (_, entry) => factor.forward(Float64Array.from(pulls, (pull) => pull[entry])));
  const taken = factor.solve(directions.map((direction) => -along(direction, score)));
  const data = information.data.map(
    (own, at) => own - inner(couplings[Math.floor(at / score.length)], couplings[at % score.length]),
  );
  return { information: { ...information, data }, score: addColumns(score, pulls, taken) };
}
