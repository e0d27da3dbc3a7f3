import { endTime, sampleCount, type Samples } from '../../signal/samples.js';
import { channelsOf, inputChannelsOf, type Structure } from '../../structure/structure.js';
import { EXCITATION, MODEL_ERROR, POWER } from '../../updating/constants.js';
import {
  allowForModelError,
  allowForRivals,
  blameModel,
  describeContest,
  distrustHealth,
  largestOtherEffect,
  massesInQuestion,
} from '../causes/attribution.js';
import { estimateUnder } from '../causes/hypotheses.js';
import { describeChange, type Change, type Comparison } from '../comparison.js';
import { isFailure, type Failure, type SensorFault } from '../result.js';
import { screenChannels } from '../../sensors/screening.js';
import type { Band } from '../settings.js';
import { findObstacle } from './adequacy.js';
import { healthyModel, modelErrorOf, type PowerBaseline } from './baseline.js';
import { measureChanges } from './changes.js';
import { checkLength, type Estimate } from './estimate.js';
import { describeStretch, findSilence } from './excitation.js';
import { explain, type Explanation } from './explain.js';
import { readingsOf } from './readings.js';
import { chooseScale } from './scale.js';
import { findStrayChannel } from './sensor-checks.js';
import { fitsWorse, fitWindow, type Fitted } from './window-fit.js';

const UNTESTED =
  'The equations fit the baseline only roughly and no input is measured, so a load that they leave out may act. Use the method "ambient".';

/** Compares one window with the baseline. A faulty sensor is left out, and the members beside it are not judged. */
export function comparePower(structure: Structure, baseline: PowerBaseline, window: Samples): Comparison {
  const channels = channelsOf(structure);
  const sensors = screenChannels(window, channels, inputChannelsOf(structure));
  const unusable = (): string[] => sensors.map(({ channel }) => channel);
  const context = { startTime: window.startTime, endTime: endTime(window), sensors, notes: [] };
  const failed = (failure: Failure): Comparison => {
    const named: Failure =
      sensors.length > 0 ? { obstacle: 'sensor', reason: sensors.map(({ detail }) => detail).join(' ') } : failure;
    return { ...context, changes: [], failure: named };
  };
  const band: Band = [baseline.bandHz[0], Math.min(baseline.bandHz[1], EXCITATION.usableShareOfRate * window.rateHz)];
  const whole = healthyModel(structure, baseline);
  const tooShort = checkLength(
    whole.model,
    { rateHz: window.rateHz, seconds: sampleCount(window) / window.rateHz },
    band,
    chooseScale(whole.model).free.length,
  );
  if (tooShort) return { ...context, changes: [], failure: tooShort };
  const fitUsable = (): Fitted | Failure => {
    const stretch = describeStretch(
      window,
      channels.filter((channel) => !unusable().includes(channel)),
    );
    const healthy = sensors.length > 0 ? healthyModel(structure, baseline, unusable()) : whole;
    return findSilence(stretch) ?? fitWindow(healthy, baseline, stretch, band);
  };
  let fitted = fitUsable();
  const stray = isFailure(fitted) ? undefined : findStrayChannel(fitted, baseline, window);
  if (stray) sensors.push(stray);
  if (stray && stray.fault !== 'noisy') fitted = fitUsable();
  if (isFailure(fitted)) return failed(fitted);
  const changesIn = (own: Estimate): Change[] =>
    measureChanges(structure, baseline, readingsOf(own, baseline), exclusionsFor(structure, sensors));
  const plain = findObstacle(fitted.result) ? [] : changesIn(fitted.result);
  const explanation = fitsWorse(fitted, baseline) || plain.some(hasMoved) ? explain(fitted, baseline, band) : undefined;
  sensors.push(...(explanation?.faults ?? []).filter(({ channel }) => !unusable().includes(channel)));

  const result = explanation?.result ?? fitted.result;
  const obstacle = findObstacle(result);
  if (obstacle) return failed(obstacle);
  const changes = explanation ? changesIn(result) : plain;
  return {
    ...context,
    changes,
    ...(explanation && withRivals(structure, baseline, changes, explanation)),
    ...(isUntested(structure, baseline) && distrustHealth(UNTESTED)),
    misfit: result.misfit,
    bandHz: result.band,
    scale: chooseScale(fitted.healthy.model).description,
  };
}

/** With no measured input, only a fit down to the noise shows that no other load acts. */
function isUntested(structure: Structure, { bandFollowsModes, settings }: PowerBaseline): boolean {
  return bandFollowsModes && !settings.isolate && inputChannelsOf(structure).length === 0;
}

/** Where nothing has moved there is nothing to explain, which spares most windows the comparison of causes. */
function hasMoved({ kind, measurement }: Change): boolean {
  if (kind !== 'stiffness' || !measurement) return false;
  return Math.abs(measurement.severity) > Math.max(POWER.leastMove, POWER.moveSigmas * measurement.randomStd);
}

function withRivals(
  structure: Structure,
  baseline: PowerBaseline,
  changes: readonly Change[],
  explanation: Explanation,
): Pick<Comparison, 'changes' | 'doubt' | 'withheld' | 'explanation' | 'isUnexplained'> {
  const [{ groups }, modelError] = [baseline, modelErrorOf(baseline)];
  const { tied, candidates, evidence, distrust } = explanation;
  const contest = { tied, severityOf: (change: number): number => change, hasSlack: modelError > 0 };
  const entryOf = (name: string): number => structure.parameters.findIndex((own) => own.name === name);
  const members = changes.map((change) => {
    const group = change.includes && groups.find(({ names }) => names[0] === change.includes![0]);
    const { names, weights } = group ?? { names: [change.name], weights: [1] };
    return change.kind === 'stiffness'
      ? allowForRivals(
          change,
          names.map((name, i) => [entryOf(name), weights[i]]),
          contest,
        )
      : change;
  });
  const masses = massesInQuestion(contest, candidates.masses).map(
    ({
      mass: {
        entries: [entry],
      },
      hypothesis,
    }) => {
      const { value, std } = estimateUnder(evidence, hypothesis.causes, entry);
      const measurement = { severity: value, randomStd: std, systematicStd: 0, apparentLoss: 0, hiddenLoss: 0 };
      return allowForRivals(
        { ...describeChange(structure, [structure.parameters[entry]]), measurement },
        [[entry, 1]],
        contest,
      );
    },
  );
  return {
    changes: allowForModelError([...members, ...masses], modelError, largestOtherEffect(contest, candidates)),
    explanation: describeContest(contest),
    ...distrust,
    ...blameModel(
      contest,
      candidates.springs,
      distrust.withheld ? Math.max(modelError, MODEL_ERROR.least) : modelError,
    ),
  };
}

/** The parameters that act where a faulty sensor sits, each with the reason. */
function exclusionsFor(structure: Structure, faults: readonly SensorFault[]): Map<string, string> {
  return new Map(
    faults.flatMap(({ channel, fault }) => {
      const places =
        structure.sensors.find((sensor) => sensor.channel === channel)?.reads ??
        structure.loads.find((load) => load.channel === channel)!.acts;
      const beside = structure.parameters.filter(({ matrix }) =>
        places.some(({ coordinate }) => matrix.columns.includes(coordinate)),
      );
      return beside.map(({ name }): [string, string] => [name, `channel "${channel}" is faulty (${fault})`]);
    }),
  );
}
