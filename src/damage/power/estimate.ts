import type { Dense } from '../../numerics/dense/matrix.js';
import { inner } from '../../numerics/dense/products.js';
import { mean, median, sum } from '../../numerics/statistics.js';
import type { Failure } from '../result.js';
import type { Band } from '../settings.js';
import { channelPowers, transientCount, residualCount } from '../../numerics/errors-in-variables/equations.js';
import { floorOf, unbiasedLeast, type Stretch } from './excitation.js';
import { fitEquations, type Fit } from '../../numerics/errors-in-variables/fit.js';
import type { Model } from './model.js';
import { binRange, takeBand } from './spectra.js';
import type { FitProblem } from '../../numerics/errors-in-variables/steps.js';
import { measureUncertainty } from '../../numerics/errors-in-variables/uncertainty.js';
import { ADEQUACY } from '../../updating/constants.js';
import { sizesOf } from './unknowns.js';

/** A fit with its errors. */
export interface Estimate {
  model: Model;
  band: Band;
  stretches: readonly Stretch[];
  fit: Fit;
  /** The covariances of the free unknowns: see `Uncertainty`. */
  fromNoise: Dense;
  fromResiduals: Dense;
  /** The fitted noise's power over the spectrum's floor; near 1 where the model explains all but white noise. */
  misfit: number;
  /** The variance that the misfit can hide, as a multiple of the random variance. */
  hiddenVariance: number;
  /** Each measured channel's power over its fitted noise's. */
  signalToNoise: number[];
}

export interface Start {
  values: Float64Array;
  free: readonly number[];
  warmUp?: FitProblem['warmUp'];
  /** The width of the priors, in sizes of each unknown. */
  priorWidth?: number;
  noiseStd?: ArrayLike<number>;
  maxRounds?: number;
}

const MOST_RESIDUAL_SLICES = 6;
const FEWEST_PER_SLICE = 60;

export function fitModel(model: Model, stretches: readonly Stretch[], band: Band, start: Start): Fit {
  const { values, free, warmUp = [], priorWidth = 1, noiseStd, maxRounds } = start;
  const sizes = sizesOf(model.structure, model.unknowns, values, 2 * Math.PI * band[1]);
  const segments = stretches.map((stretch) => takeBand(stretch, band, model.equations, model.settings.timeStepping));
  const priorStd = sizes.map((size) => size * priorWidth);
  return fitEquations({
    equations: model.equations,
    segments,
    start: values,
    free,
    priorStd,
    warmUp,
    noiseStd,
    maxRounds,
  });
}

export function estimate(model: Model, stretches: readonly Stretch[], band: Band, start: Start): Estimate | Failure {
  const tooShort = stretches.map((stretch) => checkLength(model, stretch, band, start.free.length)).find(Boolean);
  if (tooShort) return tooShort;
  const fit = fitModel(model, stretches, band, start);
  if (!fit.values.every(Number.isFinite) || fit.segments.some(({ noiseStd }) => !noiseStd.every((std) => std > 0))) {
    return { obstacle: 'quiet', reason: `The record is too quiet: a channel holds no motion ${describeBand(band)}.` };
  }
  const { noiseShares, binCosts, ...covariances } = measureUncertainty(fit);
  const { measured } = model.equations;
  const misfits = fit.segments.map(({ noiseStd }, i) => {
    const excess = measured.map(({ channel }, c) =>
      Math.max(0, Math.log(noiseStd[c] ** 2 / (floorOf(stretches[i], channel) || 1e-300))),
    );
    const overFloor = inner(excess, noiseShares[i]) / sum(noiseShares[i]);
    return Math.max(overFloor, Math.log(unevenness(binCosts[i], residualCount(model.equations))));
  });
  const misfit = Math.exp(mean(misfits));
  const observations =
    2 * residualCount(model.equations) * sum(fit.segments.map(({ spectra }) => spectra.omega.length));
  const ratios = fit.segments.map(({ spectra, noiseStd }) =>
    channelPowers(spectra).map((power, c) => power / noiseStd[c] ** 2),
  );
  return {
    model,
    band,
    stretches,
    fit,
    ...covariances,
    misfit,
    hiddenVariance: (Math.max(0, 1 - ADEQUACY.chanceMisfit / misfit) * observations) / ADEQUACY.misfitDegreesOfFreedom,
    signalToNoise: measured.map((_, c) => median(ratios.map((own) => own[c]))),
  };
}

/** The residual's mean power over its lowest, which shows a misfit even where no part of the spectrum is free of motion. */
function unevenness(binCosts: Float64Array, residuals: number): number {
  const count = Math.max(
    1,
    Math.min(MOST_RESIDUAL_SLICES, Math.floor((binCosts.length * residuals) / FEWEST_PER_SLICE)),
  );
  const width = Math.floor(binCosts.length / count);
  const levels = Array.from({ length: count }, (_, i) => mean(binCosts.subarray(i * width, (i + 1) * width)));
  return mean(binCosts) / unbiasedLeast(levels, 2 * width * residuals) || 1;
}

/** The seconds of samples below which there are too few bins in the band for the unknowns. */
export function shortestSeconds({ equations }: Model, [lowHz, highHz]: Band, freeCount: number): number {
  // Hidden DOFs share the transient terms of the few modes that the band holds.
  const transients = Math.min(transientCount(equations), 8 * residualCount(equations) + 16);
  const bins = Math.max(
    ADEQUACY.fewestBins,
    (ADEQUACY.observationsPerUnknown * (freeCount + transients)) / (2 * residualCount(equations)),
  );
  return (bins + 2) / (highHz - lowHz);
}

export function checkLength(
  model: Model,
  stretch: Pick<Stretch, 'seconds' | 'rateHz'>,
  band: Band,
  freeCount: number,
): Failure | undefined {
  const needed = shortestSeconds(model, band, freeCount);
  const [first, last] = binRange(stretch, band);
  if (stretch.seconds >= needed && last - first + 1 >= ADEQUACY.fewestBins) return undefined;
  const reason = `The record is too short: it has ${round(stretch.seconds)} s, and a fit ${describeBand(band)} needs at least ${round(needed)} s.`;
  return { obstacle: 'short', reason };
}

/** A linear combination of unknowns, as pairs of index and weight. */
export type Gradient = readonly (readonly [unknown: number, weight: number])[];

/**
 * The standard deviation of a combination of unknowns. The residuals' own estimate is too small where few bins carry
 * the information, and the noise model's where the noise is not white, so the larger one counts.
 */
export function randomStd(
  { fit, fromNoise, fromResiduals }: Pick<Estimate, 'fit' | 'fromNoise' | 'fromResiduals'>,
  gradient: Gradient,
): number {
  const parts = gradient
    .map(([unknown, weight]) => [fit.problem.free.indexOf(unknown), weight])
    .filter(([slot]) => slot >= 0);
  const variance = (covariance: Dense): number =>
    sum(parts.flatMap(([a, u]) => parts.map(([b, v]) => u * v * covariance.data[a * covariance.columns + b])));
  return Math.sqrt(Math.max(variance(fromNoise), variance(fromResiduals), 0));
}

/** The random and the model's error of one unknown together. */
export function errorOf(result: Estimate, unknown: number): number {
  return randomStd(result, [[unknown, 1]]) * Math.sqrt(1 + result.hiddenVariance);
}

export function describeBand([lowHz, highHz]: Band): string {
  return `from ${round(lowHz)} to ${round(highHz)} Hz`;
}

function round(value: number): number {
  return Number(value.toPrecision(3));
}

/** The power of what the fit leaves unexplained, as a share of the channels' own. Compares fits of the same data. */
export function noiseLevel({ signalToNoise }: Estimate): number {
  return mean(signalToNoise.map((ratio) => 1 / ratio));
}
