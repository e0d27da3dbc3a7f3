import { InputError } from '../../input/errors.js';
import { endTime, sampleCount, sliceSamples, type Samples } from '../../signal/samples.js';
import { inputChannelsOf, type Structure } from '../../structure/structure.js';
import { describeChange, totalStd, type Change, type Comparison } from '../comparison.js';
import { comparePublished } from '../published/published.js';
import { isFailure, type Failure } from '../result.js';
import { screenChannels } from '../../sensors/screening.js';
import type { FitSettings } from '../settings.js';
import { findObstacle, isAdequate, isExact } from './adequacy.js';
import { calibrate } from './calibration.js';
import { better } from './cold-start.js';
import { residualCount } from '../../numerics/errors-in-variables/equations.js';
import { ADEQUACY } from '../../updating/constants.js';
import { errorOf, estimate, randomStd, type Estimate, type Gradient } from './estimate.js';
import { describeStretch } from './excitation.js';
import { checkSize } from './method.js';
import { estimable } from './model.js';
import { inSecondTest, pairedModels } from './paired-model.js';
import { parameterValue } from './readings.js';
import { chooseScale } from './scale.js';

const SEGMENT_SAMPLES = 8192;
const MOST_SEGMENTS = 8;

/** The paired form: two tests of equal length under one load, which need not be measured. */
export function comparePaired(
  structure: Structure,
  healthy: Samples,
  current: Samples,
  settings: FitSettings,
): Comparison {
  const channels = structure.sensors.map(({ channel }) => channel);
  const models = pairedModels(structure, settings).filter(({ equations }) => residualCount(equations) > 0);
  const lack =
    models.length === 0 ? 'it needs a sensor wherever the load acts and at the nodes beside.' : checkSize(models[0]);
  if (lack) throw new InputError(`--same-load does not suit ${structure.name}: ${lack}`);

  const sensors = [current, healthy].flatMap((test) => screenChannels(test, channels, inputChannelsOf(structure)));
  const used = Math.min(sampleCount(current), SEGMENT_SAMPLES * MOST_SEGMENTS);
  const notes = used < sampleCount(current) ? [`The first ${used} samples of each test were used.`] : [];
  const context = { startTime: current.startTime, endTime: endTime(sliceSamples(current, 0, used)), sensors, notes };
  if (sensors.length > 0)
    return { ...context, changes: [], failure: { obstacle: 'sensor', reason: sensors[0].detail } };

  const both: Samples = {
    ...current,
    channels: [...healthy.channels, ...current.channels.map(inSecondTest)],
    data: [...healthy.data, ...current.data],
  };
  const count = Math.ceil(used / SEGMENT_SAMPLES);
  const length = Math.floor(used / count);
  const stretches = Array.from({ length: count }, (_, i) =>
    describeStretch(sliceSamples(both, i * length, (i + 1) * length), [...channels, ...channels.map(inSecondTest)]),
  );
  let result: Estimate | Failure | undefined;
  for (const model of models) {
    const found = calibrate(model, stretches);
    result = result ? better(result, found) : found;
    if (!isFailure(result) && isAdequate(result)) break;
  }
  const fromRest = isFailure(result!) || isExact(result!) ? changesFromRest(structure, healthy, current, settings) : [];
  if (isFailure(result!)) {
    const isSolved = fromRest.length > 0 && fromRest.every((change) => errorIn(change) < ADEQUACY.solvedFromRest);
    return isSolved ? { ...context, changes: fromRest } : { ...context, changes: [], failure: result };
  }
  const best = holdingGivenMasses(result!);
  const changes = changesOf(best).map((change) => {
    const other = fromRest.find(({ name }) => name === change.name);
    return other && errorIn(other) < errorIn(change) ? other : change;
  });
  return { ...context, changes, misfit: best.misfit, bandHz: best.band, scale: chooseScale(best.model).description };
}

/**
 * A load or a mode much slower than the record looks like the window's ends, so the frequencies cannot show it. Clean
 * tests that start from rest still do, by the report's own integration, whose residual bounds its error.
 */
function changesFromRest(structure: Structure, healthy: Samples, current: Samples, settings: FitSettings): Change[] {
  try {
    return comparePublished(structure, healthy, current, { ...settings, bandHz: undefined }, true).changes;
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function errorIn({ measurement }: Change): number {
  return measurement ? totalStd(measurement) : Infinity;
}

/** The fit needs no healthy mass but the first. Where it bears out the others as given, holding them makes it surer. */
function holdingGivenMasses(result: Estimate): Estimate {
  const { model, fit, stretches, band } = result;
  const masses = estimable(model, 'mass').filter((j) => j < model.unknowns.length / 2 && fit.problem.free.includes(j));
  const agrees = (j: number): boolean =>
    Math.abs(fit.values[j] - model.unknowns[j].nominal) < ADEQUACY.agreementSigmas * errorOf(result, j);
  if (masses.length === 0 || isExact(result) || !masses.every(agrees)) return result;
  const values = fit.values.map((value, j) => (masses.includes(j) ? model.unknowns[j].nominal : value));
  const held = estimate(model, stretches, band, { values, free: fit.problem.free.filter((j) => !masses.includes(j)) });
  return isFailure(held) || findObstacle(held) ? result : held;
}

function changesOf(result: Estimate): Change[] {
  const { model, fit, hiddenVariance } = result;
  const second = model.unknowns.length / 2;
  const scaled = (gradient: Gradient, factor: number): Gradient =>
    gradient.map(([unknown, weight]) => [unknown, weight * factor]);
  return model.structure.parameters.flatMap((parameter, j): Change[] => {
    if (!fit.problem.free.includes(j + second)) return [];
    const { multiplies } = parameter;
    const before = parameterValue(fit.values, j, multiplies);
    const after = parameterValue(fit.values, j + second, multiplies === undefined ? undefined : multiplies + second);
    const change = describeChange(model.structure, [parameter]);
    const isAbsent = parameter.value === 0 || !(before.value > 2 * randomStd(result, before.gradient));
    if (isAbsent) return [{ ...change, reason: 'the first test does not show its healthy value' }];
    const ratio = after.value / before.value;
    const std = randomStd(result, [
      ...scaled(after.gradient, 1 / before.value),
      ...scaled(before.gradient, -ratio / before.value),
    ]);
    const systematicStd = std * Math.sqrt(hiddenVariance);
    return [
      {
        ...change,
        measurement: { severity: ratio - 1, randomStd: std, systematicStd, apparentLoss: 0, hiddenLoss: 0 },
      },
    ];
  });
}
