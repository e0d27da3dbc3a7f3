// The peaks of each output's spectrum, over that of the inputs where there are any, that no mode accounts for.
import type { ComplexVector } from '../numerics/dense/complex.js';
import { chiSquareQuantile } from '../numerics/statistics.js';
import type { Findings } from './estimate.js';
import type { Transforms } from './evidence.js';

export interface SpectralPeak {
  frequencyHz: number;
  output: number;
  /** Of the band over which the power was averaged, as a share of the frequency. */
  halfWidth: number;
  /** How many times it exceeds the higher of its valleys, and how many times chance alone could make it. */
  prominence: number;
  chanceProminence: () => number;
}

/** Each suits peaks of about this damping. */
const HALF_WIDTHS = [0.02, 0.06, 0.18];
const LEAST_BINS = 3;
/** A valley lies within this factor of the peak's frequency. */
const REACH = 2.5;
const LEAST_PROMINENCE = 2;
const CLEAR_PROMINENCE = 8;
/** Of an output's power. Noise over noise, and the by-products of a nonlinear response, stay below it. */
const LEAST_SHARE = 0.01;
const FALSE_PEAK_CHANCE = 1e-4;
const MOST_NAMED = 5;

/** The most prominent first. One peak may be listed for several outputs and widths. */
export function findPeaks(
  { binHz, resolution, inputs, outputs }: Transforms,
  [lowHz, highHz]: readonly [number, number],
): SpectralPeak[] {
  const bins = outputs[0].re.length;
  const input = inputs.length > 0 ? cumulativePower(inputs) : undefined;
  const peaks = outputs.flatMap((values, output) => {
    const power = cumulativePower([values]);
    return HALF_WIDTHS.flatMap((share) => {
      const bands = bandsOf(share, resolution, Math.min(bins, (REACH * highHz) / binHz));
      const within = (total: Float64Array, { from, to }: Band): number => total[to] - total[from];
      const levels = bands.map((band) => within(power, band) / (input ? within(input, band) : band.to - band.from));
      return bands.flatMap((band, b): SpectralPeak[] => {
        const { centre, from, to } = band;
        const frequencyHz = centre * binHz;
        if (frequencyHz < lowHz || frequencyHz > highHz || within(power, band) < LEAST_SHARE * power[bins]) return [];
        const valley = (step: number): number => {
          let lowest = levels[b];
          for (
            let k = b + step;
            levels[k] < levels[b] && Math.abs(Math.log(bands[k].centre / centre)) < Math.log(REACH);
            k += step
          )
            lowest = Math.min(lowest, levels[k]);
          return lowest;
        };
        const prominence = levels[b] / Math.max(valley(-1), valley(1));
        if (!(prominence >= LEAST_PROMINENCE)) return [];
        const freedom = (2 * (to - from)) / resolution;
        const chanceProminence = (): number =>
          chiSquareQuantile(1 - FALSE_PEAK_CHANCE, freedom) / chiSquareQuantile(Math.sqrt(FALSE_PEAK_CHANCE), freedom);
        return [{ frequencyHz, output, halfWidth: (to - from) / 2 / centre, prominence, chanceProminence }];
      });
    });
  });
  return peaks.sort((a, b) => b.prominence - a.prominence);
}

export function isExplained(
  peak: SpectralPeak,
  { modes, harmonicsHz }: Pick<Findings, 'modes' | 'harmonicsHz'>,
): boolean {
  const isNear = (hz: number, width: number): boolean =>
    Math.abs(Math.log(hz / peak.frequencyHz)) <= peak.halfWidth + width;
  return (
    modes.some(({ frequencyHz, dampingRatio }) => isNear(frequencyHz, dampingRatio)) ||
    harmonicsHz.some((hz) => isNear(hz, 0))
  );
}

/** A warning of the clear peaks that are left, if there are any. */
export function unexplainedPeakNotes(
  transforms: Transforms,
  bandHz: readonly [number, number],
  findings: Findings,
  names: readonly string[],
): string[] {
  const named: SpectralPeak[] = [];
  for (const peak of findPeaks(transforms, bandHz)) {
    const isClear = peak.prominence >= Math.max(CLEAR_PROMINENCE, peak.chanceProminence());
    const isNamed = named.some(
      (other) => Math.abs(Math.log(other.frequencyHz / peak.frequencyHz)) <= other.halfWidth + peak.halfWidth,
    );
    if (isClear && !isNamed && !isExplained(peak, findings)) named.push(peak);
  }
  if (named.length === 0) return [];
  const listed = named
    .slice(0, MOST_NAMED)
    .sort((a, b) => a.frequencyHz - b.frequencyHz)
    .map(({ frequencyHz, output }) => `${Number(frequencyHz.toPrecision(3))} Hz in "${names[output]}"`);
  return [
    `No mode explains the clear peak near ${listed.join(', or near ')}. A mode may be missing, unless the peak is in the loads. Try a narrower band, or fewer channels.`,
  ];
}

interface Band {
  centre: number;
  from: number;
  to: number;
}

/** In bins. Each overlaps its neighbours by half. */
function bandsOf(halfWidth: number, resolution: number, end: number): Band[] {
  const bands: Band[] = [];
  for (let from = 1; ;) {
    const width = Math.round(Math.max(LEAST_BINS * resolution, (2 * halfWidth * from) / (1 - halfWidth)));
    if (from + width > end) return bands;
    bands.push({ centre: from + (width - 1) / 2, from, to: from + width });
    from += Math.max(1, Math.floor(width / 2));
  }
}

/** Entry k is the power of all the channels below bin k. */
function cumulativePower(channels: readonly ComplexVector[]): Float64Array {
  const total = new Float64Array(channels[0].re.length + 1);
  for (const { re, im } of channels) for (let k = 0; k < re.length; k++) total[k + 1] += re[k] * re[k] + im[k] * im[k];
  for (let k = 1; k < total.length; k++) total[k] += total[k - 1];
  return total;
}
