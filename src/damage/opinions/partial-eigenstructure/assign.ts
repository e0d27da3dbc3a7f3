// Cobb and Liebst, "Structural damage identification using assigned partial eigenstructure", AIAA Journal 35 (1997).
// The losses and the unmeasured shape entries are found together, by least squares on the conditions for an optimum.
import { inner } from '../../../numerics/dense/products.js';
import { symmetricEigen } from '../../../numerics/dense/symmetric.js';
import { timesVector, toDense, weightedSum } from '../../../numerics/sparse.js';
import { addColumns, backSubstitute, stack, triangularise, unitColumns } from '../../../numerics/least-squares.js';
import { gaussNewton } from '../../../updating/gauss-newton.js';
import type { LinearModel } from '../../../updating/linear-model.js';
import type { ModalProblem } from '../modal-problem.js';

export interface Assignment {
  /** One per part: 0 for intact, 1 for gone. */
  losses: number[];
  iterations: number;
  converged: boolean;
}

interface Limits {
  tolerance: number;
  mostIterations: number;
}

/** One mode's equations, with its shape and multipliers eliminated. */
interface Reduced {
  /** One column per active part, and last the target. */
  columns: Float64Array[];
  /** Moves the shape and the multipliers on, once the losses are known. */
  updateShape(losses: readonly number[]): void;
}

/** A range that ended at 1 would discard a true break while it overshoots. */
const RANGE = [-1e-6, 2];

export function assignEigenstructure(
  model: LinearModel,
  modes: ModalProblem['modes'],
  { tolerance, mostIterations }: Limits = { tolerance: 1e-7, mostIterations: 100 },
): Assignment {
  const data = Float64Array.from(toDense(model.stiffness, model.size).flat());
  const [norm] = symmetricEigen({ rows: model.size, columns: model.size, data }, 1).values;
  const reducers = modes.map((mode) => reducerOf(model, mode, norm));
  const start = { active: [...model.parts.keys()], losses: model.parts.map(() => 0) };
  const keptAfter = ({ active, losses }: typeof start, step: ArrayLike<number>): number[] =>
    active.filter((e) => losses[e] + step[e] >= RANGE[0] && losses[e] + step[e] <= RANGE[1]);
  const { state, ...progress } = gaussNewton(start, {
    stepFrom({ active, losses }) {
      const reduced = reducers.map((reduce) => reduce(active));
      const columns = reduced[0].columns.map((_, c) => stack(reduced.map((own) => own.columns[c])));
      const found = backSubstitute(columns, triangularise(columns, active.length), columns[active.length]);
      for (const own of reduced) own.updateShape(found);
      return losses.map((loss, e) => (active.includes(e) ? found[active.indexOf(e)] - loss : 0));
    },
    move(from, step) {
      const active = keptAfter(from, step);
      return { active, losses: from.losses.map((loss, e) => (active.includes(e) ? loss + step[e] : 0)) };
    },
    isSettled(step, from) {
      const { length } = keptAfter(from, step);
      return length === 0 || (length === from.active.length && from.active.every((e) => Math.abs(step[e]) < tolerance));
    },
    mostIterations,
  });
  return { losses: state.losses, ...progress };
}

function reducerOf(
  { size, stiffness, mass, parts, readers }: LinearModel,
  mode: ModalProblem['modes'][number],
  norm: number,
): (active: readonly number[]) => Reduced {
  const none = new Float64Array(size);
  const read = (vector: Float64Array): number[] => readers.map((reader) => inner(reader, vector));
  const unitRead = (vector: Float64Array): Float64Array => {
    const length = Math.hypot(...read(vector));
    return vector.map((entry) => entry / length);
  };
  const sign = Math.sign(inner(read(mode.healthy.vector), mode.shape)) || 1;
  const measured = mode.shape.map((entry) => (sign * entry) / Math.hypot(...mode.shape));
  // A loss of stiffness raises no frequency.
  const eigenvalue = Math.min(mode.eigenvalue, mode.healthy.eigenvalue);
  const dynamic = weightedSum([
    [stiffness, 1 / norm],
    [mass, -eigenvalue / norm],
  ]);

  // What multiplies the shape and the multipliers never changes, so it is triangularised once.
  const fixed = [
    ...unitColumns(size).map((unit) => stack([timesVector(dynamic, unit), addColumns(none, readers, read(unit))])),
    ...unitColumns(size).map((unit) => stack([none, timesVector(dynamic, unit)])),
    ...unitColumns(2 * size),
  ];
  const ofShape = triangularise(fixed, size);
  const [ofMultipliers, reflection] = [fixed.slice(size, 2 * size), fixed.slice(2 * size)];
  const reflect = (upper: Float64Array, lower: Float64Array): Float64Array =>
    addColumns(new Float64Array(2 * size), reflection, stack([upper, lower]));
  const target = reflect(none, addColumns(none, readers, measured));

  const start = unitRead(mode.healthy.vector);
  const misses = read(start).map((entry, s) => (measured[s] - entry) / inner(readers[s], readers[s]));
  let shape = addColumns(start, readers, misses);
  let multipliers: Float64Array = none;
  return (active) => {
    const forcesOf = (vector: Float64Array): Float64Array[] =>
      active.map((e) => timesVector(parts[e].stiffness, vector).map((entry) => entry / norm));
    const [forces, reactions] = [forcesOf(shape), forcesOf(multipliers)];
    const sides = [...forces.map((force, k) => reflect(force, reactions[k])), target];
    const lower = [
      ...ofMultipliers.map((column, i) => stack([column.subarray(ofShape.rank), forces.map((force) => force[i])])),
      ...sides.map((side) => stack([side.subarray(ofShape.rank), active.map(() => 0)])),
    ];
    const triangle = triangularise(lower, size);
    return {
      columns: lower.slice(size).map((side, c) => side.slice(triangle.rank).map((x) => (c < active.length ? -x : x))),
      updateShape(losses) {
        const found = backSubstitute(
          lower,
          triangle,
          addColumns(lower[size + active.length], lower.slice(size), losses),
        );
        const rest = addColumns(
          addColumns(target, sides, losses),
          ofMultipliers,
          found.map((entry) => -entry),
        );
        multipliers = Float64Array.from(found);
        shape = unitRead(Float64Array.from(backSubstitute(fixed, ofShape, rest)));
      },
    };
  };
}
