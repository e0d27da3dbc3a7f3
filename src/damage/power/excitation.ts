import FFT from 'fft.js';
import { inner } from '../../numerics/dense/products.js';
import { nextPowerOfTwo, realDfts, type HalfSpectrum } from '../../numerics/fft.js';
import { chiSquareQuantile, median, sum } from '../../numerics/statistics.js';
import { selectChannels, type Samples } from '../../signal/samples.js';
import { EXCITATION } from '../../updating/constants.js';
import type { Failure } from '../result.js';
import type { Band } from '../settings.js';
import { binRange, transform, type Transform } from './spectra.js';

const FLOOR_SLICES = 8;
const FLOOR_PARTS = 6;
const BAND_SLICES = 48;
const FEWEST_BINS_PER_SLICE = 12;

/** A transform with each channel's power spectrum, seen through a Hann window so that it does not leak. */
export interface Stretch extends Transform {
  powers: readonly Float64Array[];
  /** Each channel's power where its spectrum is lowest: an upper bound on its white noise. */
  floors: readonly number[];
}

export function describeStretch(samples: Samples, channels: readonly string[]): Stretch {
  const whole = transform(samples, channels);
  const powers = whole.spectra.map(hannPowers);
  const floors = selectChannels(samples, channels).data.map((values, c) => {
    // The median passes between the harmonics of a periodic motion.
    const levels = slices(whole, FLOOR_SLICES).map(([from, to]) => median(powers[c].subarray(from, to)) / Math.LN2);
    return Math.min(...levels, floorInCalmestPart(values));
  });
  return { ...whole, powers, floors };
}

export function floorOf({ floors, channels }: Stretch, channel: string): number {
  return floors[channels.indexOf(channel)];
}

function hannPowers({ re, im }: HalfSpectrum): Float64Array {
  const powers = new Float64Array(re.length);
  for (let k = 2; k + 1 < re.length; k++) powers[k] = hannPower(re, im, k, 1);
  return powers;
}

/** @param step From one bin to the next. */
function hannPower(re: Float64Array, im: Float64Array, at: number, step: number): number {
  return ((2 * re[at] - re[at - step] - re[at + step]) ** 2 + (2 * im[at] - im[at - step] - im[at + step]) ** 2) / 6;
}

/** A table that rattles fills the whole spectrum, but only while it moves, whereas sensor noise never stops. */
function floorInCalmestPart(values: Float64Array): number {
  const length = nextPowerOfTwo(values.length / FLOOR_PARTS / 1.5);
  const width = Math.floor((EXCITATION.usableShareOfRate * length) / 2);
  if (width < 2 * FEWEST_BINS_PER_SLICE) return Infinity;
  const parts = Math.floor(values.length / length);
  const { re, im } = realDfts(
    values,
    length,
    Array.from({ length: parts }, (_, part) => part * length),
  );
  const levels = Array.from({ length: 2 * parts }, (_, i) => {
    const [part, start] = [i >> 1, (i & 1) * width];
    let total = 0;
    for (let k = start + 2; k < start + width; k++) total += hannPower(re, im, k * parts + part, parts);
    return total / (width - 2) / length;
  });
  // Neighbouring bins of a Hann spectrum overlap, so each counts for about one degree of freedom, not two.
  return unbiasedLeast(
    levels.filter((level) => level > 0),
    width,
  );
}

/** The least of several estimates of a power, raised by as much as chance lowers the least of equal ones. */
export function unbiasedLeast(levels: readonly number[], degreesOfFreedom: number): number {
  if (levels.length === 0) return Infinity;
  return (Math.min(...levels) * degreesOfFreedom) / chiSquareQuantile(1 / (levels.length + 1), degreesOfFreedom);
}

function slices(whole: Transform, most: number): [from: number, to: number][] {
  const [first, last] = binRange(whole, [0, EXCITATION.usableShareOfRate * whole.rateHz]);
  const count = Math.max(1, Math.min(most, Math.floor((last - first) / FEWEST_BINS_PER_SLICE)));
  const edge = (i: number): number => first + Math.round((i * (last + 1 - first)) / count);
  return Array.from({ length: count }, (_, i) => [edge(i), edge(i + 1)]);
}

/** The highest frequency at which some channel stands above its noise; 0 if none does anywhere. */
export function excitedUpToHz(stretch: Stretch): number {
  const parts = slices(stretch, BAND_SLICES);
  const tops = stretch.powers.map((own, c) => {
    const levels = parts.map(([from, to]) => sum(own.subarray(from, to)) / (to - from));
    const least = Math.max(
      EXCITATION.excitedOverFloor * stretch.floors[c],
      EXCITATION.dynamicRange * Math.max(...levels),
    );
    return parts[levels.findLastIndex((level) => level > least)]?.[1] ?? 0;
  });
  return Math.max(...tops) / stretch.seconds;
}

/** Why a stretch holds nothing but noise, if it does. Motion that is as flat as noise still makes channels agree. */
export function findSilence(stretch: Stretch): Failure | undefined {
  if (excitedUpToHz(stretch) > 0) return undefined;
  const [first, last] = binRange(stretch, [0, Infinity]);
  const parts = stretch.spectra.map(({ re, im }) => [re.subarray(first, last + 1), im.subarray(first, last + 1)]);
  const product = (a: Float64Array[], b: Float64Array[]): number => inner(a[0], b[0]) + inner(a[1], b[1]);
  const least = Math.max(EXCITATION.leastCorrelation, 4 / Math.sqrt(last - first));
  const agree = parts.some((a, i) =>
    parts.slice(0, i).some((b) => Math.abs(product(a, b)) > least * Math.sqrt(product(a, a) * product(b, b))),
  );
  return agree
    ? undefined
    : { obstacle: 'quiet', reason: "The record is too quiet: no channel stands above its sensor's noise." };
}

/** How many bins of the band hold motion well above the given noise power of each channel. */
export function countExcitedBins(stretch: Stretch, band: Band, noisePowers: ReadonlyMap<string, number>): number {
  const [first, last] = binRange(stretch, band);
  const isExcited = new Float64Array(Math.max(0, last + 1 - first));
  for (const [channel, noise] of noisePowers) {
    const own = stretch.powers[stretch.channels.indexOf(channel)];
    let least = EXCITATION.lineOverNoise * noise;
    for (let bin = first; bin <= last; bin++) least = Math.max(least, EXCITATION.lineRange * own[bin]);
    for (let bin = first; bin <= last; bin++) if (own[bin] > least) isExcited[bin - first] = 1;
  }
  return sum(isExcited);
}

let lastFft: FFT | undefined;

/**
 * How hard the structure is shaken within the band, in m/s². Each instant counts by its energy, as it does in the
 * fit, so a short burst in a calm window gives the burst's level.
 * @param channels The responses, each with the power of s that makes it an acceleration.
 */
export function amplitudeOf(
  stretch: Transform,
  band: Band,
  channels: readonly { channel: string; power: number }[],
): number {
  const [first, last] = binRange(stretch, band);
  const size = nextPowerOfTwo(Math.max(2, 2 * (last - first + 1)));
  if (lastFft?.size !== size) lastFft = new FFT(size);
  const fft = lastFft;
  const [shifted, envelope] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  const energy = new Float64Array(size);
  for (const { channel, power } of channels) {
    const { re, im } = stretch.spectra[stretch.channels.indexOf(channel)];
    for (let k = first; k <= last; k++) {
      const scale = power === 0 ? 1 : ((2 * Math.PI * k) / stretch.seconds) ** power;
      shifted[2 * (k - first)] = re[k] * scale;
      shifted[2 * (k - first) + 1] = im[k] * scale;
    }
    fft.transform(envelope, shifted);
    for (let i = 0; i < size; i++) energy[i] += envelope[2 * i] ** 2 + envelope[2 * i + 1] ** 2;
  }
  const meanSquare = inner(energy, energy) / sum(energy);
  return Math.sqrt((2 * meanSquare) / (stretch.seconds * stretch.rateHz * channels.length));
}
