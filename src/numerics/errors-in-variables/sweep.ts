import { Cholesky } from '../cholesky.js';
import { submatrix, transpose, type Dense } from '../dense/matrix.js';
import { apply, applyTransposed, inner, multiplyTransposed, scaledBy } from '../dense/products.js';
import { sum } from '../statistics.js';
import { sumBins, type SecondDerivatives } from './bin-sums.js';
import type { Equations, Segment, Spectra } from './equations.js';

/**
 * `uniform` needs no parameter values. `weighted` uses the right weights on the recorded motion, and is biased by
 * noise but stable. `likelihood` takes the estimated noise out of the motion, which removes the bias.
 */
export type Stage = 'uniform' | 'weighted' | 'likelihood';

/** One segment's normal equations for the free parameters, with the transient polynomials eliminated. */
export interface NormalEquations {
  cost: number;
  /** What the cost would be with the best transient polynomials. */
  leastCost: number;
  /** Row-major and symmetric. */
  hessian: Float64Array;
  gradient: Float64Array;
  /** The change of the transient coefficients that goes with a change of the parameters. */
  transientStep(parameterStep: Float64Array): Float64Array;
  /** Per channel: Σ |noise|² in standard deviations, and what that sum is expected to be. */
  noiseSquares: Float64Array;
  noiseShares: Float64Array;
  curvature: Curvature;
  details?: SweepDetails;
}

/** The costly part of the normal equations, which changes little from one step to the next. */
export interface Curvature {
  transients: Cholesky;
  couplings: Dense;
  hessian: Float64Array;
  /** What `TRANSIENT_RIDGE` added for each transient coefficient. */
  ridges: Float64Array;
  noiseStd: Float64Array;
}

/** What the covariance needs. */
export interface SweepDetails {
  /** Σ g gᵀ over the gradients g of single bins. */
  gradientScatter: Float64Array;
  /** The part of the Hessian that noise in the motion adds, and that holds no information. */
  noiseHessian: Float64Array;
  /** |residual|² of each bin. */
  binCosts: Float64Array;
}

/**
 * With hidden DOFs, many transient coefficients have the same effect. This keeps them from growing huge and cancelling.
 */
const TRANSIENT_RIDGE = 1e-9;

/**
 * Sums the normal equations over the bins of a segment.
 * @param kept An earlier sweep's, to be used again. The gradient is exact all the same.
 */
export function sweep(
  { equations, free }: { equations: Equations; free: readonly number[] },
  segment: Segment,
  values: Float64Array,
  stage: Stage,
  { kept, withDetails }: { kept?: Curvature; withDetails?: boolean } = {},
): NormalEquations {
  const sums = sumBins(equations, free, values, segment, {
    even: stage === 'uniform' ? startingWeights(segment.spectra) : undefined,
    isCleaned: stage === 'likelihood',
    depth: kept ? 'slope' : withDetails ? 'details' : 'curvature',
  });
  const { gradients, binCosts, noiseSquares, noiseShares, noiseHessian } = sums;
  const curvature =
    kept ?? curvatureOf(sums.second!, equations.hiddenCount > 0 ? TRANSIENT_RIDGE : 0, segment.noiseStd);
  const { transients, couplings, hessian, ridges } = curvature;
  const noiseFalls = segment.noiseStd.map((std, c) => Math.log(curvature.noiseStd[c] / std));
  const scale = kept ? Math.exp((2 * inner(noiseFalls, noiseShares)) / sum(noiseShares)) : 1;
  const total = applyTransposed(gradients, new Float64Array(gradients.rows).fill(1));
  const pushes = ridges.map((ridge, e) => ridge * segment.transient[e]);
  const transientGradient = transients.forward(pushes.map((push, e) => push + total[free.length + e]));
  const cost = sum(binCosts);
  return {
    cost,
    leastCost: Math.max(
      0,
      cost + inner(pushes, segment.transient) - inner(transientGradient, transientGradient) / scale,
    ),
    hessian: scaledBy(hessian, scale),
    gradient: subtract(total.slice(0, free.length), apply(couplings, transientGradient)),
    transientStep: (step) =>
      transients.backward(applyTransposed(couplings, step).map((own, e) => -own - transientGradient[e] / scale)),
    noiseSquares,
    noiseShares,
    curvature,
    details: noiseHessian && {
      gradientScatter: scatterOf(gradients, transients.backwardRows(couplings)),
      noiseHessian: mirror(noiseHessian),
      binCosts,
    },
  };
}

function curvatureOf(
  { transientHessian, coupling, hessian }: SecondDerivatives,
  ridge: number,
  noiseStd: Float64Array,
): Curvature {
  const { rows: size, data } = transientHessian;
  const ridges = new Float64Array(size);
  for (let e = 0; e < size; e++) data[e * size + e] += ridges[e] = ridge * data[e * size + e];
  const transients = new Cholesky(data, size);
  const couplings = transients.forwardRows(coupling);
  return {
    transients,
    couplings,
    ridges,
    noiseStd,
    hessian: subtract(mirror(hessian), multiplyTransposed(couplings, couplings).data),
  };
}

/** Noise biases least squares, so the start leans on the bins with strong motion, and evens out the growth of s². */
function startingWeights({ omega, values }: Spectra): Float64Array {
  const width = values.length / omega.length;
  const powers = omega.map((_, bin) =>
    inner(values.subarray(bin * width, (bin + 1) * width), values.subarray(bin * width, (bin + 1) * width)),
  );
  const total = sum(powers);
  const typicalSquare =
    inner(
      powers,
      omega.map((own) => own ** 2),
    ) / total;
  return omega.map((own, bin) => Math.min(1, (powers[bin] * omega.length) / total) ** 0.5 / (own ** 2 + typicalSquare));
}

function mirror({ rows: size, data }: Dense): Float64Array {
  for (let j = 0; j < size; j++) for (let k = 0; k < j; k++) data[k * size + j] = data[j * size + k];
  return data;
}

function subtract(from: Float64Array, part: Float64Array): Float64Array {
  for (let i = 0; i < from.length; i++) from[i] -= part[i];
  return from;
}

/** @param transientResponses For each parameter, how the best transient coefficients follow it. */
function scatterOf(gradients: Dense, transientResponses: Dense): Float64Array {
  const { rows: count, columns: transients } = transientResponses;
  const reduced = transpose(submatrix(gradients, 0, 0, gradients.rows, count));
  subtract(
    reduced.data,
    multiplyTransposed(transientResponses, submatrix(gradients, 0, count, gradients.rows, transients)).data,
  );
  return multiplyTransposed(reduced, reduced).data;
}
