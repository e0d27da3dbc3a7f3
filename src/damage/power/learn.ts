import { mean, median, standardDeviation, sum } from '../../numerics/statistics.js';
import { durationSeconds, sampleCount, selectChannels, sliceSamples, type Samples } from '../../signal/samples.js';
import { channelsOf, inputChannelsOf, type Structure } from '../../structure/structure.js';
import { ADEQUACY, REFERENCES } from '../../updating/constants.js';
import { findPadded, levelsIn } from '../../sensors/padding.js';
import { isScattered, learnReference, type Reading, type Reference } from '../reference.js';
import { isFailure, type Failure } from '../result.js';
import { screenChannels } from '../../sensors/screening.js';
import type { FitSettings } from '../settings.js';
import { findObstacle } from './adequacy.js';
import { healthyModel, type PowerBaseline } from './baseline.js';
import { calibrate, type Calibrated } from './calibration.js';
import { learnDeflections } from './deflections.js';
import { estimate, noiseLevel, shortestSeconds, type Estimate } from './estimate.js';
import { describeStretch, findSilence, floorOf } from './excitation.js';
import { findGroups } from './groups.js';
import { buildModel, estimable, type Model } from './model.js';
import { readingsOf } from './readings.js';
import { findReversedChannel } from './reversed.js';
import { chooseScale } from './scale.js';
import { isHeavy } from './spectra.js';

const USUAL_WINDOW_SECONDS = 10;
/** At high rates a window is shorter, which keeps the bins few. */
const LONGEST_WINDOW_SAMPLES = 20_000;
const MOST_WINDOWS = 120;
const MOST_WINDOWS_IF_HEAVY = 6;
const MOST_CALIBRATED = 3;

/** Why a stretch is of no use for learning, where that shows without a fit. */
export function screenStretch(structure: Structure, samples: Samples): Failure | undefined {
  const channels = channelsOf(structure);
  const [fault] = screenChannels(samples, channels, inputChannelsOf(structure));
  if (fault) return { obstacle: 'sensor', reason: fault.detail };
  return findSilence(describeStretch(samples, channels));
}

/** Learns the healthy structure: its model and band, each member's value, and how that varies with no damage. */
export function learnPowerBaseline(
  structure: Structure,
  records: readonly Samples[],
  settings: FitSettings,
): PowerBaseline | Failure {
  const model = buildModel(structure, settings);
  const channels = channelsOf(structure);
  const usual = Math.min(
    USUAL_WINDOW_SECONDS,
    LONGEST_WINDOW_SAMPLES / Math.max(...records.map(({ rateHz }) => rateHz)),
  );
  let found = tryCalibration(model, records, usual);
  // A tall building's band is so narrow that it needs longer windows.
  for (
    let seconds = 3 * usual;
    isFailure(found) && found.obstacle === 'short' && seconds < 3 * Math.max(...records.map(durationSeconds));
    seconds *= 3
  ) {
    found = tryCalibration(model, records, seconds);
  }
  if (isFailure(found)) return found;

  const { calibrated, windows, skipped } = found;
  const values = Object.fromEntries(model.unknowns.map(({ name }, j) => [name, calibrated.fit.values[j]]));
  const groups = findGroups(calibrated);
  const healthy = healthyModel(structure, { settings, values });
  const { free } = chooseScale(healthy.model);
  const fitted = windows.flatMap((window) => {
    const result = estimate(healthy.model, [describeStretch(window, channels)], calibrated.band, {
      values: healthy.values,
      free,
      warmUp: healthy.model.equations.hiddenCount === 0 ? ['weighted'] : [],
    });
    return isFailure(result) || findObstacle(result) ? [] : [{ window, result }];
  });
  if (fitted.length === 0)
    return {
      obstacle: 'misfit',
      reason: 'No single window of it gives a usable fit. Shake harder, or over a broader band.',
    };

  const results = fitted.map(({ result }) => result);
  const readings = results.map((result) => readingsOf(result, { groups, values }));
  const seconds = coveredSeconds(fitted.map(({ window }) => window));
  const overlap = sum(fitted.map(({ window }) => durationSeconds(window))) / seconds;
  return {
    method: 'power',
    version: 2,
    seconds,
    windowSeconds: Math.max(found.seconds, 1.5 * shortestSeconds(model, calibrated.band, free.length)),
    notes: [...describeSkipped(skipped), ...describeCalibration(calibrated)],
    settings,
    bandHz: calibrated.band,
    bandFollowsModes: !settings.bandHz && !calibrated.isProven,
    values,
    groups,
    references: learnReferences(structure, readings, overlap),
    amplitudes: amplitudeRange(structure, readings),
    misfit: median(results.map(({ misfit }) => misfit)),
    noise: model.equations.measured.map(({ channel }, c) => ({
      channel,
      fitted: median(results.map(({ fit }) => fit.segments[0].noiseStd[c])),
      floor: Math.sqrt(median(results.map(({ stretches }) => floorOf(stretches[0], channel)))),
    })),
    modelError: calibrated.isProven ? 0 : undefined,
    deflections: learnDeflections(
      results.map(({ stretches }) => stretches[0]),
      calibrated.band,
    ),
  };
}

interface Calibration {
  calibrated: Calibrated;
  seconds: number;
  windows: Samples[];
  skipped: Failure[];
}

function tryCalibration(model: Model, records: readonly Samples[], seconds: number): Calibration | Failure {
  const { structure } = model;
  const all = records.flatMap((record) => halfOverlapping(record, seconds));
  const step = Math.ceil(all.length / (isHeavy(model.equations) ? MOST_WINDOWS_IF_HEAVY : MOST_WINDOWS));
  const screened = all
    .filter((_, i) => i % step === 0)
    .map((window) => ({ window, failure: screenStretch(structure, window) }));
  const windows = screened.flatMap(({ window, failure }) => (failure ? [] : [window]));
  const isPadded = findPadded(screened.map(({ window }) => levelsIn(structure, window)));
  const skipped = screened.flatMap(({ failure }, i) => (isPadded[i] ? [] : (failure ?? [])));
  if (windows.length === 0) return skipped.find(({ obstacle }) => obstacle === 'sensor') ?? screened[0].failure!;
  const stretches = loudest(structure, windows)
    .slice(0, isHeavy(model.equations) ? 1 : undefined)
    .map((window) => describeStretch(window, channelsOf(structure)));
  const calibrated = calibrate(model, stretches);
  const left = isFailure(calibrated) ? (calibrated.obstacle === 'misfit' ? 1 : 0) : noiseLevel(calibrated);
  const reversed = left > ADEQUACY.poorFit ? findReversedChannel(model, stretches[0], left) : undefined;
  return reversed ?? (isFailure(calibrated) ? calibrated : { calibrated, seconds, windows, skipped });
}

/** Windows of about `seconds` that overlap by half and cover the whole record. */
function halfOverlapping(record: Samples, seconds: number): Samples[] {
  const halves = Math.max(2, Math.round((2 * durationSeconds(record)) / seconds));
  const half = Math.floor(sampleCount(record) / halves);
  return Array.from({ length: halves - 1 }, (_, i) => sliceSamples(record, i * half, (i + 2) * half));
}

/** A few windows of the strongest shaking that share no sample. One model cannot fit unlike amplitudes at once. */
function loudest(structure: Structure, windows: readonly Samples[]): Samples[] {
  const responses = channelsOf(structure).filter((channel) => !inputChannelsOf(structure).includes(channel));
  const ranked = windows
    .map((window) => ({ window, level: mean(selectChannels(window, responses).data.map(standardDeviation)) }))
    .sort((a, b) => b.level - a.level);
  const chosen: Samples[] = [];
  for (const { window, level } of ranked) {
    if (
      chosen.length < MOST_CALIBRATED &&
      level > ranked[0].level / 2 &&
      !chosen.some((other) => sharedSamples(window, other) > 0)
    )
      chosen.push(window);
  }
  return chosen;
}

function sharedSamples({ data: [a] }: Samples, { data: [b] }: Samples): number {
  if (a.buffer !== b.buffer) return 0;
  const bytes =
    Math.min(a.byteOffset + a.byteLength, b.byteOffset + b.byteLength) - Math.max(a.byteOffset, b.byteOffset);
  return Math.max(0, bytes / a.BYTES_PER_ELEMENT);
}

function coveredSeconds(windows: readonly Samples[]): number {
  return sum(
    windows.map(
      (window, i) => (sampleCount(window) - (i > 0 ? sharedSamples(window, windows[i - 1]) : 0)) / window.rateHz,
    ),
  );
}

function learnReferences(
  structure: Structure,
  readings: readonly Map<string, Reading>[],
  overlap: number,
): Record<string, Reference> {
  const series = [...readings[0].keys()].map((name) => {
    const kind = structure.parameters.find((own) => own.name === name)?.kind ?? 'stiffness';
    return { name, kind, readings: readings.map((own) => own.get(name)!) };
  });
  const scattered = (kind: string): boolean =>
    isScattered(
      series.filter((own) => own.kind === kind).map((own) => own.readings),
      overlap,
    );
  return Object.fromEntries(
    series.map(({ name, kind, readings: own }) => [name, learnReference(own, overlap, scattered(kind))]),
  );
}

/** The weakest and strongest shaking at which the stiffnesses were really seen. */
function amplitudeRange(structure: Structure, readings: readonly Map<string, Reading>[]): [number, number] {
  const windows = readings.map((own) => {
    const springs = structure.parameters.flatMap(({ name, kind }) =>
      kind === 'stiffness' ? (own.get(name) ?? []) : [],
    );
    return {
      amplitude: [...own.values()][0].amplitude,
      error: median(springs.map(({ value, randomStd }) => randomStd / Math.abs(value))) || 0,
    };
  });
  const limit = Math.max(REFERENCES.seenWithin, 2 * Math.min(...windows.map(({ error }) => error)));
  const amplitudes = windows.filter(({ error }) => error <= limit).map(({ amplitude }) => amplitude);
  return [Math.min(...amplitudes), Math.max(...amplitudes)];
}

function describeSkipped(skipped: readonly Failure[]): string[] {
  const faults = skipped.filter(({ obstacle }) => obstacle === 'sensor');
  return faults.length === 0 ? [] : [`${faults.length} windows of the baseline were left out. ${faults[0].reason}`];
}

function describeCalibration(result: Estimate): string[] {
  const { model, fit } = result;
  const adjusted = estimable(model, 'gain', 'delay', 'mass', 'coupling').filter(
    (j) => fit.problem.free.includes(j) && !chooseScale(model).free.includes(j),
  );
  const kinds = [...new Set(adjusted.map((j) => model.unknowns[j].role))].map((role) => CORRECTION_WORDS[role]);
  return kinds.length > 0 ? [`The baseline corrected ${kinds.join(', ')}.`] : [];
}

const CORRECTION_WORDS: Record<string, string> = {
  gain: "the sensors' gains",
  delay: "the sensors' timing",
  mass: 'the ratios of the masses',
  coupling: 'for mass within the members',
};
