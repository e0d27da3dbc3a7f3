import { modalWindowSeconds } from '../../modal/window.js';
import { sum } from '../../numerics/statistics.js';
import { durationSeconds, joinApart, sampleCount, sliceSamples, type Samples } from '../../signal/samples.js';
import { inputChannelsOf, type Structure } from '../../structure/structure.js';
import { calibrate, findReversedOutput, modelErrorOf } from '../../updating/calibration.js';
import { atOutputs, frequencyOf, motionShares, widened } from '../../updating/measured-mode.js';
import { buildModalModel } from '../../updating/model-modes.js';
import type { Failure } from '../result.js';
import type { FitSettings } from '../settings.js';
import { storedValues, withoutChannels, type ModalBaseline } from './baseline.js';
import { describeCalibration } from './describe.js';
import { checkSeconds, measureModes, widenedIfShort } from './measure.js';
import { averageModes, scatterOf } from './repeatability.js';
import { levelsOf, surveySpan } from './survey.js';

/** A long baseline is identified in pieces, so that the weather does not blur its modes. */
export const PIECE_SECONDS = 1200;
const MOST_PIECES = 12;
const MOST_HELD_OUT = 4;
const SHORTEST_WINDOW_SECONDS = { ambient: 60, driven: 10 };
const LONGEST_WINDOW_SECONDS = 1800;

/** Learns the healthy modes, how well they repeat, and the model that comes nearest to them. */
export function learnModalBaseline(
  structure: Structure,
  records: readonly Samples[],
  { bandHz }: FitSettings,
  reversed: readonly string[] = [],
): ModalBaseline | Failure {
  const model = buildModalModel(structure);
  const surveyed = piecesOf(records).map((samples) => ({ samples, ...surveySpan(structure, samples) }));
  const [{ sensors }] = surveyed.sort((a, b) => a.sensors.length - b.sensors.length || b.seconds - a.seconds);
  const unusable = [...sensors.map(({ channel }) => channel), ...reversed];
  const pieces = surveyed.filter((piece) => piece.sensors.every(({ channel }) => unusable.includes(channel)));
  const used = model.outputs.flatMap(({ channel }, s) => (unusable.includes(channel) ? [] : [s]));
  if (used.length === 0) return { obstacle: 'sensor', reason: sensors.map(({ detail }) => detail).join(' ') };

  const seconds = sum(pieces.map((piece) => piece.seconds));
  const modesIn = (samples: Samples): ReturnType<typeof measureModes> =>
    measureModes(structure, samples, unusable, bandHz);
  const byPiece = pieces.map(({ samples }) => modesIn(samples));
  const measured = averageModes(byPiece).map((mode) => widenedIfShort(structure, mode, seconds));
  if (measured.length === 0)
    return { obstacle: 'quiet', reason: "It is too quiet or too short: no mode stands out from the sensors' noise." };
  const parts = pieces.length > 1 ? pieces.map(({ samples }) => samples) : heldOutParts(records);
  const { scatters, commonScatter } = scatterOf(measured, pieces.length > 1 ? byPiece : parts.map(modesIn));

  const healthy = {
    modes: measured.map((mode, i) => atOutputs(widened(mode, ...scatters[i]), used)),
    shares: motionShares(
      measured,
      pieces[0].samples,
      used.map((s) => model.outputs[s]),
    ),
  };
  const usable = withoutChannels(structure, unusable);
  const calibration = calibrate(usable, healthy);
  const output = reversed.length === 0 ? findReversedOutput(usable, healthy, calibration) : undefined;
  if (output !== undefined)
    return learnModalBaseline(structure, records, { bandHz }, [model.outputs[used[output]].channel]);
  if (!calibration) {
    const reason = `The model is at fault: it allows none of the shapes of the ${measured.length} modes found. Check the channels' order and signs.`;
    return { obstacle: 'misfit', reason };
  }
  const hz = calibration.pairs.map((pair) => frequencyOf(measured[pair.measured]));
  const tooShort = checkSeconds(structure, seconds, hz[0]);
  if (tooShort) return tooShort;

  const hasInputs = inputChannelsOf(structure).length > 0;
  const shortest = SHORTEST_WINDOW_SECONDS[hasInputs ? 'driven' : 'ambient'];
  // A window longer than the baseline would answer later, and hardly better.
  const suited = 10 * Math.ceil(Math.min(seconds, modalWindowSeconds(hz[0], hasInputs)) / 10);
  const modelError = modelErrorOf(calibration, healthy);
  const levels = parts.map((samples) => Math.max(0, ...levelsOf(model, samples).filter(Number.isFinite)));
  return {
    method: 'modal',
    version: 2,
    seconds,
    windowSeconds: Math.min(LONGEST_WINDOW_SECONDS, Math.max(shortest, suited)),
    notes: [
      ...describeCalibration(calibration, healthy, modelError),
      ...sensors.map(({ detail }) => `A channel of the baseline is left out. ${detail}`),
      ...reversed.map(
        (channel) => `The model fits only if channel "${channel}" is reversed, so that channel is left out.`,
      ),
    ],
    bandHz: bandHz ?? [hz[0], hz.at(-1)!],
    searchBandHz: bandHz,
    form: calibration.model.form,
    values: storedValues(calibration),
    accuracy: calibration.accuracy,
    modes: measured.map((mode, i) => {
      return {
        ...mode,
        scatter: scatters[i],
        share: healthy.shares[i],
        modelMode: calibration.pairs.find((pair) => pair.measured === i)?.mode.rank,
      };
    }),
    commonScatter,
    unusable,
    modelError,
    amplitudes: [Math.min(...levels), Math.max(...levels)],
  };
}

/** Parts of a baseline that share no sample, so that each can test the others. */
function heldOutParts(records: readonly Samples[]): Samples[] {
  if (records.length === 1) {
    const half = Math.floor(sampleCount(records[0]) / 2);
    return [0, half].map((from) => sliceSamples(records[0], from, from + half));
  }
  const count = Math.min(MOST_HELD_OUT, records.length);
  const edge = (i: number): number => Math.round((i * records.length) / count);
  return Array.from({ length: count }, (_, i) => piecesOf(records.slice(edge(i), edge(i + 1)))[0]);
}

/** Long records are cut, and short ones of one rate are joined, with a gap between them. */
function piecesOf(records: readonly Samples[]): Samples[] {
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
