import { pushBearing } from '../../../simulators/nonlinear/bearing.js';
import { craigBamptonShapes } from '../../../simulators/reduction/craig-bampton.js';
import { samplePosterior } from '../../numerics/transitional-mcmc.js';
import { addColumns } from '../../numerics/least-squares.js';
import type { LinearModel } from '../../updating/linear-model.js';
import { fitResponse } from '../../damage/opinions/response/fit.js';
import { predict, type Unknowns, type Signals } from '../../damage/opinions/response/predict.js';
import { inner } from '../../numerics/dense/products.js';
import { createRandom } from '../../numerics/random.js';
import { addEntry, emptyTriplets, timesVector, weightedSum, type Triplets } from '../../numerics/sparse.js';
import { sum } from '../../numerics/statistics.js';
import type { Check, ReferenceCase } from '../reference-case.js';
import { atMost, near, staticsOf } from '../simulator-support.js';
import { chainOf, modelOf, range } from '../updating-support.js';

const [STEP_SECONDS, SAMPLES, DAMPING] = [0.05, 2000, 0.02];
const CLASSES = [
  { means: [0.79969], stds: [0.00026], logEvidence: 2697.63 },
  { means: [0.79971, 0.99994], stds: [0.00052, 0.00109], logEvidence: 2691.73 },
  { means: [0.79967, 0.99981, 1.00031], stds: [0.00054, 0.00116, 0.00094], logEvidence: 2685.74 },
];

const BEARING = {
  type: 'bearing',
  parameter: '',
  count: 1,
  outerDiameter: 0.85,
  innerDiameter: 0.1,
  rubberHeight: 0.14,
} as const;
const BEARING_FORCES = [
  [0.2, 79.18],
  [1, 278.78],
  [2, 536.55],
];

/** The case's own generator: Lehmer's, and two draws for each Gaussian. */
function gaussians(seed: number, length: number): Float64Array {
  let state = seed;
  const uniform = (): number => (state = (48271 * state) % 2147483647) / 2147483647;
  return Float64Array.from({ length }, () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()));
}

/** A unit mass's spring and damper force, exact for an input that is held over each step. */
function heldResponse(input: Float64Array, eigenvalue: number): Float64Array {
  const [re, im] = [-DAMPING, Math.sqrt(1 - DAMPING ** 2)].map((part) => part * Math.sqrt(eigenvalue));
  const [turnRe, turnIm] = [Math.cos, Math.sin].map((part) => Math.exp(re * STEP_SECONDS) * part(im * STEP_SECONDS));
  const [gainRe, gainIm] = [
    ((turnRe - 1) * re + turnIm * im) / eigenvalue,
    (turnIm * re - (turnRe - 1) * im) / eigenvalue,
  ];
  let [a, b] = [0, 0];
  return input.map((value) => {
    const output = 2 * re * a + ((re * re - im * im) * b) / im;
    [a, b] = [turnRe * a - turnIm * b + gainRe * value, turnIm * a + turnRe * b + gainIm * value];
    return output;
  });
}

const at = (changes: number[]): Unknowns => ({
  changes,
  dampingRatios: range(0, 10).fill(DAMPING),
  freeMotions: [],
  gains: [],
});

const BUILDING = chainOf(
  range(0, 40).map((i) => (i % 4 === 3 ? 9.4e5 : 2e4)),
  6e9,
  [4, 8, 12, 16],
);

/** The record is fitted on 13 Craig-Bampton coordinates, which no change of a storey's stiffness alters. */
function reduced(model: LinearModel, signals: Signals): { model: LinearModel; signals: Signals } {
  const statics = staticsOf({ ...BUILDING, springs: range(0, 40).map(() => ({ stiffness: 6e9, damping: 0 })) });
  const partition = { interiors: [range(0, 3), range(4, 7), range(8, 11), range(12, 40)], boundary: [3, 7, 11] };
  const shapes = craigBamptonShapes({ ...statics, mass: statics.equations.mass }, partition, [600, 600, 600, 200]);
  const ofVector = (vector: Float64Array): Float64Array => Float64Array.from(shapes, (shape) => inner(shape, vector));
  const ofMatrix = (matrix: Triplets): Triplets => {
    const small = emptyTriplets();
    shapes.forEach((shape, a) =>
      ofVector(timesVector(matrix, shape)).forEach((entry, b) => addEntry(small, a, b, entry)),
    );
    return small;
  };
  const [stiffness, mass] = [model.stiffness, model.mass].map(ofMatrix);
  const parts = model.parts.map((part) => ({ stiffness: ofMatrix(part.stiffness) }));
  return {
    model: { size: shapes.length, stiffness, mass, parts, readers: model.readers.map(ofVector) },
    signals: { ...signals, forces: signals.forces.map(ofVector) },
  };
}

/** The building with its three lowest storeys as unknowns, and its record, both in units of each channel's noise. */
function experiment(): { model: LinearModel; signals: Signals; constant: number; rms: number[] } {
  const chain = modelOf(BUILDING);
  const parts = range(0, 3).map((storey) => ({
    stiffness: weightedSum(chain.parts.slice(4 * storey, 4 * storey + 4).map(({ stiffness }) => [stiffness, 1])),
  }));
  const [ground, noise] = [gaussians(12345, SAMPLES), gaussians(67890, 4 * SAMPLES)];
  const silent: Signals = {
    outputs: chain.readers.map(() => new Float64Array(SAMPLES)),
    forces: [timesVector(chain.mass, new Float64Array(40).fill(-1))],
    oscillate: (eigenvalue) => [heldResponse(ground, eigenvalue)],
  };
  const { residual } = predict({ ...chain, parts }, silent, at([-0.2, 0, 0]));
  const clean = range(0, 4).map((s) => residual.subarray(s * SAMPLES, (s + 1) * SAMPLES));
  const rms = clean.map((values) => Math.sqrt(inner(values, values) / SAMPLES));
  const outputs = clean.map((values, s) =>
    addColumns(noise.slice(s * SAMPLES, (s + 1) * SAMPLES), [values], [-10 / rms[s]]),
  );
  return {
    ...reduced(
      { ...chain, parts, readers: chain.readers.map((reader, s) => reader.map((weight) => (10 * weight) / rms[s])) },
      { ...silent, outputs },
    ),
    constant: -SAMPLES * sum(rms.map((own) => Math.log((own / 10) * Math.sqrt(2 * Math.PI)))),
    rms,
  };
}

export const cases: readonly ReferenceCase[] = [
  {
    method: 'bayesian',
    name: 'Ten storeys with the first at 0.8, under three hypotheses',
    source: 'After Jensen, Millas, Kusanovic and Papadimitriou (2014), whose mesh and record are not public',
    kind: 'substitute',
    run(): Check[] {
      const { model, signals, constant, rms } = experiment();
      const { residual: ofTruth } = predict(model, signals, at([-0.2, 0, 0]));
      const posteriors = CLASSES.map(({ means }) => {
        const own = { ...model, parts: model.parts.slice(0, means.length) };
        const peak = fitResponse(own, signals, at(means.map(() => 0)), { tolerance: 1e-7, mostIterations: 30 }).at;
        const { residual, jacobian } = predict(own, signals, peak);
        const [height, gram] = [
          constant - inner(residual, residual) / 2,
          jacobian.map((a) => jacobian.map((b) => inner(a, b))),
        ];
        // As in an assessment, the likelihood is taken as Gaussian about its peak.
        const logLikelihood = (factors: readonly number[]): number => {
          const offsets = factors.map((factor, e) => factor - 1 - peak.changes[e]);
          return (
            height -
            inner(
              offsets,
              gram.map((row) => inner(row, offsets)),
            ) /
              2
          );
        };
        return samplePosterior(
          logLikelihood,
          means.map(() => [0.5, 1.5]),
          1000,
          createRandom(1),
        );
      });
      const within = (quantity: string, expected: number, ours: number, tolerance: number): Check => ({
        quantity,
        expected,
        ours,
        tolerance,
      });
      return [
        near('rms of floor 1 (m/s²)', 1.421173, rms[0], 1e-5),
        within('log likelihood at 0.8', 2704.264, constant - inner(ofTruth, ofTruth) / 2, 0.01),
        ...CLASSES.flatMap(({ means, stds, logEvidence }, c) => [
          ...means.flatMap((mean, e) => [
            within(`class ${c + 1}: mean of storey ${e + 1}`, mean, posteriors[c].means[e], 0.001),
            near(`class ${c + 1}: its standard deviation`, stds[e], posteriors[c].stds[e], 0.3),
          ]),
          within(`class ${c + 1}: log evidence`, logEvidence, posteriors[c].logEvidence, 1.5),
        ]),
        ...[1, 2].map((c) =>
          atMost(`class ${c + 1} ranks below class ${c}`, posteriors[c - 1].logEvidence, posteriors[c].logEvidence),
        ),
      ];
    },
  },
  {
    method: 'bayesian',
    name: 'One isolating bearing, pushed from rest',
    source: 'The law and the sizes are those of Jensen and others (2014); the forces are worked out from them',
    kind: 'substitute',
    run: () =>
      BEARING_FORCES.map(([strain, kilonewtons]) => {
        const { force } = pushBearing(BEARING, 0, 0, strain * BEARING.rubberHeight);
        return near(`force at a shear strain of ${strain} (kN)`, kilonewtons, force / 1000, 1e-3);
      }),
  },
];
