import { Cholesky } from '../cholesky.js';
import { inner } from '../dense/products.js';
import { sum } from '../statistics.js';
import { transientCount, residualCount, type Equations, type Segment, type Spectra } from './equations.js';
import { reviseNoise } from './noise.js';
import type { Stage, NormalEquations } from './sweep.js';

export interface FitProblem {
  equations: Equations;
  /** Stretches that share the parameters. Each has its own ends and its own noise. */
  segments: readonly Spectra[];
  /** Every parameter's starting value, which is also the centre of its prior. */
  start: Float64Array;
  free: readonly number[];
  /** A weak prior for every parameter, which keeps those that the data cannot see from wandering. */
  priorStd: Float64Array;
  /** The stages to pass through before the likelihood is climbed. */
  warmUp: readonly Stage[];
  /** Each channel's noise, up to a common factor, where it is roughly known. */
  noiseStd?: ArrayLike<number>;
  maxRounds?: number;
}

/**
 * Until a step gains less than this share of the cost, the residual is the model's error and says nothing of each
 * channel.
 */
export const NEAR = 0.03;

/** The best point so far, with its noise revised. Its costs are estimates under that noise, which saves a sweep. */
export interface Accepted {
  state: State;
  sums: NormalEquations[];
  mostCost: number;
  leastCost: number;
  noiseChange: number;
}

export function accept(
  problem: FitProblem,
  { values, segments }: State,
  swept: readonly NormalEquations[],
  powers: readonly Float64Array[],
  byChannel: boolean,
): Accepted {
  const { equations, free } = problem;
  const spare = ({ omega }: Spectra): number =>
    1 - (transientCount(equations) + free.length / segments.length) / (2 * omega.length * residualCount(equations));
  const revised = segments.map((segment, i) =>
    reviseNoise(segment, swept[i], powers[i], spare(segment.spectra), byChannel),
  );
  const sums = revised.map((own) => own.sums);
  return {
    state: { values, segments: revised.map(({ segment }) => segment) },
    sums,
    mostCost: sum(sums.map(({ cost }) => cost)) + priorCost(problem, values),
    leastCost: sum(sums.map(({ leastCost }) => leastCost)) + priorCost(problem, values),
    noiseChange: Math.max(...revised.map(({ change }) => change)),
  };
}

export interface State {
  values: Float64Array;
  segments: Segment[];
}

export function meanCost({ segments }: State, sums: readonly NormalEquations[]): number {
  return sum(sums.map((own) => own.leastCost)) / sum(segments.map(({ spectra }) => spectra.values.length / 2));
}

export function priorCost({ free, start, priorStd }: FitProblem, values: Float64Array): number {
  return sum(free.map((j) => ((values[j] - start[j]) / priorStd[j]) ** 2 / 2));
}

/** One Levenberg-Marquardt step, and the fall in cost that it promises. Infinite damping moves only the transients. */
export function levenbergMarquardtStep(
  problem: FitProblem,
  state: State,
  sums: readonly NormalEquations[],
  priorWeight: number,
  damping: number,
): { state: State; gain: number } {
  const { free, start, priorStd } = problem;
  const count = free.length;
  const hessian = addUp(sums.map((own) => own.hessian));
  const gradient = addUp(sums.map((own) => own.gradient));
  free.forEach((parameter, j) => {
    const precision = priorWeight / (2 * priorStd[parameter] ** 2);
    hessian[j * count + j] = (hessian[j * count + j] + precision) * (1 + damping);
    gradient[j] += precision * (state.values[parameter] - start[parameter]);
  });
  const step =
    damping === Infinity ? new Float64Array(count) : new Cholesky(hessian, count).solve(gradient.map((g) => -g));
  const values = state.values.slice();
  free.forEach((parameter, j) => (values[parameter] += step[j]));
  const segments = state.segments.map((segment, i) => ({
    ...segment,
    transient: addUp([segment.transient, sums[i].transientStep(step)]),
  }));
  return { state: { values, segments }, gain: -inner(gradient, step) };
}

export function addUp(arrays: readonly Float64Array[]): Float64Array {
  const total = new Float64Array(arrays[0].length);
  for (const array of arrays) for (let i = 0; i < total.length; i++) total[i] += array[i];
  return total;
}
