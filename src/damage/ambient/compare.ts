import { mean, median } from '../../numerics/statistics.js';
import { endTime, type Samples } from '../../signal/samples.js';
import { partOf, seesTwist } from '../../structure/fishbone.js';
import { inputChannelsOf, type Structure } from '../../structure/structure.js';
import { CAUSES, MODEL_ERROR, MODES } from '../../updating/constants.js';
import { atOutputs, frequencyOf, type MeasuredMode } from '../../updating/measured-mode.js';
import { buildModalModel } from '../../updating/model-modes.js';
import {
  allowForModelError,
  allowForRivals,
  blameModel,
  describeContest,
  distrustAll,
  distrustHealth,
  largestOtherEffect,
  type Distrust,
  massesInQuestion,
  UNFIT_MODEL,
} from '../causes/attribution.js';
import type { Candidate, Cause } from '../causes/causes.js';
import { effectOn, estimateUnder, needsSensor, type Hypothesis } from '../causes/hypotheses.js';
import { describeChange, type Change, type Comparison } from '../comparison.js';
import type { Failure } from '../result.js';
import { healthyProblem, type ModalBaseline } from './baseline.js';
import { findUnexplainedFall } from './falls.js';
import type { Matched } from './matching.js';
import { checkSeconds, decadesOutside, measureModes, widenedIfShort } from '../../change/measure.js';
import { findSuspectSensor } from '../../sensors/suspect.js';
import { levelsOf, surveySpan, withoutStretches } from '../../sensors/survey.js';
import { explainModes } from './weigh.js';

type Findings = Pick<Comparison, 'changes' | 'misfit' | 'doubt' | 'withheld' | 'explanation'> & { tied: Hypothesis[] };

/** Finds what turned the baseline's modes into this window's. */
export function compareModal(structure: Structure, baseline: ModalBaseline, window: Samples): Comparison {
  const { samples, decades, notes } = withoutEvents(structure, baseline, window);
  const { sensors, seconds } = surveySpan(structure, samples);
  const context = { startTime: window.startTime, endTime: endTime(window), sensors, notes };
  const failed = (failure: Failure): Comparison => ({ ...context, changes: [], failure });
  const lowest = baseline.modes.find(({ modelMode }) => modelMode !== undefined)!;
  const tooShort = checkSeconds(structure, seconds, frequencyOf(lowest));
  if (tooShort) return failed(tooShort);
  const unusable = (): string[] => [...baseline.unusable, ...sensors.map(({ channel }) => channel)];
  const channels = buildModalModel(structure).outputs.map(({ channel }) => channel);
  const isLost = (channel: string): boolean => unusable().includes(channel);
  if (channels.every(isLost) || inputChannelsOf(structure).some(isLost))
    return failed({ obstacle: 'sensor', reason: sensors[0]?.detail ?? 'An input was faulty in the baseline.' });

  const current = measureModes(structure, samples, unusable(), baseline.searchBandHz).map((mode) =>
    widenedIfShort(structure, mode, seconds),
  );
  if (current.length === 0)
    return failed({
      obstacle: 'quiet',
      reason: "The record is too quiet: no mode stands out from the sensors' noise.",
    });
  const suspect = findSuspectSensor(
    baseline.modes,
    current,
    channels,
    [...channels.keys()].filter((s) => !isLost(channels[s])),
  );
  if (suspect?.isGross) sensors.push(suspect.fault);
  const compared = compareModes(structure, baseline, current, unusable(), decades);
  if (compared) {
    const { tied, ...findings } = compared;
    if (suspect && !suspect.isGross && needsSensor(tied, suspect.fault.channel)) sensors.push(suspect.fault);
    return { ...context, ...findings, bandHz: baseline.bandHz, scale: 'the masses are held' };
  }
  const reason = `None of the record's modes is one of the baseline's. The structure may have changed greatly, or the channels are mixed up.`;
  return failed({ obstacle: 'misfit', reason });
}

/** Leaves out a burst of strong shaking, and says how far the rest lies outside the baseline's amplitudes. */
function withoutEvents(
  structure: Structure,
  { amplitudes }: ModalBaseline,
  window: Samples,
): { samples: Samples; decades: number; notes: string[] } {
  const levels = levelsOf(buildModalModel(structure), window);
  const usual = median(levels.filter(Number.isFinite)) || 0;
  // Where the input is measured, strong shaking is the very thing to look at.
  const isLoud = levels.map(
    (level) => inputChannelsOf(structure).length === 0 && level > MODES.loud * Math.max(amplitudes[1], usual),
  );
  return {
    samples: withoutStretches(window, isLoud),
    decades: decadesOutside(Math.max(0, ...levels.filter((level, i) => !isLoud[i] && level > 0)), amplitudes),
    notes: isLoud.includes(true) ? ['Shaking far stronger than in the baseline was left out.'] : [],
  };
}

function compareModes(
  structure: Structure,
  baseline: ModalBaseline,
  measured: readonly MeasuredMode[],
  unusable: readonly string[],
  decades: number,
): Findings | undefined {
  const { modelError, commonScatter } = baseline;
  const { used, ...healthy } = healthyProblem(structure, baseline, unusable);
  const current = measured.map((mode) => atOutputs(mode, used));
  const unmodelled = baseline.modes
    .filter(({ modelMode }) => modelMode === undefined)
    .map((mode) => atOutputs(mode, used));
  const scatters = baseline.modes.flatMap(({ modelMode, scatter }) => (modelMode === undefined ? [] : [scatter]));
  const matched = explainModes(healthy, { current, unmodelled, scatters, modelError }, decades);
  if (!matched) return undefined;

  const { tied, evidence, candidates, causes } = matched;
  const contest = { tied, severityOf: Math.expm1 };
  const randomShare = shareOfRecord(matched, current);
  const changeOf = ({ entries: [entry] }: Candidate, under: readonly Cause[]): Change => {
    const identity = describeChange(healthy.model.structure, [healthy.model.structure.parameters[entry]]);
    const { value, std } = estimateUnder(evidence, under, entry);
    if (std > Math.max(CAUSES.unseenShare * CAUSES.stiffness, Math.abs(value) / 2))
      return { ...identity, reason: 'the sensors and these modes do not show it' };
    // Scaling by less than 1 would make a member that the modes hardly show look surely lost.
    const scale = Math.exp(Math.max(value, value / 2));
    const [randomStd, systematicStd] = [
      std * Math.sqrt(randomShare),
      Math.hypot(std * Math.sqrt(1 - randomShare), commonScatter),
    ].map((own) => scale * own);
    // A loss at one side of a storey is larger than the sway modes feel it, by up to the eccentricity that it leaves.
    const eccentricity =
      baseline.form?.twists && !seesTwist(structure)
        ? partOf(healthy.model.structure, 'eccentricity').at(entry)
        : undefined;
    const hiddenLoss = eccentricity === undefined ? 0 : Math.abs(effectOn(tied[0], eccentricity, () => true));
    const measurement = { severity: Math.expm1(value), randomStd, systematicStd, apparentLoss: 0, hiddenLoss };
    return allowForRivals({ ...identity, measurement }, [[entry, 1]], contest);
  };
  // A building's beams and foundation are rivals of its storeys, and are reported only where they win.
  const isReported = ({ name }: Candidate): boolean =>
    structure.parameters.some((own) => own.name === name) || tied[0].causes.some((cause) => cause.name === name);
  const springs = candidates.springs.filter(isReported).map((spring) => {
    const [own, common] = [spring.name, undefined].map((wanted) =>
      causes.find(({ kind, name }) => kind === 'stiffness' && name === wanted),
    );
    const isNamed = tied[0].causes.some(({ kind, name }) => kind === 'stiffness' && name === spring.name);
    return changeOf(spring, [...tied[0].causes, ...(isNamed ? [] : [own ?? [], common ?? []].flat())]);
  });
  const masses = massesInQuestion(contest, candidates.masses).map(({ mass, hypothesis }) =>
    changeOf(mass, hypothesis.causes),
  );
  const fall = findUnexplainedFall(baseline, matched, measured);
  // No sensor can move a frequency.
  const blamesSensor = tied[0].causes.some(({ kind }) => kind === 'sensor');
  const best = describeContest(contest);
  const advice = modelError >= MODEL_ERROR.unfit ? UNFIT_MODEL : blamesSensor ? '' : (best ?? '');
  return {
    changes: allowForModelError(
      [...springs, ...masses],
      modelError,
      Math.max(matched.unevenness, largestOtherEffect(contest, candidates)),
    ),
    tied,
    misfit: matched.misfit,
    explanation: best,
    ...(fall !== undefined && distrustHealth(`${fall} ${advice}`.trim())),
    ...doubtAbout(matched, current.length - unmodelled.length),
    ...blameModel(contest, candidates.springs, modelError),
  };
}

/** The share of a change's variance that comes from this record, and so averages out over records. */
function shareOfRecord({ problem, places }: Matched, current: readonly MeasuredMode[]): number {
  return mean(
    places.flatMap((place, m) =>
      place === undefined ? [] : [(current[place].logStd / problem.modes[m].current!.logStd) ** 2],
    ),
  );
}

function doubtAbout({ places, misfit }: Matched, foundCount: number): Distrust | undefined {
  const count = places.filter((place) => place !== undefined).length;
  if (2 * count < Math.min(places.length, foundCount))
    return distrustAll(
      `Only ${count} of the baseline's ${places.length} modes were found again, and others have appeared.`,
    );
  if (misfit <= MODEL_ERROR.unexplained) return undefined;
  return distrustHealth('The modes have changed in a way that the model cannot explain. A support may have changed.');
}
