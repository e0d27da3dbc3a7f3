import type { TrackChannel } from '../track.js';

const LEAST_VALUES = 16;
/** Whole numbers below this could be a state or a level. */
const LEAST_COUNTS = 30;

/** What the first values of channels with no unit suggest: raw counts, or gravity measured in g. */
export function likelyUnits(heads: readonly Float64Array[]): TrackChannel['looksLike'][] {
  const present = heads.map((values) => values.filter(Number.isFinite));
  const means = present.map((values) => values.reduce((sum, value) => sum + value, 0) / values.length);
  const isNearOne = (size: number): boolean => Math.abs(size - 1) < 0.1;
  const varies = present.map((values) => values.some((value) => value !== values[0]));
  const feelsOneG = (first: number): boolean =>
    first >= 0 &&
    varies.slice(first, first + 3).filter(Boolean).length === 3 &&
    isNearOne(Math.hypot(...means.slice(first, first + 3)));
  return present.map((values, i) => {
    if (values.length < LEAST_VALUES || !varies[i]) return undefined;
    if (isWhole(values)) return values.some((value) => Math.abs(value) >= LEAST_COUNTS) ? 'counts' : undefined;
    return isNearOne(Math.abs(means[i])) || [i - 2, i - 1, i].some(feelsOneG) ? 'g' : undefined;
  });
}

export function isWhole(values: Float64Array): boolean {
  return values.every((value) => Number.isInteger(value) || Number.isNaN(value));
}
