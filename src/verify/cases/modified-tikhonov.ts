import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { addColumns, gramOf, stack } from '../../numerics/least-squares.js';
import { boundedStep } from '../../damage/opinions/modified-tikhonov/step.js';
import { fitResponse } from '../../damage/opinions/response/fit.js';
import { predict, type Unknowns, type Signals } from '../../damage/opinions/response/predict.js';
import { createRandom } from '../../numerics/random.js';
import { median, standardDeviation, sum } from '../../numerics/statistics.js';
import type { Check, ReferenceCase } from '../reference-case.js';
import { atMost, largestDifference, near, relativeDifference } from '../simulator-support.js';
import { chainOf, modelOf, range } from '../updating-support.js';

const SOURCE = 'After Wang and Yang (2012), whose frame is given only in a figure';
const [STEP_SECONDS, SAMPLES, MASS_KG] = [0.002, 501, 1000];
const RAYLEIGH = [0.632919, 4.75764e-4];
const FLOORS = [2, 5, 7, 10];
const DAMAGE = [-0.15, 0, 0, -0.15, 0, 0, 0, 0, 0, 0];
const WITH_MODEL_ERROR = [-0.1245, -0.02, 0.04, -0.1585, -0.04, 0.02, 0.05, -0.03, 0.01, -0.05];
const DRAWS = 20;

const at = (changes: number[]): Unknowns => ({
  changes,
  dampingRatios: range(0, 10).fill(0),
  freeMotions: [],
  gains: [],
});
const HEALTHY = at(range(0, 10).fill(0));

function building(): {
  outputsAt: (changes: number[]) => Float64Array[];
  sensitivities: () => Float64Array[];
  fit: (outputs: Float64Array[], limits: number[], tolerance: number, mostIterations: number) => number[];
} {
  const model = modelOf(chainOf(range(0, 10).fill(MASS_KG), 2e7, FLOORS));
  const ground = range(0, SAMPLES).map((k) =>
    sum([3, 9, 16, 23, 31, 38].map((hz) => Math.sin(2 * Math.PI * hz * k * STEP_SECONDS))),
  );
  const silent: Signals = {
    outputs: FLOORS.map(() => new Float64Array(SAMPLES)),
    forces: [new Float64Array(10).fill(-MASS_KG)],
    oscillate: (eigenvalue) => [newmarkAcceleration(ground, eigenvalue, RAYLEIGH[0] + RAYLEIGH[1] * eigenvalue)],
  };
  return {
    outputsAt(changes) {
      const { residual } = predict(model, silent, at(changes));
      return FLOORS.map((_, s) => residual.subarray(s * SAMPLES, (s + 1) * SAMPLES).map((entry) => -entry));
    },
    sensitivities: () => predict(model, silent, HEALTHY).jacobian,
    fit: (outputs, limits, tolerance, mostIterations) =>
      fitResponse(model, { ...silent, outputs }, HEALTHY, {
        stepOf: (normal, changes) => boundedStep(normal, changes, limits),
        tolerance,
        mostIterations,
      }).at.changes,
  };
}

/** Of a unit mass from rest, by the average-acceleration rule. */
function newmarkAcceleration(force: readonly number[], stiffness: number, damping: number): Float64Array {
  const half = STEP_SECONDS / 2;
  const history = new Float64Array(force.length);
  for (let k = 1, x = 0, v = 0; k < force.length; k++) {
    x += 2 * half * v + half * half * history[k - 1];
    v += half * history[k - 1];
    history[k] = (force[k] - damping * v - stiffness * x) / (1 + half * damping + half * half * stiffness);
    x += half * half * history[k];
    v += half * history[k];
  }
  return history;
}

const percentError = (found: number[], truth: number[]): number =>
  (100 * Math.hypot(...found.map((own, e) => own - truth[e]))) / Math.hypot(...truth);

export const cases: readonly ReferenceCase[] = [
  {
    method: 'modified-tikhonov',
    name: 'Ten storeys, four sensors and one second of exact data',
    source: SOURCE,
    kind: 'substitute',
    run(): Check[] {
      const { outputsAt, sensitivities, fit } = building();
      const [outputs, jacobian] = [outputsAt(DAMAGE), sensitivities()];
      const differences = jacobian.map((_, e) => {
        const ends = [1e-6, -1e-6].map((step) => stack(outputsAt(HEALTHY.changes.with(e, step))));
        return addColumns(new Float64Array(ends[0].length), ends, [5e5, -5e5]);
      });
      const squares = new EigenvalueDecomposition(Matrix.from1DArray(10, 10, gramOf(jacobian))).realEigenvalues;
      return [
        ...[-6.0828, -0.9125, -1.7822, -8.3883].map((own, s) =>
          near(`floor ${FLOORS[s]} at 1 s (m/s²)`, own, outputs[s][SAMPLES - 1], 1e-4),
        ),
        near('largest singular value of the sensitivities', 387.5, Math.sqrt(Math.max(...squares)), 1e-4),
        near('smallest singular value', 14.533, Math.sqrt(Math.min(...squares)), 1e-4),
        atMost(
          'sensitivities against central differences',
          1e-6,
          relativeDifference(stack(jacobian), stack(differences)),
        ),
        atMost('error within 50 iterations (%)', 1e-3, percentError(fit(outputs, [-1, 0], 2e-9, 50), DAMAGE)),
      ];
    },
  },
  {
    method: 'modified-tikhonov',
    name: `The same building under 10% noise, in ${DRAWS} draws`,
    source: SOURCE,
    kind: 'substitute',
    run(): Check[] {
      const { outputsAt, fit } = building();
      const fits = (truth: number[], limits: number[]): number[][] => {
        const clean = outputsAt(truth);
        return range(0, DRAWS).map((draw) => {
          const random = createRandom(draw);
          const noisy = clean.map((values) => {
            const std = 0.1 * standardDeviation(values);
            return values.map((value) => value + std * random.normal());
          });
          return fit(noisy, limits, 2e-4, 20);
        });
      };
      const largest = (found: number[][], truth: number[]): number =>
        median(found.map((own) => largestDifference(own, truth)));
      const [bounded, plain] = [fits(DAMAGE, [-1, 0]), fits(DAMAGE, [-Infinity, Infinity])];
      const [ofBounded, ofPlain] = [bounded, plain].map((found) =>
        median(found.map((own) => percentError(own, DAMAGE))),
      );
      return [
        atMost("median of the worst storey's error", 0.025, largest(bounded, DAMAGE)),
        atMost('the same with model error', 0.03, largest(fits(WITH_MODEL_ERROR, [-1, 0.1]), WITH_MODEL_ERROR)),
        atMost('median error (%), against that of plain Tikhonov', ofPlain, ofBounded),
      ];
    },
  },
];
