// Farhat and Hemez, "Updating finite element dynamic models using an element-by-element sensitivity methodology",
// AIAA Journal 31 (1993). It minimises the residual forces of the measured modes, expanded to every DOF.
import { inner } from '../../../numerics/dense/products.js';
import { addColumns, backSubstitute, stack, triangularise, unitColumns } from '../../../numerics/least-squares.js';
import { truncatedSvdSolution } from '../../../numerics/regularisation.js';
import { timesVector } from '../../../numerics/sparse.js';
import { gaussNewton } from '../../../updating/gauss-newton.js';
import { changedModel, type LinearModel, type Part } from '../../../updating/linear-model.js';
import type { TargetMode } from '../modal-problem.js';

export interface Update {
  /** One per part, as a share of its starting value. */
  changes: number[];
  iterations: number;
  converged: boolean;
}

export interface UpdateOptions {
  /** The paper's scheme, which holds the expanded shapes during each step, and so creeps. */
  plain?: boolean;
  tolerance?: number;
  mostIterations?: number;
}

const LONGEST_STEP = 0.25;
const LEAST_CHANGE = 1e-6 - 1;

export function updateElements(model: LinearModel, modes: readonly TargetMode[], options: UpdateOptions = {}): Update {
  const { plain = false, tolerance = 1e-9, mostIterations = 50 } = options;
  const { unseen, through } = splitMotions(model);
  const measured = modes.map(({ shape }) => through(shape));
  const stepFrom = (changes: number[]): number[] => {
    const current = changedModel(model, changes);
    const byMode = modes.map(({ eigenvalue }, r) => {
      const forceOf = ({ stiffness, mass }: Part, vector: Float64Array): Float64Array =>
        mass
          ? addColumns(timesVector(stiffness, vector), [timesVector(mass, vector)], [-eigenvalue])
          : timesVector(stiffness, vector);
      const expansion = [...unseen, measured[r]].map((vector) => forceOf(current, vector));
      const reflection = plain ? [] : unitColumns(model.size);
      const triangle = triangularise([...expansion, ...reflection], unseen.length);
      const amounts = backSubstitute(expansion, triangle, expansion[unseen.length]).map((amount) => -amount);
      const shape = addColumns(measured[r], unseen, amounts);
      const forces = [...model.parts, current].map((part) => forceOf(part, shape));
      // What a new expansion would take up of each force is no guide to the step.
      const none = new Float64Array(model.size);
      return plain ? forces : forces.map((force) => addColumns(none, reflection, force).subarray(triangle.rank));
    });
    const columns = byMode[0].map((_, c) => stack(byMode.map((forces) => forces[c])));
    return truncatedSvdSolution(columns).map((own) => -own);
  };
  const { state, ...progress } = gaussNewton(new Array<number>(model.parts.length).fill(0), {
    stepFrom,
    move: (changes, step, share) => changes.map((change, e) => Math.max(LEAST_CHANGE, change + share * step[e])),
    longestStep: plain ? Infinity : LONGEST_STEP,
    tolerance,
    mostIterations,
  });
  return { changes: state, ...progress };
}

/** An orthonormal basis of the motions that no sensor reads, and the shortest motion with given readings. */
function splitMotions({ size, readers }: LinearModel): {
  unseen: Float64Array[];
  through: (readings: readonly number[]) => Float64Array;
} {
  const reflection = unitColumns(size);
  const { rank } = triangularise([...readers.map((reader) => reader.slice()), ...reflection], readers.length);
  const basis = reflection.map((_, i) => Float64Array.from(reflection, (column) => column[i]));
  const through = (readings: readonly number[]): Float64Array => {
    const columns = basis.slice(0, rank).map((motion) => Float64Array.from(readers, (reader) => inner(reader, motion)));
    const target = Float64Array.from(readings);
    const triangle = triangularise([...columns, target], rank);
    return addColumns(new Float64Array(size), basis, backSubstitute(columns, triangle, target));
  };
  return { unseen: basis.slice(rank), through };
}
