// A building that is shaken through its base obeys the Power Method's equations from the second storey up, whether or
// not the base is measured. They are much sharper than modes, but wind or people on the floors break them.
import { z } from 'zod';
import {
  durationSeconds,
  endTime,
  lastSeconds,
  sampleCount,
  sliceSamples,
  type Samples,
} from '../../signal/samples.js';
import type { Structure } from '../../structure/structure.js';
import { ADEQUACY, MODEL_ERROR } from '../../updating/constants.js';
import { totalStd, type Change, type Comparison } from '../comparison.js';
import type { Baseline, OnlineMethod } from '../method.js';
import { poolComparisons } from '../pooling.js';
import { powerBaselineSchema, type PowerBaseline } from '../power/baseline.js';
import { learnPowerBaseline } from '../power/learn.js';
import { powerMethod } from '../power/method.js';
import { isFailure, type Failure } from '../result.js';
import type { FitSettings } from '../settings.js';
import { isShearBuilding } from '../driven.js';
import { readModalBaseline } from './baseline.js';
import { learnModalBaseline } from './learn.js';
import { modalMethod } from './method.js';

export const COMBINED = 'modal+power';

const combinedBaselineSchema = z.object({
  method: z.literal(COMBINED),
  version: z.literal(1),
  modal: z.unknown(),
  power: powerBaselineSchema,
});

/** The Power Method needs no more than this of a baseline or of a window. */
const POWER_SECONDS = 120;
/** Finding that it does not hold takes far longer than finding that it does, so a short stretch is tried first. */
const TRIAL_SECONDS = 10;
const TRIAL_MISFIT = 2 * ADEQUACY.chanceMisfit;

/** For a structure with no measured input. The baseline decides between `modal`, `power` and both, and says which. */
export const ambientMethod: OnlineMethod = {
  name: 'ambient',
  lacks: (structure, settings) => modalMethod.lacks(structure, settings),
  screen: (structure, samples) => modalMethod.screen(structure, samples),
  learn,
  compare(structure, baseline, window) {
    if (baseline.method === powerMethod.name) return powerMethod.compare(structure, baseline, window);
    if (baseline.method === modalMethod.name) return modalMethod.compare(structure, baseline, window);
    const { modal, power } = combinedBaselineSchema.parse(baseline);
    return combine(
      modalMethod.compare(structure, readModalBaseline(structure, modal), window),
      compareByPower(structure, power, window),
    );
  },
};

function learn(structure: Structure, records: readonly Samples[], settings: FitSettings): Baseline | Failure {
  const modal = learnModalBaseline(structure, records, settings);
  const isRough = !isFailure(modal) && (modal.modelError > MODEL_ERROR.rough || !isShearBuilding(modal));
  const power = isRough ? undefined : learnIfItHolds(structure, records, settings);
  if (!power) return modal;
  if (isFailure(modal)) return { ...power, notes: [...power.notes, `The modes could not be used. ${modal.reason}`] };
  const note = "No unmeasured load breaks the Power Method's equations, so it judges the members that it can see.";
  const { seconds, windowSeconds, notes } = modal;
  const both = { method: COMBINED, version: 1, seconds, windowSeconds, notes: [...notes, note], modal, power };
  return both;
}

function learnIfItHolds(
  structure: Structure,
  records: readonly Samples[],
  settings: FitSettings,
): PowerBaseline | undefined {
  if (powerMethod.lacks(structure, settings) !== undefined) return undefined;
  const longest = records.toSorted((a, b) => durationSeconds(b) - durationSeconds(a)).slice(0, 3);
  const trial = learnPowerBaseline(structure, [lastSeconds(longest[0], TRIAL_SECONDS)], settings);
  if (isFailure(trial) ? trial.obstacle === 'misfit' : trial.misfit > TRIAL_MISFIT) return undefined;
  const parts = longest.map((record) => lastSeconds(record, POWER_SECONDS / longest.length));
  const baseline = learnPowerBaseline(structure, parts, settings);
  return !isFailure(baseline) && holds(baseline) ? baseline : undefined;
}

function holds({ bandFollowsModes, misfit }: PowerBaseline): boolean {
  return !bandFollowsModes && misfit < ADEQUACY.chanceMisfit;
}

/** Undefined where the equations no longer hold, as when the wind has risen. */
function compareByPower(structure: Structure, baseline: PowerBaseline, window: Samples): Comparison | undefined {
  const recent = lastSeconds(window, Math.max(POWER_SECONDS, baseline.windowSeconds));
  const count = Math.max(1, Math.floor(durationSeconds(recent) / baseline.windowSeconds));
  const length = Math.floor(sampleCount(recent) / count);
  const pooled = poolComparisons(
    Array.from({ length: count }, (_, i) =>
      powerMethod.compare(structure, baseline, sliceSamples(recent, i * length, (i + 1) * length)),
    ),
  );
  if (pooled.failure || (pooled.misfit ?? 1) >= ADEQUACY.chanceMisfit * Math.max(1, baseline.misfit)) return undefined;
  return { ...pooled, startTime: window.startTime, endTime: endTime(window) };
}

/** Each member takes the sharper of its two measurements. */
function combine(modal: Comparison, power: Comparison | undefined): Comparison {
  if (!power) return { ...modal, notes: [...modal.notes, 'The Power Method does not fit here, so only modes count.'] };
  if (modal.failure)
    return { ...power, notes: [...power.notes, `The modes could not be used. ${modal.failure.reason}`] };
  const width = ({ measurement: own }: Change): number =>
    own ? totalStd(own) + (own.apparentLoss + own.hiddenLoss) / 2 : Infinity;
  const changes = modal.changes.map((change) => {
    const other = power.changes.find(({ name }) => name === change.name);
    return other && width(other) < width(change) ? other : change;
  });
  const isNew = ({ channel }: { channel: string }): boolean => modal.sensors.every((own) => own.channel !== channel);
  return {
    ...modal,
    changes,
    doubt: modal.doubt ?? power.doubt,
    sensors: [...modal.sensors, ...power.sensors.filter(isNew)],
  };
}
