// Errors-in-variables fit of the equations of motion in the frequency domain: the Power Method of Li, Keating and
// Stubbs (Caltrans CA15-2107, 2016) with the virtual velocity e^(−iωt), weighted for maximum likelihood. It minimises
// equation (2) of docs/estimator.md.
import { sum } from '../statistics.js';
import { approach } from './approach.js';
import { channelPowers, transientCount, type Segment } from './equations.js';
import {
  accept,
  levenbergMarquardtStep,
  meanCost,
  NEAR,
  priorCost,
  type Accepted,
  type FitProblem,
  type State,
} from './steps.js';
import { sweep, type Stage, type NormalEquations } from './sweep.js';

export interface Fit {
  problem: FitProblem;
  values: Float64Array;
  segments: readonly Segment[];
  converged: boolean;
  /** With details, if the last sweep was asked for them. Its step was too short to change them. */
  sums?: readonly NormalEquations[];
}

const MAX_ROUNDS = 40;
/** A step that lowers the cost by less than this moves no parameter by more than a tenth of its standard deviation. */
const SETTLED_COST = 0.005;
const SETTLED_NOISE = 0.05;
const MOST_FAR_ROUNDS = 8;
const TRANSIENTS_OFF = 1.03;
/** Along a curved valley that the data hardly see, steps stay short. They end when so many rounds gain so little. */
const STALL_ROUNDS = 6;
const STALL_COST = 1;
const LEAST_DAMPING = 1e-4;
const ROUND_OFF = 1e-10;

export function fitEquations(problem: FitProblem): Fit {
  const { equations, start, free, warmUp } = problem;
  const powers = problem.segments.map(channelPowers);
  let state: State = {
    values: start.slice(),
    segments: problem.segments.map((spectra, i) => ({
      spectra,
      transient: new Float64Array(transientCount(equations)),
      noiseStd: problem.noiseStd ? Float64Array.from(problem.noiseStd) : powers[i].map(Math.sqrt),
    })),
  };
  const sweepAll = (stage: Stage, withDetails = false): NormalEquations[] =>
    state.segments.map((segment) => sweep(problem, segment, state.values, stage, { withDetails }));

  let warm: NormalEquations[] | undefined;
  for (const stage of warmUp) {
    warm = sweepAll(stage);
    state = levenbergMarquardtStep(problem, state, warm, stage === 'uniform' ? 0 : meanCost(state, warm), 0).state;
  }
  // With every motion measured and the noise roughly known, the curvature stays much as it is.
  const mayApproach = equations.hiddenCount === 0 && problem.noiseStd && problem.maxRounds === undefined;
  const near = mayApproach && warm ? approach(problem, state, warm, powers) : undefined;
  state = near ?? state;
  // The transient polynomials must fit before the residual says anything about the noise or the hidden motion.
  const sweepWithFittingTransients = (isFirst: boolean): NormalEquations[] => {
    const sums = sweepAll('likelihood', near !== undefined);
    const mayBeOff = isFirst || equations.hiddenCount > 0;
    if (!mayBeOff || sums.every(({ cost, leastCost }) => cost < TRANSIENTS_OFF * leastCost)) return sums;
    state = levenbergMarquardtStep(problem, state, sums, 0, Infinity).state;
    return sweepAll('likelihood');
  };

  let accepted: Accepted | undefined;
  let damping = 0;
  let isNear = near !== undefined;
  const gains: number[] = [];
  for (let round = 0; round < (problem.maxRounds ?? MAX_ROUNDS); round++) {
    const sums = sweepWithFittingTransients(round === 0);
    const cost = sum(sums.map((own) => own.leastCost)) + priorCost(problem, state.values);
    if (accepted && isNear) gains.push(Math.max(0, accepted.leastCost - cost) || 0);
    if (!accepted || cost <= Math.max(accepted.mostCost, accepted.leastCost) + SETTLED_COST) {
      damping = damping > LEAST_DAMPING ? damping / 10 : 0;
      accepted = accept(problem, state, sums, powers, isNear);
    } else {
      damping = Math.max(LEAST_DAMPING, damping * 10);
    }
    const before = accepted.state;
    const isNoiseSettled = isNear && accepted.noiseChange < SETTLED_NOISE;
    const isStalled = gains.length >= STALL_ROUNDS && sum(gains.slice(-STALL_ROUNDS)) < STALL_COST;
    if (isStalled && isNoiseSettled) return { problem, ...before, converged: true };

    const step = levenbergMarquardtStep(problem, before, accepted.sums, 1, damping);
    state = step.state;
    const isExact =
      round > 0 && free.every((j) => Math.abs(state.values[j] - before.values[j]) <= ROUND_OFF * problem.priorStd[j]);
    const isSettled = isNoiseSettled && step.gain < SETTLED_COST * powers.length;
    if (damping <= LEAST_DAMPING && (isSettled || isExact))
      return {
        problem,
        ...state,
        converged: true,
        sums: isSettled && accepted.sums[0].details ? accepted.sums : undefined,
      };
    isNear ||= step.gain < NEAR * accepted.mostCost || round >= MOST_FAR_ROUNDS;
  }
  return { problem, ...(accepted?.state ?? state), converged: false };
}
