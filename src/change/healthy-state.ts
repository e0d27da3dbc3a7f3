import { z } from 'zod';
import { sum } from '../numerics/statistics.js';
import { loudestLevel, surveySpan } from '../sensors/survey.js';
import { durationSeconds, joinApart, sampleCount, sliceSamples, type Samples } from '../signal/samples.js';
import type { Structure } from '../structure/structure.js';
import { measuredModeSchema, motionShares, type MeasuredMode } from '../updating/measured-mode.js';
import { buildModalModel } from '../updating/model-modes.js';
import type { Failure } from './failure.js';
import { measureModes, widenedIfShort, type Band } from './measure.js';
import { averageModes, scatterOf } from './repeatability.js';

const pair = z.tuple([z.number(), z.number()]).readonly();

export const healthyModeSchema = measuredModeSchema.extend({
  /** How much healthy records differ beyond their stated errors, in ln ω² and in the shape. */
  scatter: pair,
  /** How much the mode moves, as a share of the most. */
  share: z.number(),
});

/** A healthy structure's modes and how well they repeat, with no model. */
export const healthyStateSchema = z.object({
  seconds: z.number(),
  /** Where modes are looked for. */
  searchBandHz: pair.optional(),
  /** Over the sensors that are no inputs, in their order. */
  modes: z.array(healthyModeSchema),
  /** The scatter of a shift of all modes alike. */
  commonScatter: z.number(),
  /** The channels that were faulty, and so have no healthy shapes. */
  unusable: z.array(z.string()),
  /** The rms of the outputs in the loudest few seconds, of the calmest part and of the loudest. */
  amplitudes: pair,
  notes: z.array(z.string()),
});
export type HealthyState = z.infer<typeof healthyStateSchema>;

/** A long baseline is identified in pieces, so that the weather does not blur its modes. */
export const PIECE_SECONDS = 1200;
const MOST_PIECES = 12;
const MOST_HELD_OUT = 4;

/** @param leftOut Channels not to use, besides those that are faulty. */
export function learnHealthyState(
  structure: Structure,
  records: readonly Samples[],
  bandHz?: Band,
  leftOut: readonly string[] = [],
): HealthyState | Failure {
  const surveyed = piecesOf(records).map((samples) => ({ samples, ...surveySpan(structure, samples) }));
  const [{ sensors }] = surveyed.sort((a, b) => a.sensors.length - b.sensors.length || b.seconds - a.seconds);
  const unusable = [...sensors.map(({ channel }) => channel), ...leftOut];
  const pieces = surveyed.filter((piece) => piece.sensors.every(({ channel }) => unusable.includes(channel)));
  const outputs = buildModalModel(structure).outputs.filter(({ channel }) => !unusable.includes(channel));
  if (outputs.length === 0) return { obstacle: 'sensor', reason: sensors.map(({ detail }) => detail).join(' ') };

  const seconds = sum(pieces.map((piece) => piece.seconds));
  const modesIn = (samples: Samples): MeasuredMode[] => measureModes(structure, samples, unusable, bandHz);
  const byPiece = pieces.map(({ samples }) => modesIn(samples));
  const measured = averageModes(byPiece).map((mode) => widenedIfShort(structure, mode, seconds));
  if (measured.length === 0)
    return { obstacle: 'quiet', reason: "It is too quiet or too short: no mode stands out from the sensors' noise." };
  const parts = pieces.length > 1 ? pieces.map(({ samples }) => samples) : heldOutParts(records);
  const { scatters, commonScatter } = scatterOf(measured, pieces.length > 1 ? byPiece : parts.map(modesIn));
  const shares = motionShares(measured, pieces[0].samples, outputs);
  const levels = parts.map((samples) => loudestLevel(structure, samples));
  return {
    seconds,
    searchBandHz: bandHz,
    modes: measured.map((mode, i) => ({ ...mode, scatter: scatters[i], share: shares[i] })),
    commonScatter,
    unusable,
    amplitudes: [Math.min(...levels), Math.max(...levels)],
    notes: sensors.map(({ detail }) => `A channel of the baseline is left out. ${detail}`),
  };
}

/** Parts of a baseline that share no sample, so that each can test the others. */
export function heldOutParts(records: readonly Samples[]): Samples[] {
  if (records.length === 1) {
    const half = Math.floor(sampleCount(records[0]) / 2);
    return [0, half].map((from) => sliceSamples(records[0], from, from + half));
  }
  const count = Math.min(MOST_HELD_OUT, records.length);
  const edge = (i: number): number => Math.round((i * records.length) / count);
  return Array.from({ length: count }, (_, i) => piecesOf(records.slice(edge(i), edge(i + 1)))[0]);
}

/** Long records are cut, and short ones of one rate are joined, with a gap between them. */
export function piecesOf(records: readonly Samples[]): Samples[] {
  const groups: Samples[][] = [];
  for (const record of records) {
    const count = Math.ceil(durationSeconds(record) / PIECE_SECONDS);
    const length = Math.ceil(sampleCount(record) / count);
    for (let i = 0; i < count; i++) {
      const part = sliceSamples(record, i * length, (i + 1) * length);
      const group = groups.at(-1) ?? [];
      const joins = group[0]?.rateHz === part.rateHz && sum(group.map(durationSeconds)) < PIECE_SECONDS / 4;
      if (joins) group.push(part);
      else groups.push([part]);
    }
  }
  const step = Math.ceil(groups.length / MOST_PIECES);
  return groups.filter((_, i) => i % step === 0).map(joinApart);
}
