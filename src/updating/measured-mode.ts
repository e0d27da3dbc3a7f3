import { z } from 'zod';
import type { Identification } from '../modal/mode.js';
import { inner } from '../numerics/dense/products.js';
import { nextPowerOfTwo, realDft } from '../numerics/fft.js';
import { mean, sum } from '../numerics/statistics.js';
import { sampleCount, selectChannels, type Samples } from '../signal/samples.js';
import type { Sensor } from '../structure/structure.js';
import { MODES } from './constants.js';
import type { SensedMode } from './model-modes.js';

/** An identified mode with its standard deviations. The shape is of the motion, whatever each sensor measures. */
export const measuredModeSchema = z.object({
  /** ln ω². */
  logValue: z.number(),
  logStd: z.number(),
  dampingRatio: z.number().optional(),
  /** The size of the shape's imaginary part, which the real `shape` leaves out. */
  complexity: z.number().optional(),
  shape: z.array(z.number()),
  shapeStd: z.array(z.number()),
});
export type MeasuredMode = z.infer<typeof measuredModeSchema>;

const LONGEST_SPECTRUM = 2 ** 17;

/** The modes over the outputs, each with a shape of length 1. An output that was not identified reads 0 ± 1. */
export function measuredModes({ channels, modes }: Identification, outputs: readonly Sensor[]): MeasuredMode[] {
  const places = outputs.map(({ channel }) => channels.indexOf(channel));
  return modes
    .map(({ frequencyHz, frequencyStdHz, dampingRatio, phaseCollinearity = 1, shape, shapeStd }) => {
      const stds = shapeStd ?? shape.map(() => MODES.unstatedShapeStd);
      // The entry that was set to 1 is as uncertain as the rest, into which its error has gone.
      const unitStd = Math.sqrt(inner(stds, stds) / Math.max(1, shape.length - 2 + inner(shape, shape)));
      const recorded = {
        logValue: 2 * Math.log(2 * Math.PI * frequencyHz),
        logStd: frequencyStdHz === undefined ? MODES.unstatedLogStd : (2 * frequencyStdHz) / frequencyHz,
        dampingRatio,
        complexity: Math.sqrt((1 - Math.sqrt(phaseCollinearity)) / 2),
        shape: places.map((place) => shape[place] ?? 0),
        shapeStd: places.map((place) => (place < 0 ? 1 : stds[place] || unitStd)),
      };
      return asMotion(recorded, outputs);
    })
    .filter(({ logStd, shapeStd }) => Number.isFinite(logStd + sum(shapeStd)));
}

/** Brings a shape that is in the channels' own units, displacements among accelerations, to one scale. */
export function asMotion<Mode extends MeasuredMode>(mode: Mode, outputs: readonly Sensor[]): Mode {
  const factors = outputs.map(({ quantity }) => (quantity === 'displacement' ? -Math.exp(mode.logValue) : 1));
  const shape = mode.shape.map((entry, s) => entry * factors[s]);
  const shapeStd = mode.shapeStd.map((std, s) => std * Math.abs(factors[s]));
  return atOutputs({ ...mode, shape, shapeStd }, [...outputs.keys()]);
}

/** The mode at some of its outputs, with a shape of length 1. */
export function atOutputs<Mode extends MeasuredMode>(mode: Mode, used: readonly number[]): Mode {
  const length = Math.hypot(...used.map((s) => mode.shape[s])) || 1;
  const pick = (entries: number[]): number[] => used.map((s) => entries[s] / length);
  return { ...mode, shape: pick(mode.shape), shapeStd: pick(mode.shapeStd) };
}

/** The mode with further, independent errors. */
export function widened<Mode extends MeasuredMode>(mode: Mode, logStd: number, shapeStd: number): Mode {
  return {
    ...mode,
    logStd: Math.hypot(mode.logStd, logStd),
    shapeStd: mode.shapeStd.map((std) => Math.hypot(std, shapeStd)),
  };
}

/** The mode with its errors so many times as large. */
export function inflated(mode: MeasuredMode, factor: number): MeasuredMode {
  return { ...mode, logStd: factor * mode.logStd, shapeStd: mode.shapeStd.map((std) => factor * std) };
}

export function frequencyOf({ logValue }: Pick<SensedMode, 'logValue'>): number {
  return Math.exp(logValue / 2) / (2 * Math.PI);
}

/** How much each mode moves: the rms velocity in its resonance peak, as a share of the largest. */
export function motionShares(modes: readonly MeasuredMode[], samples: Samples, outputs: readonly Sensor[]): number[] {
  const size = Math.min(LONGEST_SPECTRUM, nextPowerOfTwo(sampleCount(samples)));
  const powers = modes.map(() => 0);
  for (const { channel, quantity } of outputs) {
    const values = selectChannels(samples, [channel]).data[0].subarray(0, size);
    const [centre, padded] = [mean(values.filter(Number.isFinite)), new Float64Array(size)];
    padded.set(values.map((value) => value - centre || 0));
    const { re, im } = realDft(padded);
    modes.forEach((mode, r) => {
      const bin = (frequencyOf(mode) * size) / samples.rateHz;
      const halfWidth = 1 + bin * MODES.peakHalfWidth;
      const toVelocity = Math.exp(quantity === 'displacement' ? mode.logValue : -mode.logValue);
      for (let k = Math.max(1, Math.ceil(bin - halfWidth)); k <= bin + halfWidth && k < re.length; k++)
        powers[r] += (re[k] ** 2 + im[k] ** 2) * toVelocity;
    });
  }
  return powers.map((power) => Math.sqrt(power / Math.max(...powers)));
}
