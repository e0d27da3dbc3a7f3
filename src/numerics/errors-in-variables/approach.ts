import { standardDeviation } from '../statistics.js';
import { accept, levenbergMarquardtStep, NEAR, type FitProblem, type State } from './steps.js';
import { sweep, type NormalEquations } from './sweep.js';

const MOST_ROUNDS = 6;
/** Each step must gain this many times less than the one before. */
const LEAST_SPEED = 2;
/** Beyond this change between the channels' noise, the curvature no longer holds. */
const MOST_NOISE_CHANGE = 0.2;
/** After a step with less than this gain and this change of the noise, the next should be the last. */
const ARRIVED = { gain: 0.01, noiseChange: 0.05 };

/**
 * Cheap steps that keep the curvature of the `earlier` sums, for as long as they close in fast on the best fit. Only a
 * full sweep can say that it has been reached. Undefined if the start is not near it.
 */
export function approach(
  problem: FitProblem,
  from: State,
  earlier: readonly NormalEquations[],
  powers: readonly Float64Array[],
): State | undefined {
  let [state, lastGain] = [from, Infinity];
  let checked: State | undefined;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { segments, values } = state;
    const sums = segments.map((own, i) => sweep(problem, own, values, 'likelihood', { kept: earlier[i].curvature }));
    const accepted = accept(problem, state, sums, powers, true);
    const step = levenbergMarquardtStep(problem, accepted.state, accepted.sums, 1, 0);
    const gain = step.gain + accepted.mostCost - accepted.leastCost;
    if (!(gain < NEAR * accepted.mostCost && gain < lastGain / LEAST_SPEED)) return checked;
    [checked, state] = [accepted.state, step.state];
    const isArrived = gain < ARRIVED.gain && accepted.noiseChange < ARRIVED.noiseChange;
    if (isArrived || spreadOfNoise(from, state) > MOST_NOISE_CHANGE) break;
    // New noise levels move the best fit, which this gain has not seen.
    lastGain = accepted.noiseChange < ARRIVED.noiseChange ? gain : Infinity;
  }
  return state;
}

/** The standard deviation, over the channels, of the change in the logarithm of the noise's variance. */
function spreadOfNoise(before: State, after: State): number {
  const spreads = before.segments.map(({ noiseStd }, i) =>
    standardDeviation(noiseStd.map((std, c) => 2 * Math.log(after.segments[i].noiseStd[c] / std))),
  );
  return Math.max(...spreads);
}
