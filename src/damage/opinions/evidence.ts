import { identifyModes } from '../../modal/identify.js';
import type { Identification } from '../../modal/mode.js';
import { createRandom } from '../../numerics/random.js';
import { sum } from '../../numerics/statistics.js';
import { durationSeconds, joinApart, selectChannels, type Samples } from '../../signal/samples.js';
import { channelsOf, inputChannelsOf, type Structure } from '../../structure/structure.js';
import { frequencyOf, type MeasuredMode } from '../../updating/measured-mode.js';
import { checkSeconds } from '../../change/measure.js';
import { surveySpan } from '../../sensors/survey.js';
import { screenChannels } from '../../sensors/screening.js';
import type { FitSettings } from '../settings.js';
import { createExpander, type ExpandedMode } from '../../updating/shape-expansion.js';
import { NoAnswer, type Evidence, type ModePair, type State } from './opinion.js';
import { calibrateModel, pairModes, type HealthyFit, type Pairing } from './pairing.js';

/** One state of the structure: its records, or modes that were identified before. */
export type Source = readonly Samples[] | Identification;

/** The evidence, with what it takes to find a method's errors. */
export interface Inquiry extends Evidence {
  sources: Record<State, Source>;
  calibration(): HealthyFit;
  pairing(): Pairing;
  /** The pairs, moved by their uncertainty. With `healthy`, the current modes start from the healthy ones too. */
  perturbed(about: State, trial: number): Evidence;
}

const NAMES = { healthy: 'baseline', current: 'record' };

export function hasRecords(source: Source): source is readonly Samples[] {
  return !('modes' in source);
}

/** Remembers the value, or the error. */
export function once<T>(compute: () => T): () => T {
  let outcome: { value: T } | { error: unknown } | undefined;
  return () => {
    try {
      outcome ??= { value: compute() };
    } catch (error) {
      outcome = { error };
    }
    if ('error' in outcome) throw outcome.error;
    return outcome.value;
  };
}

export function gatherEvidence(
  structure: Structure,
  sources: Record<State, Source>,
  settings: FitSettings = {},
): Inquiry {
  const perState = <T>(compute: (state: State) => T): ((state: State) => T) => {
    const values = { healthy: once(() => compute('healthy')), current: once(() => compute('current')) };
    return (state) => values[state]();
  };
  const samples = perState((state) => wholeRecord(structure, sources[state], state));
  const identified = perState((state) => identify(structure, sources[state], state, settings));
  const calibration = once(() =>
    calibrateModel(
      structure,
      identified('healthy'),
      hasRecords(sources.healthy) ? longestOf(sources.healthy) : undefined,
    ),
  );
  const expander = once(() => createExpander(calibration().model));
  const pairing = once(() => {
    const found = pairModes(calibration(), identified('current'));
    const lowestHz = frequencyOf(found.pairs[0].healthy);
    for (const source of Object.values(sources).filter(hasRecords)) {
      const seconds = sum(source.map((record) => surveySpan(structure, record).seconds));
      const tooShort = checkSeconds(structure, seconds, lowestHz);
      if (tooShort) throw new NoAnswer(tooShort.obstacle, tooShort.reason);
    }
    return found;
  });
  const pairs = once(() =>
    pairing().pairs.map(({ healthy, current, modelMode }): ModePair => {
      return { healthy: expander()(healthy, modelMode), current: expander()(current, modelMode), modelMode };
    }),
  );
  const evidence: Evidence = { structure, settings, samples, identified, model: () => calibration().model, pairs };

  const perturbed = (about: State, trial: number): Evidence => {
    const random = createRandom(trial, about === 'healthy' ? 0 : 1);
    const moved = pairs().map((pair): ModePair => {
      const move = (mode: MeasuredMode, { logStd, shapeStd }: MeasuredMode): ExpandedMode => {
        const logValue = mode.logValue + logStd * random.normal();
        const shape = mode.shape.map((entry, s) => entry + shapeStd[s] * random.normal());
        return expander()({ ...mode, logValue, logStd, shape, shapeStd }, pair.modelMode);
      };
      return { ...pair, healthy: move(pair.healthy, pair.healthy), current: move(pair[about], pair.current) };
    });
    return { ...evidence, pairs: () => moved };
  };
  return { ...evidence, sources, calibration, pairing, perturbed };
}

function wholeRecord(structure: Structure, source: Source, state: State): Samples {
  if (!hasRecords(source))
    throw new NoAnswer('short', `The method works on samples, and the ${NAMES[state]} is a file of modes.`);
  const record = selectChannels(longestOf(source), channelsOf(structure));
  const fault = screenChannels(record, record.channels, inputChannelsOf(structure)).at(0);
  if (fault) throw new NoAnswer('sensor', `In the ${NAMES[state]}: ${fault.detail}`);
  return record;
}

function identify(structure: Structure, source: Source, state: State, { bandHz }: FitSettings): Identification {
  if (!hasRecords(source)) return source;
  const { rateHz } = longestOf(source);
  const records = source
    .filter((record) => record.rateHz === rateHz)
    .map((record) => selectChannels(record, channelsOf(structure)));
  const fault = records.flatMap((record) => surveySpan(structure, record).sensors).at(0);
  if (fault) throw new NoAnswer('sensor', `In the ${NAMES[state]}: ${fault.detail}`);
  return identifyModes(joinApart(records), { inputs: inputChannelsOf(structure), bandHz });
}

function longestOf(records: readonly Samples[]): Samples {
  return records.reduce((longest, record) => (durationSeconds(record) > durationSeconds(longest) ? record : longest));
}
