import { channelPowers } from '../../numerics/errors-in-variables/equations.js';
import { sum } from '../../numerics/statistics.js';
import { MODEL_ERROR, POWER } from '../../updating/constants.js';
import { distrustAll, distrustHealth, type Distrust } from '../causes/attribution.js';
import type { Cause } from '../causes/causes.js';
import { needsSensor } from '../causes/hypotheses.js';
import { isFailure, type SensorFault } from '../result.js';
import { faultOf, type SensorChange } from '../../sensors/gain.js';
import type { Band } from '../settings.js';
import { findObstacle, freeSprings, isAdequate } from './adequacy.js';
import { noiseOf, type PowerBaseline } from './baseline.js';
import { estimate, fitModel, noiseLevel, type Estimate } from './estimate.js';
import { readingsOf } from './readings.js';
import { chooseScale } from './scale.js';
import { findChangedChannel } from './sensor-checks.js';
import { weighCauses, type Weighing } from './weigh.js';
import { fitsWorse, inItsOwnBand, type Fitted } from './window-fit.js';

export interface Explanation extends Weighing {
  /** With every stiffness free, and whatever else the best hypothesis changes. */
  result: Estimate;
  faults: SensorFault[];
  distrust: Distrust;
}

const MOST_ROUNDS = 3;
const MOST_SUSPECTS = 2;

/** Weighs the causes at a fit, and fits again with those that win, until the two agree. */
export function explain(fitted: Fitted, baseline: PowerBaseline, band: Band): Explanation {
  const { healthy } = fitted;
  const { model } = healthy;
  const usual = chooseScale(model).free;
  const refit = (from: Estimate, values: Float64Array, others: readonly number[]): Estimate | undefined => {
    const trial = estimate(model, from.stretches, from.band, { values, free: [...usual, ...others] });
    return isFailure(trial) || findObstacle(trial) ? undefined : inItsOwnBand(healthy, trial, band);
  };

  // A gross fault drags the plain fit too far off to be weighed from there.
  const isFar = freeSprings(fitted.result).some(
    (j) => Math.abs(fitted.result.fit.values[j] / healthy.values[j] - 1) > POWER.farMove,
  );
  const starts =
    fitsWorse(fitted, baseline) || (isFar && (baseline.bandFollowsModes || !isAdequate(fitted.result)))
      ? suspectSensors(fitted, baseline, band)
      : [];
  let result =
    starts
      .flatMap(({ values, free }) => refit({ ...fitted.result, band }, values, free) ?? [])
      .sort((a, b) => noiseLevel(a) - noiseLevel(b))
      .at(0) ?? fitted.result;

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
    if (!needsSensor(weighing.tied, channel)) return [];
    const { values } = result.fit;
    const change: SensorChange = {
      gain: healthy.values[gain] / values[gain],
      lateSeconds: values[delay] - healthy.values[delay],
    };
    return faultOf(channel, change, result.band[1]) ?? [];
  });
  const changed = suspects.length > 0 ? findChangedChannel(result.stretches[0], baseline) : undefined;
  const isProven = ({ channel }: SensorFault): boolean => channel === changed?.channel;
  const unproven = suspects.find((suspect) => !isProven(suspect));
  const doubt =
    unproven &&
    `The model fits only with another gain or timing for channel "${unproven.channel}". The channels alone do not show that, so the model may be at fault.`;
  return {
    ...weighing,
    result,
    faults: suspects.filter(isProven),
    distrust: findMisfit(result, baseline) ?? (doubt ? { doubt } : {}),
  };
}

/** Where no cause brings the fit back to what it was in the baseline. */
function findMisfit(result: Estimate, baseline: PowerBaseline): Distrust | undefined {
  const growths = result.model.equations.measured.map(
    ({ channel }, c) => result.fit.segments[0].noiseStd[c] / noiseOf(baseline, channel).fitted,
  );
  const doubt =
    'The record no longer obeys the model that fitted the baseline. The structure may have cracked or yielded, or another load acts.';
  if (noiseLevel(result) > POWER.mostUnexplained && Math.max(...growths) ** 2 > MODEL_ERROR.unexplained)
    return { ...distrustAll(doubt), isUnexplained: true };
  // A rough model's misfit swings with the shaking, so only a model that did fit can be seen to stop.
  return !baseline.bandFollowsModes && result.misfit > MODEL_ERROR.unexplained * Math.max(1, baseline.misfit)
    ? { ...distrustHealth(doubt), isUnexplained: true }
    : undefined;
}

/** The sensors whose gain and timing alone, with the structure healthy, leave least unexplained. */
function suspectSensors(
  { healthy, result }: Fitted,
  baseline: PowerBaseline,
  band: Band,
): { values: Float64Array; free: number[] }[] {
  const { model, stretches } = result;
  const noiseStd = model.equations.measured.map(({ channel }) => noiseOf(baseline, channel).fitted);
  return model.equations.measured
    .map(({ gain, delay }) => {
      // The equations are linear in a gain, so weighted least squares finds it from anywhere, even across zero.
      const start = {
        values: healthy.values,
        free: [gain],
        noiseStd,
        warmUp: ['weighted', 'weighted'],
        maxRounds: 0,
      } as const;
      const rescaled = fitModel(model, stretches, band, start).values;
      const free = [gain, delay];
      const { values, segments } = fitModel(model, stretches, band, { ...start, values: rescaled, free, maxRounds: 3 });
      const powers = channelPowers(segments[0].spectra);
      return { values, free, left: sum(segments[0].noiseStd.map((std, c) => std ** 2 / powers[c])) };
    })
    .filter(({ left }) => Number.isFinite(left))
    .sort((a, b) => a.left - b.left)
    .slice(0, MOST_SUSPECTS);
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
