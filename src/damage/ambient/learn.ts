import { modalWindowSeconds } from '../../modal/window.js';
import { median, sum } from '../../numerics/statistics.js';
import { durationSeconds, joinSamples, sampleCount, sliceSamples, type Samples } from '../../signal/samples.js';
import { inputChannelsOf, type Structure } from '../../structure/structure.js';
import type { Failure, SensorFault } from '../result.js';
import type { FitSettings } from '../settings.js';
import type { ModalBaseline } from './baseline.js';
import { calibrate, modelErrorOf } from './calibration.js';
import { buildModalModel, solveModes, type ModalModel } from '../../updating/model-modes.js';
import { frequencyOf, matchModes, scaleTo, sight, type Sighting } from './sightings.js';
import { levelsOf, surveySpan } from './survey.js';

/** A long baseline is identified in pieces, so that the weather does not blur its modes. */
const PIECE_SECONDS = 1200;
const MOST_PIECES = 12;
const SHORTEST_WINDOW_SECONDS = { ambient: 60, driven: 10 };
const LONGEST_WINDOW_SECONDS = 1800;
/** Of the span that suits the lowest mode. With less, the stated uncertainties cannot be trusted. */
const LEAST_SHARE_OF_SPAN = 0.15;
export const ROUGH_MODEL = 0.1;
/** The band reaches this factor beyond the baseline's modes, which leaves room for a severe loss. */
const BAND_ROOM = [0.4, 1.3];
/** Two pieces show the same mode if they match this well. */
const SAME_MODE_COST = 0.15;

/** Why so many seconds say too little about a mode, if they do. */
export function checkSeconds(structure: Structure, seconds: number, lowestHz: number): Failure | undefined {
  const needed = LEAST_SHARE_OF_SPAN * modalWindowSeconds(lowestHz, inputChannelsOf(structure).length > 0);
  if (seconds >= needed) return undefined;
  return {
    obstacle: 'short',
    reason: `The record is too short: it has ${Math.floor(seconds)} s of usable samples, and a mode at ${lowestHz.toPrecision(3)} Hz needs ${Math.ceil(needed)} s or more.`,
  };
}

/** Learns the healthy modes, and the stiffnesses at which the model comes nearest to them. */
export function learnModalBaseline(
  structure: Structure,
  records: readonly Samples[],
  settings: FitSettings,
): ModalBaseline | Failure {
  const model = buildModalModel(structure);
  const surveyed = piecesOf(records).map((samples) => ({ samples, ...surveySpan(structure, samples) }));
  const [{ sensors }] = surveyed.sort((a, b) => a.sensors.length - b.sensors.length || b.seconds - a.seconds);
  const faulty = sensors.map(({ channel }) => channel);
  const pieces = surveyed.filter((piece) => piece.sensors.every(({ channel }) => faulty.includes(channel)));
  const used = model.outputs.flatMap(({ channel }, s) => (faulty.includes(channel) ? [] : [s]));
  if (used.length === 0) return { obstacle: 'sensor', reason: sensors.map(({ detail }) => detail).join(' ') };

  const seconds = sum(pieces.map((piece) => piece.seconds));
  const seen = averageSightings(
    pieces.map(({ samples }) => sight(model, samples, faulty, settings.bandHz)),
    used,
  );
  if (seen.length === 0)
    return { obstacle: 'quiet', reason: "It is too quiet or too short: no mode stands out from the sensors' noise." };
  const { fit, faults } = calibrate(model, seen, used);
  if (!fit) {
    const reason = `None of its ${seen.length} modes has a shape that the model allows. Check the channels' order and signs.`;
    return { obstacle: 'misfit', reason };
  }
  const hz = fit.matches.map((match) => frequencyOf(fit.problem.seen[match.seen]));
  const [lowestHz, highestHz] = [Math.min(...hz), Math.max(...hz)];
  const tooShort = checkSeconds(structure, seconds, lowestHz);
  if (tooShort) return tooShort;

  const ranks = solveModes(model, fit.logFactors).map(({ logValue }) => logValue);
  const modes = seen.map((sighting) => {
    const match = fit.matches.find((own) => fit.problem.seen[own.seen] === sighting);
    return { ...sighting, ...(match && { modelMode: ranks.indexOf(fit.modes[match.expected].logValue) }) };
  });
  const hasInputs = inputChannelsOf(structure).length > 0;
  const shortest = SHORTEST_WINDOW_SECONDS[hasInputs ? 'driven' : 'ambient'];
  // A window longer than the baseline would answer later, and hardly better.
  const suited = 10 * Math.ceil(Math.min(seconds, modalWindowSeconds(lowestHz, hasInputs)) / 10);
  const modelError = modelErrorOf(fit);
  return {
    method: 'modal',
    version: 1,
    seconds,
    windowSeconds: Math.min(LONGEST_WINDOW_SECONDS, Math.max(shortest, suited)),
    notes: describeBaseline(hz, seen.length, modelError, [...sensors, ...faults]),
    bandHz: settings.bandHz ?? [BAND_ROOM[0] * lowestHz, BAND_ROOM[1] * highestHz],
    values: valuesOf(model, fit.logFactors),
    modes,
    unusable: [...faulty, ...faults.map(({ channel }) => channel)],
    modelError,
    loudest: Math.max(0, ...pieces.flatMap(({ samples }) => levelsOf(model, samples)).filter(Number.isFinite)),
  };
}

function valuesOf({ structure, springs, nominal }: ModalModel, logFactors: readonly number[]): Record<string, number> {
  return Object.fromEntries(
    springs.map((spring, j) => [spring.name, nominal[structure.parameters.indexOf(spring)] * Math.exp(logFactors[j])]),
  );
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
      const held = sum(group.map((own) => durationSeconds(own) + 1));
      if (group[0]?.rateHz === part.rateHz && held < PIECE_SECONDS / 4) group.push({ ...part, startTime: held });
      else groups.push([{ ...part, startTime: 0 }]);
    }
  }
  const step = Math.ceil(groups.length / MOST_PIECES);
  return groups.filter((_, i) => i % step === 0).map(joinSamples);
}

/** The modes of the piece that has the most, each averaged over the pieces that show it. */
function averageSightings(pieces: readonly Sighting[][], used: readonly number[]): Sighting[] {
  const leading = pieces.reduce((best, piece) => (piece.length > best.length ? piece : best));
  const matched = pieces.flatMap((piece) => {
    const matches = matchModes(piece, leading, used).filter(({ cost }) => cost < SAME_MODE_COST);
    const shifts = matches.map(({ seen, expected }) => piece[seen].logValue - leading[expected].logValue);
    return matches.length > 0 ? [{ piece, matches, shift: median(shifts) }] : [];
  });
  // A mode that only the warm pieces show must not come out softer than the rest.
  const usualShift = median(matched.map(({ shift }) => shift));
  return leading.map(({ shape }, r) => {
    const alike = matched.flatMap(({ piece, matches, shift }) =>
      matches
        .filter(({ expected }) => expected === r)
        .map(({ seen }) => {
          const { logValue, logStd, shape: own, shapeStd } = piece[seen];
          return { logValue: logValue - shift + usualShift, logStd, own, shapeStd, scale: scaleTo(shape, own, used) };
        }),
    );
    const [logValue, logStd] = weightedMean(alike.map((each) => [each.logValue, each.logStd]));
    const entries = shape.map((_, s) =>
      weightedMean(alike.map(({ own, shapeStd, scale }) => [scale * own[s], Math.abs(scale) * shapeStd[s]])),
    );
    return { logValue, logStd, shape: entries.map(([entry]) => entry), shapeStd: entries.map(([, std]) => std) };
  });
}

function weightedMean(estimates: readonly [value: number, std: number][]): [value: number, std: number] {
  const weights = estimates.map(([, std]) => 1 / Math.max(std, 1e-9) ** 2);
  return [sum(estimates.map(([value], i) => value * weights[i])) / sum(weights), 1 / Math.sqrt(sum(weights))];
}

function describeBaseline(hz: number[], count: number, modelError: number, faults: readonly SensorFault[]): string[] {
  const listed = hz.map((own) => own.toPrecision(3)).join(', ');
  return [
    `The stiffnesses are fitted to the baseline's modes at ${listed} Hz${count > hz.length ? `, out of ${count} found` : ''}.`,
    ...(modelError > ROUGH_MODEL
      ? ['These modes fit or fix the model only roughly, so the intervals are widened.']
      : []),
    ...faults.map(({ detail }) => `A channel of the baseline is left out. ${detail}`),
  ];
}
