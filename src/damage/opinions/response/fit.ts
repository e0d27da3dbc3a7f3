import { Cholesky } from '../../../numerics/cholesky.js';
import { inner } from '../../../numerics/dense/products.js';
import { addColumns, gramOf, unitColumns } from '../../../numerics/least-squares.js';
import { gaussNewton } from '../../../updating/gauss-newton.js';
import type { LinearModel } from '../../../updating/linear-model.js';
import { PRIOR_STD } from '../../../updating/constants.js';
import { NoAnswer } from '../opinion.js';
import { predict, type Unknowns, type Prediction, type Signals } from './predict.js';

/** Of one step, in the stiffnesses alone. With the Jacobian J and the residual r: JᵀJ, Jᵀr and rᵀr. */
export interface NormalEquations {
  gram: number[][];
  gradient: number[];
  squaredResidual: number;
}

export interface FitOptions {
  /** Chooses each step of the stiffnesses. By default it is the Gauss-Newton step. */
  stepOf?: (normal: NormalEquations, sincePrior: readonly number[]) => number[];
  /** Where what the record leaves open is drawn to. By default, the start. */
  prior?: Unknowns;
  tolerance: number;
  mostIterations: number;
}

export interface ResponseFit {
  at: Unknowns;
  iterations: number;
  converged: boolean;
  /** The residual's rms over that of the outputs. */
  unexplained: number;
  /** The Gauss-Newton step that was still open in the end. */
  openStep: number[];
  /** Of the changes, if the errors are independent and of one size. */
  covariance(): number[][];
  /** The same from the residuals as they are, with each run of so many entries, over all outputs, as one draw. */
  robustCovariance(run: number): number[][];
}

/** The normal equations of all the unknowns, with their priors, and the step that is taken from them. */
interface Linearised extends Omit<NormalEquations, 'gram'> {
  prediction: Prediction;
  matrix: Float64Array;
  solver: Cholesky;
  step: ArrayLike<number>;
  variance: number;
}

const LONGEST_STEP = { change: 0.15, logDamping: 0.7 };
const LEAST_CHANGE = -0.99;
export const MOST_DAMPING = 0.5;

/** Fits the stiffnesses to a record, and with them the damping, the gains and the motion at its start. */
export function fitResponse(model: LinearModel, signals: Signals, start: Unknowns, options: FitOptions): ResponseFit {
  const { stepOf, prior = start, tolerance, mostIterations } = options;
  const parts = model.parts.length;
  // The errors are those of the last linearisation, which saves a prediction at the end.
  let last!: Linearised;
  const { state: at, ...progress } = gaussNewton(start, {
    stepFrom(from) {
      last = linearise(predict(model, signals, from), from, prior);
      if (!Number.isFinite(last.squaredResidual)) throw new NoAnswer('misfit', 'The fit to the samples broke down.');
      const sincePrior = from.changes.map((change, e) => change - prior.changes[e]);
      if (stepOf) last.step = ruledStep(last, parts, (normal) => stepOf(normal, sincePrior));
      return last.step;
    },
    move: moved,
    lengthOf: (step) => Math.max(...Array.from(step, Math.abs).slice(0, parts)),
    longestStep: LONGEST_STEP.change,
    // The first step only finds the motion at the start.
    isSettled: (step, _, iterations) => iterations > 1 && Math.hypot(...Array.from(step).slice(0, parts)) < tolerance,
    mostIterations,
  });

  const { prediction, solver, gradient, step, squaredResidual, variance } = last;
  const inverse = (): Float64Array[] =>
    unitColumns(solver.size)
      .slice(0, parts)
      .map((unit) => solver.solve(unit));
  const power = signals.outputs.reduce((total, output) => total + inner(output, output), 0);
  return {
    at,
    ...progress,
    unexplained: Math.sqrt(squaredResidual / power),
    openStep: Array.from(solver.solve(gradient).subarray(0, parts), (own, e) => own - step[e]),
    covariance: () => inverse().map((row) => Array.from(row.subarray(0, parts), (entry) => entry * variance)),
    robustCovariance: (run) => sandwich(prediction, inverse(), signals.outputs[0].length, run),
  };
}

function linearise(prediction: Prediction, at: Unknowns, prior: Unknowns): Linearised {
  const { residual, jacobian } = prediction;
  const squaredResidual = inner(residual, residual);
  const variance = squaredResidual / Math.max(1, residual.length - jacobian.length);
  const [matrix, gradient] = [gramOf(jacobian), jacobian.map((column) => inner(column, residual))];
  [
    ...at.changes.map((change, e) => [prior.changes[e] - change, PRIOR_STD.change]),
    ...at.freeMotions.map((_, r) => [Math.log(prior.dampingRatios[r] / at.dampingRatios[r]), PRIOR_STD.logDamping]),
    ...at.gains.map((gain, s) => [prior.gains[s] - gain, PRIOR_STD.gain]),
  ].forEach(([pull, std], k) => {
    matrix[k * (jacobian.length + 1)] += variance / std ** 2;
    gradient[k] += (pull * variance) / std ** 2;
  });
  const solver = new Cholesky(matrix, gradient.length);
  return { prediction, matrix, gradient, solver, step: solver.solve(gradient), squaredResidual, variance };
}

/** Eliminates the other unknowns, lets the rule move the stiffnesses, and then moves the others to suit. */
function ruledStep(
  { matrix, gradient, squaredResidual }: Linearised,
  parts: number,
  rule: (normal: NormalEquations) => number[],
): number[] {
  const size = gradient.length;
  const rows = gradient.map((_, a) => matrix.subarray(a * size, (a + 1) * size));
  const others = new Cholesky(
    Float64Array.from(rows.slice(parts).flatMap((row) => [...row.subarray(parts)])),
    size - parts,
  );
  const coupled = rows.slice(0, parts).map((row) => others.forward(row.slice(parts)));
  const taken = others.forward(Float64Array.from(gradient.slice(parts)));
  const step = rule({
    gram: coupled.map((a, i) => coupled.map((b, j) => rows[i][j] - inner(a, b))),
    gradient: coupled.map((own, i) => gradient[i] - inner(own, taken)),
    squaredResidual: squaredResidual - inner(taken, taken),
  });
  return [
    ...step,
    ...others.backward(
      addColumns(
        taken,
        coupled,
        step.map((own) => -own),
      ),
    ),
  ];
}

function moved(
  { changes, dampingRatios, gains, freeMotions }: Unknowns,
  step: ArrayLike<number>,
  share: number,
): Unknowns {
  let k = 0;
  const next = (): number => share * step[k++];
  const limited = (own: number): number => Math.sign(own) * Math.min(Math.abs(own), LONGEST_STEP.logDamping);
  return {
    changes: changes.map((change) => Math.max(LEAST_CHANGE, change + next())),
    dampingRatios: dampingRatios.map((ratio, r) =>
      r < freeMotions.length ? Math.min(MOST_DAMPING, ratio * Math.exp(limited(next()))) : ratio,
    ),
    gains: gains.map((gain) => Math.max(0.1, gain + next())),
    freeMotions: freeMotions.map((amounts) => amounts.map((amount) => amount + next())),
  };
}

/** White's (1980) estimate, which holds for coloured noise, and for noise on the input that reaches all outputs. */
function sandwich(
  { residual, jacobian }: Prediction,
  inverse: Float64Array[],
  length: number,
  run: number,
): number[][] {
  const draws = Math.ceil(length / run);
  const scores = jacobian.map((column) => {
    const score = new Float64Array(draws);
    column.forEach((entry, i) => (score[Math.floor((i % length) / run)] += entry * residual[i]));
    return score;
  });
  const effects = inverse.map((row) => addColumns(new Float64Array(draws), scores, row));
  return effects.map((a) => effects.map((b) => inner(a, b)));
}
