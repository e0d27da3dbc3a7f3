import { MODEL_ERROR } from '../../updating/constants.js';
import type { Cause } from '../causes/causes.js';
import { isFailure, type SensorFault } from '../result.js';
import { faultOf, type SensorChange } from '../sensors.js';
import type { Band } from '../settings.js';
import { findObstacle } from './adequacy.js';
import type { PowerBaseline } from './baseline.js';
import { estimate, noiseLevel, type Estimate } from './estimate.js';
import { readingsOf } from './readings.js';
import { chooseScale } from './scale.js';
import { findChangedChannel } from './sensor-checks.js';
import { weighCauses, type Weighing } from './weigh.js';
import { fitsWorse, inItsOwnBand, type Fitted } from './window-fit.js';

export interface Explanation extends Weighing {
  /** With every stiffness free, and whatever else the best hypothesis changes. */
  result: Estimate;
  faults: SensorFault[];
  doubt?: string;
  /** No cause brings the fit back to what it was in the baseline. */
  isUnexplained: boolean;
}

const MOST_ROUNDS = 3;

/** Weighs the causes at a fit, and fits again with those that win, until the two agree. */
export function explain(fitted: Fitted, baseline: PowerBaseline, band: Band): Explanation {
  const { healthy } = fitted;
  const { model } = healthy;
  const usual = chooseScale(model).free;
  const changed = findChangedChannel(fitted.result.stretches[0], baseline);
  const refit = (from: Estimate, values: Float64Array, others: readonly number[]): Estimate | undefined => {
    const trial = estimate(model, from.stretches, from.band, { values, free: [...usual, ...others] });
    return isFailure(trial) || findObstacle(trial) ? undefined : inItsOwnBand(healthy, trial, band);
  };

  // A gross fault drags the plain fit too far off to be weighed from there.
  let result = fitted.result;
  const column = model.equations.measured.find(({ channel }) => channel === changed?.channel);
  if (changed && column && fitsWorse(fitted, baseline)) {
    const values = healthy.values.slice();
    values[column.gain] /= changed.gain;
    values[column.delay] += changed.lateSeconds;
    const trial = refit({ ...result, band }, values, [column.gain, column.delay]);
    if (trial && (findObstacle(result) || noiseLevel(trial) < noiseLevel(result))) result = trial;
  }

  const weigh = (): Weighing => weighCauses(healthy, result, baseline, readingsOf(result, baseline));
  let weighing = weigh();
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const others = othersIn(weighing.tied[0].causes, weighing.candidates.masses.length);
    const { free } = result.fit.problem;
    if (free.length === usual.length + others.length && others.every((j) => free.includes(j))) break;
    const values = result.fit.values.map((value, j) =>
      usual.includes(j) || others.includes(j) ? value : healthy.values[j],
    );
    const next = others.length === 0 ? fitted.result : refit(result, values, others);
    if (!next) break;
    result = next;
    weighing = weigh();
  }

  const suspects = model.equations.measured.flatMap(({ channel, gain, delay }) => {
    if (!weighing.tied.every(({ causes }) => causes.some(({ kind, name }) => kind === 'sensor' && name === channel)))
      return [];
    const { values } = result.fit;
    const change: SensorChange = {
      gain: healthy.values[gain] / values[gain],
      lateSeconds: values[delay] - healthy.values[delay],
    };
    return faultOf(channel, change, result.band[1]) ?? [];
  });
  const isProven = ({ channel }: SensorFault): boolean => channel === changed?.channel;
  const unproven = suspects.find((suspect) => !isProven(suspect));
  const doubt =
    unproven &&
    `The model fits only with another gain or timing for channel "${unproven.channel}". The channels alone do not show that, so the model may be at fault.`;
  // A rough model's misfit swings with the shaking, so only a model that did fit can be seen to stop.
  const isUnexplained =
    !baseline.bandFollowsModes && result.misfit > MODEL_ERROR.unexplained * Math.max(1, baseline.misfit);
  return { ...weighing, result, faults: suspects.filter(isProven), doubt, isUnexplained };
}

/** The unknowns besides stiffness that some causes move. One mass stays held, to set the scale. */
function othersIn(causes: readonly Cause[], massCount: number): number[] {
  const entriesOf = (wanted: Cause['kind']): number[] => [
    ...new Set(
      causes.flatMap(({ kind, directions }) => (kind === wanted ? directions.flat().map(([entry]) => entry) : [])),
    ),
  ];
  return [...entriesOf('sensor'), ...entriesOf('mass').slice(0, massCount - 1)];
}
