import { Cholesky } from '../cholesky.js';
import { rowOf, transpose, zeros, type Dense } from '../dense/matrix.js';
import { inner, multiply, multiplyTransposed } from '../dense/products.js';
import { symmetricEigen } from '../dense/symmetric.js';
import { sum } from '../statistics.js';
import { transientCount, residualCount } from './equations.js';
import type { Fit } from './fit.js';
import { addUp } from './steps.js';
import { sweep } from './sweep.js';

/** Covariances of a fit's free parameters, in their order. */
export interface Uncertainty {
  /** What the estimated sensor noise alone would cause, were it white and the model exact. */
  fromNoise: Dense;
  /** The sandwich estimate from the residuals as they are, which also holds for coloured noise and a rough model. */
  fromResiduals: Dense;
  /** For each segment, how much of the residual each channel's noise accounts for. */
  noiseShares: Float64Array[];
  /** For each segment, |residual|² of each bin. */
  binCosts: Float64Array[];
}

/** Below this share of signal in a direction's information, the direction is as good as unseen. */
const LEAST_SIGNAL_SHARE = 0.03;

const BLIND = 1e-11;

export function measureUncertainty({ problem, values, segments, sums: last }: Fit): Uncertainty {
  const { equations, free, priorStd } = problem;
  const count = free.length;
  const sums = last ?? segments.map((segment) => sweep(problem, segment, values, 'likelihood', { withDetails: true }));
  const details = sums.map((own) => own.details!);
  const hessian = addUp(sums.map((own) => own.hessian));
  const scatter = addUp(details.map((own) => own.gradientScatter));
  const observations = 2 * residualCount(equations) * sum(segments.map(({ spectra }) => spectra.omega.length));
  const spare = 1 - (count + segments.length * transientCount(equations)) / observations;
  for (let i = 0; i < scatter.length; i++) scatter[i] /= spare;
  const unseen = priorInBlindDirections(
    hessian,
    free.map((parameter) => priorStd[parameter]),
  );
  free.forEach((parameter, j) => {
    const precision = 1 / (2 * priorStd[parameter] ** 2);
    hessian[j * count + j] = (hessian[j * count + j] + precision) * (1 + 1e-12);
    scatter[j * count + j] += precision / 2;
  });

  // In coordinates where the Hessian is the identity, the noise's Hessian has the shares of noise as eigenvalues.
  const factor = new Cholesky(hessian, count, 0);
  const square = (data: Float64Array): Dense => ({ rows: count, columns: count, data });
  const whiten = (data: Float64Array): Dense => factor.forwardRows(transpose(factor.forwardRows(square(data))));
  const noise = symmetricEigen(whiten(addUp(details.map((own) => own.noiseHessian))));
  const gains = noise.values.map((share) => 1 / Math.max(1 - share * spare, LEAST_SIGNAL_SHARE));
  const amplified = square(noise.vectors.data.map((entry, at) => entry * gains[Math.floor(at / count)]));
  const bread = multiply(transpose(factor.backwardRows(amplified)), noise.vectors);
  return {
    fromNoise: square(multiplyTransposed(bread, bread).data.map((variance, at) => variance / 2 + unseen[at])),
    fromResiduals: multiplyTransposed(multiply(bread, whiten(scatter)), bread),
    binCosts: details.map((own) => own.binCosts),
    noiseShares: sums.map((own) => own.noiseShares),
  };
}

/**
 * On very clean data, rounding alone makes the Hessian look informative in a direction that the data cannot see.
 * This gives such directions the variance of their prior.
 */
function priorInBlindDirections(hessian: Float64Array, priorStd: readonly number[]): Float64Array {
  const count = priorStd.length;
  const scales = priorStd.map((_, j) => 1 / Math.sqrt(hessian[j * count + j]));
  const variance = new Float64Array(count * count);
  if (!scales.every(Number.isFinite)) return variance;
  const scaled = zeros(count, count);
  for (let j = 0, at = 0; j < count; j++)
    for (let k = 0; k < count; k++, at++) scaled.data[at] = hessian[at] * scales[j] * scales[k];
  const { values, vectors } = symmetricEigen(scaled);
  for (let i = count - 1; values[i] < BLIND; i--) {
    const direction = rowOf(vectors, i).map((entry, j) => entry * scales[j]);
    const inPriors = direction.map((entry, j) => entry / priorStd[j]);
    const size = inner(inPriors, inPriors);
    for (let j = 0, at = 0; j < count; j++)
      for (let k = 0; k < count; k++) variance[at++] += (direction[j] * direction[k]) / size;
  }
  return variance;
}
