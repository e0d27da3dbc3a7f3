import { inner } from '../numerics/dense/products.js';
import { mean, median, sum } from '../numerics/statistics.js';
import { MODES } from '../updating/constants.js';
import type { MeasuredMode } from '../updating/measured-mode.js';
import { pairByMac } from '../updating/pairing.js';

/** Each mode as several stretches show it, with its sign, and without the shift that all modes of a stretch share. */
function align(
  modes: readonly MeasuredMode[],
  stretches: readonly MeasuredMode[][],
): { alike: MeasuredMode[][]; shifts: number[] } {
  const alike = modes.map((): MeasuredMode[] => []);
  const shifts = stretches.flatMap((own) => {
    const pairs = pairByMac(own, modes).filter(({ distance }) => distance < MODES.sameModeDistance);
    const shift = median(pairs.map(({ measured, expected }) => own[measured].logValue - modes[expected].logValue));
    for (const { measured, expected } of pairs) {
      const { logValue, shape } = own[measured];
      const sign = Math.sign(inner(modes[expected].shape, shape));
      alike[expected].push({ ...own[measured], logValue: logValue - shift, shape: shape.map((entry) => sign * entry) });
    }
    return pairs.length > 0 ? [shift] : [];
  });
  return { alike, shifts };
}

/** The modes of the stretch that has the most, each averaged over the stretches that show it. */
export function averageModes(stretches: readonly MeasuredMode[][]): MeasuredMode[] {
  const leading = stretches.reduce((best, own) => (own.length > best.length ? own : best));
  const { alike, shifts } = align(leading, stretches);
  return alike.map((own, r) => {
    const [logValue, logStd] = weightedMean(own.map((mode) => [mode.logValue, mode.logStd]));
    const entries = leading[r].shape.map((_, s) => weightedMean(own.map((mode) => [mode.shape[s], mode.shapeStd[s]])));
    const [shape, shapeStd] = [0, 1].map((part) => entries.map((entry) => entry[part]));
    // A mode that only the warm stretches show must not come out softer than the rest.
    return { ...leading[r], logValue: logValue + median(shifts), logStd, shape, shapeStd };
  });
}

function weightedMean(estimates: readonly [value: number, std: number][]): [value: number, std: number] {
  const weights = estimates.map(([, std]) => 1 / Math.max(std, 1e-9) ** 2);
  return [sum(estimates.map(([value], i) => value * weights[i])) / sum(weights), 1 / Math.sqrt(sum(weights))];
}

/**
 * By how much each healthy stretch misses what the others show, beyond what their stated errors could explain. That is
 * the error of a prediction on data that it was not made from.
 */
export function scatterOf(
  modes: readonly MeasuredMode[],
  stretches: readonly MeasuredMode[][],
): { scatters: [logStd: number, shapeStd: number][]; commonScatter: number } {
  const { alike, shifts } = align(modes, stretches);
  const variance = (values: readonly number[]): number =>
    sum(values.map((own) => (own - mean(values)) ** 2)) / (values.length - 1);
  const excess = (found: number, stated: number, degrees: number): number =>
    Math.sqrt(Math.max(0, found - stated * (1 + MODES.scatterSigmas * Math.sqrt(2 / degrees)))) || 0;
  const scatters = alike.map((own, r): [number, number] => {
    const { logStd, shape, shapeStd } = modes[r];
    // A mode that comes and goes is less sure than it says.
    if (own.length < 2 && stretches.length > 1)
      return [Math.hypot(2 * logStd, MODES.repeatLogStd), Math.hypot(2 * mean(shapeStd), MODES.repeatShapeStd)];
    const ofValue = excess(
      variance(own.map(({ logValue }) => logValue)),
      mean(own.map((mode) => mode.logStd ** 2)),
      own.length - 1,
    );
    const ofShape = excess(
      mean(shape.map((_, s) => variance(own.map((mode) => mode.shape[s])))),
      mean(own.map((mode) => inner(mode.shapeStd, mode.shapeStd))) / shape.length,
      (own.length - 1) * (shape.length - 1),
    );
    return [Math.hypot(ofValue, MODES.repeatLogStd), Math.hypot(ofShape, MODES.repeatShapeStd)];
  });
  const stated = median(alike.flat().map(({ logStd }) => logStd ** 2));
  return { scatters, commonScatter: excess(variance(shifts), stated, shifts.length - 1) };
}
