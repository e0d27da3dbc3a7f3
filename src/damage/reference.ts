import { z } from 'zod';
import { chiSquareQuantile, median, sum } from '../numerics/statistics.js';
import { REFERENCES } from '../updating/constants.js';

/** One baseline window's estimate of one quantity. */
export interface Reading {
  value: number;
  randomStd: number;
  modelStd: number;
  amplitude: number;
}

/** The healthy value of one quantity, as a function of how hard the structure is shaken. */
export const referenceSchema = z.object({
  value: z.number(),
  valueStd: z.number(),
  /** How much healthy windows differ beyond their random error. */
  scatterStd: z.number(),
  /** The model error that the baseline's windows had, and that so partly cancels. */
  modelStd: z.number(),
  /** value + slope · (level − centre), with level = amplitude^exponent, or its logarithm for exponent 0. */
  trend: z.object({ exponent: z.number(), centre: z.number(), slope: z.number(), slopeStd: z.number() }).optional(),
});
export type Reference = z.infer<typeof referenceSchema>;

const EXPONENTS = [0, 0.5, 1];

/**
 * Whether the windows of these quantities differ more than their random errors explain.
 * @param overlap How many windows hold each sample, on average.
 */
export function isScattered(series: readonly (readonly Reading[])[], overlap: number): boolean {
  const degrees = sum(series.map((readings) => readings.length - 1)) / overlap;
  if (degrees < 1) return false;
  const misses = sum(series.map((readings) => regress(readings, 0).misses)) / overlap;
  // Members are estimated together and so err together, which the square root allows for.
  const independent = Math.max(1, degrees / Math.sqrt(series.length));
  return misses / degrees > chiSquareQuantile(1 - REFERENCES.chance, independent) / independent;
}

export function learnReference(readings: readonly Reading[], overlap: number, scattered: boolean): Reference {
  const modelStd = median(readings.map((reading) => reading.modelStd));
  const amplitudes = readings.map(({ amplitude }) => amplitude);
  const canTrend =
    scattered &&
    readings.length >= REFERENCES.fewestForTrend &&
    Math.max(...amplitudes) > REFERENCES.leastSpanForTrend * Math.min(...amplitudes);
  const describe = (exponent?: number): Reference => {
    const scatterStd = scattered ? findScatter(readings, overlap, exponent) : 0;
    const { value, weight, centre, slope, spread } = regress(readings, scatterStd, exponent);
    const trend =
      exponent === undefined ? undefined : { exponent, centre, slope, slopeStd: Math.sqrt(overlap / spread) };
    return { value, valueStd: Math.sqrt(overlap / weight), scatterStd, modelStd, trend };
  };
  const [best] = (canTrend ? EXPONENTS : []).map(describe).sort((a, b) => a.scatterStd - b.scatterStd);
  return best?.trend && Math.abs(best.trend.slope) > REFERENCES.significantSlope * best.trend.slopeStd
    ? best
    : describe();
}

/** The healthy value at an amplitude within the learned range, and the standard deviation of that value. */
export function referenceAt({ value, valueStd, trend }: Reference, amplitude: number): { value: number; std: number } {
  if (!trend) return { value, std: valueStd };
  const offset = levelOf(amplitude, trend.exponent) - trend.centre;
  return { value: value + trend.slope * offset, std: Math.hypot(valueStd, trend.slopeStd * offset) };
}

function levelOf(amplitude: number, exponent: number): number {
  return exponent === 0 ? Math.log(amplitude) : amplitude ** exponent;
}

/** Weighted least squares, with a slope only if an exponent is given. `misses` is its χ². */
function regress(
  readings: readonly Reading[],
  scatterStd: number,
  exponent?: number,
): Record<'value' | 'weight' | 'centre' | 'slope' | 'spread' | 'misses', number> {
  const weights = readings.map(
    ({ randomStd, modelStd }) =>
      1 / (randomStd ** 2 + (REFERENCES.lastingModelError * modelStd) ** 2 + scatterStd ** 2),
  );
  const weighted = (terms: readonly number[]): number => sum(terms.map((term, i) => term * weights[i]));
  const weight = sum(weights);
  const value = weighted(readings.map((reading) => reading.value)) / weight;
  const levels = readings.map(({ amplitude }) => (exponent === undefined ? 0 : levelOf(amplitude, exponent)));
  const centre = weighted(levels) / weight;
  const spread = weighted(levels.map((level) => (level - centre) ** 2));
  const slope =
    spread > 0 ? weighted(readings.map((reading, i) => (reading.value - value) * (levels[i] - centre))) / spread : 0;
  const misses = weighted(readings.map((reading, i) => (reading.value - value - slope * (levels[i] - centre)) ** 2));
  return { value, weight, centre, slope, spread, misses };
}

/** The scatter at which χ² equals its degrees of freedom (Paule and Mandel, 1982), found by bisection. */
function findScatter(readings: readonly Reading[], overlap: number, exponent?: number): number {
  const degrees = Math.max(1, readings.length - overlap * (exponent === undefined ? 1 : 2));
  const values = readings.map(({ value }) => value);
  let [low, high] = [0, (Math.max(...values) - Math.min(...values)) * Math.sqrt(readings.length)];
  for (let i = 0; i < 40; i++) {
    const middle = (low + high) / 2;
    if (regress(readings, middle, exponent).misses > degrees) low = middle;
    else high = middle;
  }
  return low;
}
