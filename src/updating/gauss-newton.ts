import { Cholesky } from '../numerics/cholesky.js';
import { inner } from '../numerics/dense/products.js';
import { gramOf } from '../numerics/least-squares.js';

/** The iteration that every fit here shares. The problem says how to step, and the driver when to stop. */
export interface Iteration<State, Step = ArrayLike<number>> {
  /** The full step from a state. */
  stepFrom(state: State): Step;
  /** The state after `share` of a step. Undefined refuses it, and a shorter one is tried. */
  move(state: State, step: Step, share: number): State | undefined;
  /** By default the largest entry, so a step that is no list of numbers needs its own. */
  lengthOf?: (step: Step, state: State) => number;
  /** Longer steps are cut to this. */
  longestStep?: number;
  /** By default, once the length of the step is below `tolerance`. */
  isSettled?: (step: Step, state: State, iterations: number) => boolean;
  tolerance?: number;
  mostIterations: number;
}

export interface Outcome<State> {
  state: State;
  iterations: number;
  converged: boolean;
}

const MOST_CUTS = 5;

export function gaussNewton<State, Step = ArrayLike<number>>(
  start: State,
  iteration: Iteration<State, Step>,
): Outcome<State> {
  const { lengthOf, longestStep = Infinity, tolerance = 0, mostIterations } = iteration;
  let state = start;
  for (let iterations = 1; ; iterations++) {
    const step = iteration.stepFrom(state);
    const length = lengthOf ? lengthOf(step, state) : largestEntry(step as ArrayLike<number>);
    const converged = iteration.isSettled?.(step, state, iterations) ?? length < tolerance;
    let next: State | undefined;
    for (let cuts = 0; next === undefined && cuts <= (converged ? 0 : MOST_CUTS); cuts++)
      next = iteration.move(state, step, Math.min(1, longestStep / length) / 3 ** cuts);
    state = next ?? state;
    if (converged || next === undefined || iterations >= mostIterations) return { state, iterations, converged };
  }
}

function largestEntry(step: ArrayLike<number>): number {
  return Math.max(0, ...Array.from(step, Math.abs));
}

/** Measured minus predicted values, each over its standard deviation, and how the predictions move. */
export interface Linearisation {
  residual: Float64Array;
  /** One column for each unknown. */
  jacobian(): Float64Array[];
}

export interface Posterior<At extends Linearisation> {
  unknowns: Float64Array;
  at: At;
  /** χ² of the data and of the prior together. */
  cost: number;
}

/** A step that promises to gain less χ² than this has settled. */
const SETTLED_COST = 0.02;

/**
 * The most probable unknowns, where each has a standard normal prior.
 * @param evaluate Undefined where the unknowns describe nothing that can exist.
 * @param lengthOf Steps are cut to a length of 1.
 */
export function mostProbable<At extends Linearisation>(
  start: Float64Array,
  evaluate: (unknowns: Float64Array, near?: At) => At | undefined,
  lengthOf: (step: ArrayLike<number>) => number,
  mostIterations: number,
): Posterior<At> | undefined {
  const visit = (unknowns: Float64Array, near?: At): Posterior<At> | undefined => {
    const at = evaluate(unknowns, near);
    return at && { unknowns, at, cost: inner(at.residual, at.residual) + inner(unknowns, unknowns) };
  };
  const first = visit(start);
  if (!first || start.length === 0) return first;
  let gain = Infinity;
  return gaussNewton(first, {
    stepFrom({ unknowns, at }) {
      const columns = at.jacobian();
      const gradient = columns.map((column, k) => inner(column, at.residual) - unknowns[k]);
      const step = posteriorFactor(columns).solve(gradient);
      gain = inner(step, gradient);
      return step;
    },
    move(from, step, share) {
      const next = visit(
        from.unknowns.map((own, k) => own + share * step[k]),
        from.at,
      );
      return next && next.cost <= from.cost ? next : undefined;
    },
    isSettled: () => gain < SETTLED_COST,
    lengthOf,
    longestStep: 1,
    mostIterations,
  }).state;
}

/** Of JᵀJ + I, whose inverse is the unknowns' covariance. */
export function posteriorFactor(jacobian: readonly Float64Array[]): Cholesky {
  const information = gramOf(jacobian);
  jacobian.forEach((_, k) => information[k * (jacobian.length + 1)]++);
  return new Cholesky(information, jacobian.length, 0);
}
