// A model's modes as a function of its unknowns, and their residuals against measured ones. Equation numbers are those
// of docs/estimator.md.
import { inner } from '../numerics/dense/products.js';
import type { Parameter } from '../structure/structure.js';
import type { MeasuredMode } from './measured-mode.js';
import { modesAt, successorOf, type ModalModel, type ModelMode, type SensedMode } from './model-modes.js';

/** The logarithm of each parameter, then of each output's gain. An eccentricity, which has a sign, stands as it is. */
export type Point = Float64Array;

/** How some entries of a point move for one standard deviation of an unknown. */
export type Direction = readonly (readonly [entry: number, weight: number])[];

/** Its shape has length 1. */
export interface PredictedMode extends SensedMode {
  source: ModelMode;
  /** Its place among the model's modes. */
  rank: number;
  /** The derivative by one entry of the point: that of ln ω², then those of the shape. */
  sensitivity(entry: number): number[];
}

export function isSigned({ multiplies }: Parameter): boolean {
  return multiplies !== undefined;
}

export function pointOf({ structure, outputs }: ModalModel, values: readonly number[]): Point {
  const entries = structure.parameters.map((parameter, j) => (isSigned(parameter) ? values[j] : Math.log(values[j])));
  return Float64Array.from([...entries, ...outputs.map(() => 0)]);
}

export function valuesAt({ structure }: ModalModel, point: Point): number[] {
  return structure.parameters.map((parameter, j) => (isSigned(parameter) ? point[j] : Math.exp(point[j])));
}

export function moved(point: Point, directions: readonly Direction[], amounts: ArrayLike<number>): Point {
  const result = point.slice();
  directions.forEach((direction, k) => direction.forEach(([entry, weight]) => (result[entry] += weight * amounts[k])));
  return result;
}

/** The largest move of any entry. */
export function lengthOf(point: Point, directions: readonly Direction[], amounts: ArrayLike<number>): number {
  return Math.max(...moved(new Float64Array(point.length), directions, amounts).map(Math.abs));
}

/** Equations (3) and (4). None if the structure cannot stand. */
export function predictModes(model: ModalModel, point: Point): PredictedMode[] {
  const { parameters } = model.structure;
  const values = valuesAt(model, point);
  const gains = point.subarray(parameters.length).map(Math.exp);
  const dependants = parameters.flatMap(({ kind, multiplies }, j) =>
    kind === 'stiffness' && multiplies !== undefined ? [[multiplies, j]] : [],
  );
  return modesAt(model, values).map((source, rank) => {
    const length = Math.hypot(...source.shape.map((entry, s) => entry * gains[s])) || 1;
    const shape = source.shape.map((entry, s) => (entry * gains[s]) / length);
    const known: number[][] = [];
    const derive = (entry: number): number[] => {
      const row = new Array<number>(1 + shape.length).fill(0);
      const add = (parameter: number, factor: number): void => {
        const own = source.sensitivity(parameter);
        row[0] += factor * own.logValue;
        own.shape.forEach((change, s) => (row[1 + s] += (factor * change * gains[s]) / length));
      };
      const output = entry - parameters.length;
      if (output >= 0) row[1 + output] = shape[output];
      else add(entry, values[parameters[entry].multiplies ?? entry]);
      for (const [factor, j] of dependants) if (factor === entry) add(j, values[j] * values[entry]);
      const along = shape.reduce((total, own, s) => total + own * row[1 + s], 0);
      shape.forEach((own, s) => (row[1 + s] -= along * own));
      return row;
    };
    return { logValue: source.logValue, shape, source, rank, sensitivity: (entry) => (known[entry] ??= derive(entry)) };
  });
}

/** The mode that `earlier` has become, with the same sign. */
export function follow(earlier: PredictedMode, modes: readonly PredictedMode[]): PredictedMode {
  return alignedWith(
    earlier,
    modes[
      successorOf(
        earlier.source,
        modes.map(({ source }) => source),
      )
    ],
  );
}

export function alignedWith({ shape }: SensedMode, mode: PredictedMode): PredictedMode {
  if (inner(shape, mode.shape) >= 0) return mode;
  const known: number[][] = [];
  const sensitivity = (entry: number): number[] =>
    (known[entry] ??= mode.sensitivity(entry).map((own, i) => (i > 0 ? -own : own)));
  return { ...mode, shape: mode.shape.map((entry) => -entry), sensitivity };
}

/** One mode's rows of a least-squares problem: its frequency, then its shape. */
export interface ModeRows {
  residual: number[];
  /** Weights a sensitivity as the residual is weighted, and adds a multiple of it to a column from a row on. */
  addTo(column: Float64Array | number[], first: number, sensitivity: readonly number[], factor: number): void;
  /** ln det of the errors' covariance. */
  logDeterminant: number;
}

/** Equation (5). The scale of a shape says nothing, so it is projected out. */
export function rowsOf(measured: MeasuredMode, predicted: SensedMode): ModeRows {
  const { logStd, shapeStd } = measured;
  const weights = shapeStd.map((std) => 1 / std);
  const weighted = predicted.shape.map((entry, s) => entry * weights[s]);
  const square = inner(weighted, weighted) || 1;
  const addTo: ModeRows['addTo'] = (column, first, row, factor) => {
    let along = 0;
    for (let s = 0; s < weights.length; s++) along += row[1 + s] * weights[s] * weighted[s];
    along /= square;
    column[first] += (factor * row[0]) / logStd;
    for (let s = 0; s < weights.length; s++)
      column[first + 1 + s] += factor * (row[1 + s] * weights[s] - along * weighted[s]);
  };
  const sign = inner(measured.shape, predicted.shape) < 0 ? -1 : 1;
  const misses = [
    measured.logValue - predicted.logValue,
    ...measured.shape.map((entry, s) => sign * entry - predicted.shape[s]),
  ];
  const residual = misses.map(() => 0);
  addTo(residual, 0, misses, 1);
  const logDeterminant = [logStd, ...shapeStd].reduce((total, std) => total + 2 * Math.log(std), Math.log(square));
  return { residual, addTo, logDeterminant };
}

/** One column for each direction, as the weighted sum of those of its entries. */
export function columnsAlong(
  directions: readonly Direction[],
  length: number,
  addEntry: (column: Float64Array, entry: number, weight: number) => void,
): Float64Array[] {
  const all = new Float64Array(directions.length * length);
  return directions.map((direction, k) => {
    const column = all.subarray(k * length, (k + 1) * length);
    for (const [entry, weight] of direction) addEntry(column, entry, weight);
    return column;
  });
}
