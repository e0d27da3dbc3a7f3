import type { Triplets } from '../sparse.js';
import { median } from '../statistics.js';

/** One summand θ · s^power · matrix of Z(s). The matrix maps columns to equations. */
export interface Term {
  /** Index into the parameter vector; left out where the factor is 1. */
  parameter?: number;
  power: number;
  matrix: Triplets;
}

/** A recorded channel. Its column holds gain · e^(s · delay) · s^power times the channel's spectrum. */
export interface MeasuredColumn {
  channel: string;
  /** 2 for a displacement sensor, else 0. */
  power: number;
  /** Indices into the parameter vector. */
  gain: number;
  delay: number;
}

/**
 * Equation (1) of docs/estimator.md: linear equations Z(s) X(s) + T(s) = 0 that hold at every frequency of a window.
 * The first columns of X are measured with noise, and `hiddenCount` more are not measured at all. T is one real
 * polynomial per equation, which stands for the motion at the window's two ends.
 */
export interface Equations {
  measured: readonly MeasuredColumn[];
  hiddenCount: number;
  /** The degree of T, for each equation. */
  transientDegrees: readonly number[];
  terms: readonly Term[];
}

/** The DFT of one stretch of samples, at the frequencies of a band. */
export interface Spectra {
  /** s = iω at each bin, in rad/s. */
  omega: Float64Array;
  /** Complex and interleaved; bin by bin, and within a bin in the order of `Equations.measured`. */
  values: Float64Array;
}

/** A stretch of samples, with the unknowns that belong to it alone. */
export interface Segment {
  spectra: Spectra;
  transient: Float64Array;
  /** Standard deviation of each channel's noise in one bin. */
  noiseStd: Float64Array;
}

export function transientCount({ transientDegrees }: Equations): number {
  return transientDegrees.reduce((total, degree) => total + degree + 1, 0);
}

/** How many equations remain at each frequency when the hidden columns are eliminated. */
export function residualCount(equations: Equations): number {
  return equations.transientDegrees.length - equations.hiddenCount;
}

/** About how many operations one bin of one sweep takes. */
export function workPerBin(equations: Equations): number {
  const [rows, residuals] = [equations.transientDegrees.length, residualCount(equations)];
  const parameters = new Set(equations.terms.map(({ parameter }) => parameter)).size;
  if (equations.hiddenCount === 0) return rows * (parameters + rows / 2) * (2 * bandwidthOf(equations) + 3);
  const weighting =
    4 * residuals ** 2 * (equations.measured.length + rows) + 300 * equations.hiddenCount * (residuals + 30);
  return weighting + rows ** 2 * (2 * residuals + 5) + parameters * residuals * (8 * rows + parameters);
}

/** How many rows a typical column spans. */
function bandwidthOf({ terms, measured }: Equations): number {
  const [firsts, lasts] = [measured.map(() => Infinity), measured.map(() => 0)];
  for (const { rows, columns } of terms.map(({ matrix }) => matrix)) {
    rows.forEach((row, i) => {
      firsts[columns[i]] = Math.min(firsts[columns[i]], row);
      lasts[columns[i]] = Math.max(lasts[columns[i]], row);
    });
  }
  return median(lasts.map((last, column) => last - firsts[column] + 1));
}

/** Mean |spectrum|² of each channel over the bins. */
export function channelPowers({ omega, values }: Spectra): Float64Array {
  const width = values.length / omega.length;
  const powers = new Float64Array(width / 2);
  for (let at = 0; at < values.length; at += width)
    for (let k = 0; k < width; k++) powers[k >> 1] += values[at + k] ** 2;
  return powers.map((power) => power / omega.length);
}
