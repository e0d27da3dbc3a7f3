// The equations Z(s) X + T = 0 of `src/damage/power/equations.ts`, at one frequency after another.
import { addTimes, complexAt, setComplex, scaled, times, timesI } from '../lanes';
import { intAt, reserve } from '../memory';

export let rows: usize;
/** The measured columns, which come first. */
export let channels: usize;
export let hidden: usize;
/** Z by rows: where each row's entries start, and each entry's column. */
export let rowStarts: usize;
export let columns: usize;
/** The value of each entry at the present frequency. */
export let entries: usize;
/** Takes each channel's spectrum to its column. */
export let calibration: usize;
/** Every column, hidden ones too. */
export let motion: usize;
/** The factors of 1, s and s² in each entry. */
let polynomials: usize;
/** Gain, delay and power of s for each channel. */
let sensors: usize;
let omega: f64;

/** How many directions the parameters move the equations in. After those, each equation is a direction too. */
export let directions: usize;
/** The entries of those directions, each described by direction, row, kind, and the start and end of its summands. */
export let derivativeCount: usize;
export let derivatives: usize;
let descriptions: usize;
let summandColumns: usize;
let summandWeights: usize;

/** Kinds 0 to 2 are powers of s. A sensor's derivative has one summand, which is an entry of Z. */
const OF_SENSOR: usize = 3;

export function setEquations(
  rowCount: usize,
  channelCount: usize,
  hiddenCount: usize,
  starts: usize,
  entryColumns: usize,
  entryPolynomials: usize,
  channelSensors: usize,
): void {
  rows = rowCount;
  channels = channelCount;
  hidden = hiddenCount;
  rowStarts = starts;
  columns = entryColumns;
  polynomials = entryPolynomials;
  sensors = channelSensors;
  entries = reserve(intAt(starts, rows) << 4);
  calibration = reserve(channels << 4);
  motion = reserve((channels + hidden) << 4);
}

export function setDirections(
  directionCount: usize,
  count: usize,
  described: usize,
  ofColumns: usize,
  weights: usize,
): void {
  directions = directionCount;
  derivativeCount = count;
  descriptions = described;
  summandColumns = ofColumns;
  summandWeights = weights;
  derivatives = reserve(count << 4);
}

export function directionOfEntry(derivative: usize): usize {
  return intAt(descriptions, 5 * derivative);
}

export function rowOfEntry(derivative: usize): usize {
  return intAt(descriptions, 5 * derivative + 1);
}

export function moveTo(frequency: f64): void {
  omega = frequency;
  for (let i: usize = 0, count = intAt(rowStarts, rows), at = polynomials; i < count; i++, at += 24)
    setComplex(entries, i, f64x2(load<f64>(at) - omega * omega * load<f64>(at, 16), omega * load<f64>(at, 8)));
  for (let c: usize = 0, at = sensors; c < channels; c++, at += 24) {
    const size = load<f64>(at) * (load<f64>(at, 16) === 0 ? 1 : -omega * omega);
    const phase = omega * load<f64>(at, 8);
    setComplex(calibration, c, phase === 0 ? f64x2(size, 0) : f64x2(size * Math.cos(phase), size * Math.sin(phase)));
  }
}

/** Sets the measured columns from the channels' spectra. */
export function calibrate(spectra: usize): void {
  for (let c: usize = 0; c < channels; c++)
    setComplex(motion, c, times(complexAt(spectra, c), complexAt(calibration, c)));
}

/** Writes Z X over the measured columns, plus `transient`. */
export function applyMeasured(transient: usize, out: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    let sum = complexAt(transient, row);
    for (let i = intAt(rowStarts, row), end = intAt(rowStarts, row + 1); i < end && intAt(columns, i) < channels; i++)
      sum = f64x2.add(sum, times(complexAt(entries, i), complexAt(motion, intAt(columns, i))));
    setComplex(out, row, sum);
  }
}

/** Sets the derivatives at the present motion. */
export function differentiate(): void {
  for (let k: usize = 0, at = descriptions; k < derivativeCount; k++, at += 20) {
    const kind = intAt(at, 2);
    let sum = f64x2.splat(0);
    if (kind < OF_SENSOR) {
      for (let i = intAt(at, 3), end = intAt(at, 4); i < end; i++)
        sum = addTimes(sum, v128.load64_splat(summandWeights + (i << 3)), complexAt(motion, intAt(summandColumns, i)));
      if (kind > 0) sum = kind === 1 ? scaled(timesI(sum), omega) : scaled(sum, -omega * omega);
    } else {
      sum = times(complexAt(entries, intAt(at, 3)), complexAt(motion, intAt(columns, intAt(at, 3))));
    }
    setComplex(derivatives, k, sum);
  }
}
