import { z } from 'zod';
import { identifyModes } from '../../modal/identify.js';
import type { Mode } from '../../modal/mode.js';
import { inner } from '../../numerics/dense/products.js';
import { sum } from '../../numerics/statistics.js';
import { selectChannels, type Samples } from '../../signal/samples.js';
import { inputChannelsOf } from '../../structure/structure.js';
import type { Band } from '../settings.js';
import type { ModalModel } from '../../updating/model-modes.js';

/** A measured mode, over all of a model's outputs. */
export const sightingSchema = z.object({
  /** ln ω², which moves as the logarithm of the stiffness does. */
  logValue: z.number(),
  logStd: z.number(),
  shape: z.array(z.number()),
  shapeStd: z.array(z.number()),
});
export type Sighting = z.infer<typeof sightingSchema>;
export type Likeness = Pick<Sighting, 'logValue' | 'shape'>;

export interface Match {
  seen: number;
  expected: number;
  /** 0 for a perfect match, and 1 at the limit of either shape or frequency. */
  cost: number;
}

const LEAST_MAC = 0.6;
/** Of ln ω², so about 28% in frequency. */
const WIDEST_SHIFT = 0.5;

/** The modes in the samples. A channel that is `unusable` has 0 in each shape. */
export function sight(model: ModalModel, samples: Samples, unusable: readonly string[], bandHz?: Band): Sighting[] {
  const usable = (channel: string): boolean => !unusable.includes(channel);
  const inputs = inputChannelsOf(model.structure).filter(usable);
  const outputs = model.outputs.map(({ channel }) => channel);
  const { channels, modes } = identifyModes(selectChannels(samples, [...inputs, ...outputs.filter(usable)]), {
    inputs,
    bandHz,
  });
  const places = outputs.map((channel) => channels.indexOf(channel));
  return modes
    .map((mode) => sightingOf(mode, places))
    .filter(({ logStd, shapeStd }) => Number.isFinite(logStd + sum(shapeStd)));
}

function sightingOf({ frequencyHz, frequencyStdHz = NaN, shape, shapeStd = [] }: Mode, places: number[]): Sighting {
  // The entry that was set to 1 is as uncertain as the rest, into which its error has gone.
  const unitStd = Math.sqrt(inner(shapeStd, shapeStd) / Math.max(1, shape.length - 2 + inner(shape, shape)));
  return {
    logValue: 2 * Math.log(2 * Math.PI * frequencyHz),
    logStd: (2 * frequencyStdHz) / frequencyHz,
    shape: places.map((place) => shape[place] ?? 0),
    shapeStd: places.map((place) => (place < 0 ? 1 : shapeStd[place] || unitStd)),
  };
}

export function frequencyOf({ logValue }: Likeness): number {
  return Math.exp(logValue / 2) / (2 * Math.PI);
}

/** The factor that brings `shape` nearest to `target`, over the outputs that are `used`. */
export function scaleTo(target: readonly number[], shape: readonly number[], used: readonly number[]): number {
  return sum(used.map((s) => target[s] * shape[s])) / (sum(used.map((s) => shape[s] ** 2)) || 1);
}

/** The modal assurance criterion over the outputs that are `used`. */
export function macOf(a: Likeness, b: Likeness, used: readonly number[]): number {
  return scaleTo(a.shape, b.shape, used) * scaleTo(b.shape, a.shape, used);
}

/** Pairs modes by shape and frequency, the best first. The result is in the order of `expected`. */
export function matchModes(
  seen: readonly Likeness[],
  expected: readonly Likeness[],
  used: readonly number[],
  widestShift = WIDEST_SHIFT,
): Match[] {
  const candidates = seen.flatMap((a, i) =>
    expected.map((b, r): Match => {
      const cost = (1 - macOf(a, b, used)) / (1 - LEAST_MAC) + ((a.logValue - b.logValue) / widestShift) ** 2;
      return { seen: i, expected: r, cost };
    }),
  );
  const matches: Match[] = [];
  for (const match of candidates.filter(({ cost }) => cost < 1).sort((a, b) => a.cost - b.cost))
    if (matches.every((other) => other.seen !== match.seen && other.expected !== match.expected)) matches.push(match);
  return matches.sort((a, b) => a.expected - b.expected);
}
