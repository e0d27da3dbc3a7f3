// After Ihesiulor, Shankar, Zhang and Ray, Journal of Mechanics of Materials and Structures 8 (2013): simulate a grid
// of single damages, fit a surrogate to the shifts of the frequencies, and invert that.
import { inner } from '../../../numerics/dense/products.js';
import { evenNodes } from '../../../numerics/spline.js';
import { gaussNewton } from '../../../updating/gauss-newton.js';
import { solveModes, successorOf, type ModalModel, type ModelMode } from '../../../updating/model-modes.js';
import { LARGEST_LOSS } from '../../../updating/constants.js';
import { NoAnswer } from '../opinion.js';

/** The shift of each mode's ln ω², for the logarithm of what is left of one stiffness. */
export type Surrogate = (logFactor: number) => number[];

const LEAST_LOG_FACTOR = Math.log(1 - LARGEST_LOSS);
const INTERVALS = 6;
/** Chebyshev points from no loss to the largest, between which a polynomial interpolates well. */
const GRID = Array.from(
  { length: INTERVALS + 1 },
  (_, k) => (LEAST_LOG_FACTOR * (1 - Math.cos((Math.PI * k) / INTERVALS))) / 2,
);
const SPARE_MODES = 2;

/** One for each spring. */
export function fitSurrogates(
  model: ModalModel,
  logFactors: readonly number[],
  healthy: ModelMode[],
  highest: number,
): Surrogate[] {
  const fewer = { ...model, modeCount: Math.min(model.modeCount, highest + 1 + SPARE_MODES) };
  return model.springs.map((_, j) => {
    let followed = healthy;
    const shifts = GRID.map((logFactor, k) => {
      const modes = k === 0 ? healthy : solveModes(fewer, logFactors.with(j, logFactors[j] + logFactor));
      if (modes.length === 0) throw new NoAnswer('misfit', 'The model cannot stand with one member weakened.');
      followed = followed.map((earlier) => modes[successorOf(earlier, modes)]);
      return followed.map(({ logValue }, r) => logValue - healthy[r].logValue);
    });
    const byMode = healthy.map((_, r) => shifts.map((own) => own[r]));
    return (logFactor) => {
      const weights = GRID.map((node) =>
        GRID.reduce(
          (product, other) => (other === node ? product : (product * (logFactor - other)) / (node - other)),
          1,
        ),
      );
      return byMode.map((values) => inner(values, weights));
    };
  });
}

export interface Inversion {
  severity: number;
  std: number;
  chiSquare: number;
}

const SCAN_STEPS = 60;
const NUDGE = 1e-4;
const LIMITS = { tolerance: 1e-6, mostIterations: 10 };

/** The loss at which a surrogate comes nearest to the measured shifts. A scan keeps the fit from a false minimum. */
export function invert(surrogate: Surrogate, shifts: readonly number[], stds: readonly number[]): Inversion {
  const inSigmas = (a: readonly number[], b: readonly number[]): number[] => stds.map((std, r) => (a[r] - b[r]) / std);
  const residualAt = (logFactor: number): number[] => inSigmas(shifts, surrogate(logFactor));
  const missAt = (logFactor: number): number => Math.hypot(...residualAt(logFactor));
  const jacobianAt = (logFactor: number): number[] =>
    inSigmas(surrogate(logFactor), surrogate(logFactor - NUDGE)).map((own) => own / NUDGE);
  const scan = evenNodes([0, LEAST_LOG_FACTOR], SCAN_STEPS);
  const misses = scan.map(missAt);
  const { state: best } = gaussNewton(scan[misses.indexOf(Math.min(...misses))], {
    stepFrom(logFactor) {
      const jacobian = jacobianAt(logFactor);
      return [inner(jacobian, residualAt(logFactor)) / (inner(jacobian, jacobian) || 1)];
    },
    move(from, [step], share) {
      const next = Math.min(0, Math.max(LEAST_LOG_FACTOR, from + share * step));
      return missAt(next) < missAt(from) ? next : undefined;
    },
    ...LIMITS,
  });
  return {
    severity: Math.expm1(best),
    std: Math.exp(best) / Math.max(Math.hypot(...jacobianAt(best)), 1e-3),
    chiSquare: missAt(best) ** 2,
  };
}
