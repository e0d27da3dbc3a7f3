// Fits a change to the difference between two sets of modes, by equation (8) of docs/estimator.md. What the model
// misses of both states drops out, and what the baseline left open about the model stays open.
import { inner } from '../numerics/dense/products.js';
import { addColumns, gramOf, stack } from '../numerics/least-squares.js';
import { sum } from '../numerics/statistics.js';
import type { Accuracy } from './calibration.js';
import { marginalise, type Evidence } from './evidence.js';
import { mostProbable, posteriorFactor, type Linearisation } from './gauss-newton.js';
import { widened, type MeasuredMode } from './measured-mode.js';
import type { SensedMode } from './model-modes.js';
import {
  alignedWith,
  columnsAlong,
  follow,
  lengthOf,
  moved,
  predictModes,
  rowsOf,
  type Direction,
  type Point,
  type PredictedMode,
} from './prediction.js';
import { each, type UncertainModel } from './priors.js';

export interface ChangeProblem {
  model: UncertainModel;
  /** The healthy structure. */
  point: Point;
  accuracy: Accuracy;
  /** `current` has the errors of the difference, and is left out where the mode was not found again. */
  modes: readonly { healthy: MeasuredMode; mode: PredictedMode; current?: MeasuredMode }[];
  /** Small changes that every hypothesis allows. */
  background: readonly Direction[];
}

/** A change has the entries of a point, and then one for each mode: a shift of its ln ω² that no parameter causes. */
export interface ChangeFit {
  /** Along the directions that were fitted. */
  amounts: Float64Array;
  /** −2 ln of the probability of the modes, given these directions, up to a constant. */
  criterion: number;
  /** For each of the problem's modes. */
  predicted: SensedMode[];
  chiSquares: number[];
  /** The share of the data that the directions have not used up. */
  redundancy(): number;
  /** On these entries of the change. */
  evidence(entries: readonly number[]): Evidence;
}

interface Visit extends Linearisation {
  before: PredictedMode[];
  after: PredictedMode[];
  predicted: SensedMode[];
  chiSquares: number[];
  logDeterminant: number;
  byChange(directions: readonly Direction[]): Float64Array[];
}

const MOST_ITERATIONS = 15;

export function fitChange(
  problem: ChangeProblem,
  directions: readonly Direction[],
  start: ArrayLike<number> = [],
): ChangeFit | undefined {
  const { model, background } = problem;
  const none = noChange(problem);
  const changing = [...background, ...directions];
  const all = [...model.directions, ...changing];
  const others = all.length - directions.length;
  const first = new Float64Array(all.length);
  first.set(start, others);
  const found = mostProbable<Visit>(
    first,
    (amounts, near) => visit(problem, changing, amounts, near),
    (step) => lengthOf(none, all, step),
    MOST_ITERATIONS,
  );
  if (!found) return undefined;
  const { unknowns, at, cost } = found;
  const jacobian = at.jacobian();
  const factor = posteriorFactor(jacobian);
  const amounts = unknowns.slice(others);
  return {
    amounts,
    criterion: cost + factor.logDeterminant + at.logDeterminant,
    predicted: at.predicted,
    chiSquares: at.chiSquares,
    redundancy() {
      const used = directions.reduce((total, _, k) => {
        const spread = factor.forward(new Float64Array(all.length).fill(1, others + k, others + k + 1));
        return total + 1 - inner(spread, spread);
      }, 0);
      return Math.max(0, 1 - used / (model.outputs.length * problem.modes.filter(({ current }) => current).length));
    },
    evidence(entries) {
      const wanted = Array.from(none, (_, j): Direction => (entries.includes(j) ? [[j, 1]] : []));
      const columns = [...at.byChange(wanted), ...jacobian.slice(0, others)];
      const unchanged = addColumns(at.residual, jacobian, unknowns);
      const whole = {
        information: { rows: columns.length, columns: columns.length, data: gramOf(columns) },
        score: Float64Array.from(columns, (column) => inner(column, unchanged)),
      };
      return marginalise(whole, each([...columns.keys()].slice(none.length), 1));
    },
  };
}

function noChange({ point, modes }: ChangeProblem): Float64Array {
  return new Float64Array(point.length + modes.length);
}

function visit(
  problem: ChangeProblem,
  changing: readonly Direction[],
  amounts: Float64Array,
  near?: Visit,
): Visit | undefined {
  const { model, point, accuracy, modes } = problem;
  const healthyPoint = moved(point, model.directions, amounts);
  const change = moved(noChange(problem), changing, amounts.subarray(model.directions.length));
  const healthyModes = predictModes(model, healthyPoint);
  const currentModes = change.some(Boolean)
    ? predictModes(
        model,
        healthyPoint.map((entry, j) => entry + change[j]),
      )
    : healthyModes;
  if (healthyModes.length === 0 || currentModes.length === 0) return undefined;
  const before = modes.map(({ healthy, mode }, m) =>
    alignedWith(healthy, follow(near?.before[m] ?? mode, healthyModes)),
  );
  const after = before.map((mode, m) => follow(near?.after[m] ?? mode, currentModes));
  const predicted = modes.map(({ healthy }, m): SensedMode => {
    const shape = healthy.shape.map((entry, s) => entry + after[m].shape[s] - before[m].shape[s]);
    const length = Math.hypot(...shape);
    const logValue = healthy.logValue + after[m].logValue - before[m].logValue + change[point.length + m];
    return { logValue, shape: shape.map((entry) => entry / length) };
  });

  // The baseline holds the model near where it was fitted.
  const held = modes.map(({ healthy, mode: { logValue, shape } }, m) =>
    rowsOf({ ...widened(healthy, ...accuracy), logValue, shape }, before[m]),
  );
  const compared = modes.map(({ current }, m) => current && rowsOf(current, predicted[m]));
  const size = 1 + model.outputs.length;
  const none = new Array<number>(size).fill(0);
  const residual = stack([...held, ...compared].map((rows) => rows?.residual ?? none));
  const addChange = (column: Float64Array, entry: number, weight: number): void =>
    compared.forEach((rows, m) => {
      const own = entry < point.length ? after[m].sensitivity(entry) : none.with(0, Number(entry === point.length + m));
      rows?.addTo(column, (modes.length + m) * size, own, weight);
    });
  const addModel = (column: Float64Array, entry: number, weight: number): void => {
    addChange(column, entry, weight);
    before.forEach((mode, m) => {
      held[m].addTo(column, m * size, mode.sensitivity(entry), weight);
      compared[m]?.addTo(column, (modes.length + m) * size, mode.sensitivity(entry), -weight);
    });
  };
  const byChange = (directions: readonly Direction[]): Float64Array[] =>
    columnsAlong(directions, residual.length, addChange);
  return {
    before,
    after,
    predicted,
    byChange,
    logDeterminant: sum(compared.map((rows) => rows?.logDeterminant ?? 0)),
    chiSquares: compared.map((rows) => (rows ? inner(rows.residual, rows.residual) : 0)),
    residual,
    jacobian: () => [...columnsAlong(model.directions, residual.length, addModel), ...byChange(changing)],
  };
}
