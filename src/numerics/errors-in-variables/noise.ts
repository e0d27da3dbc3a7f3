import { inner, scaledBy } from '../dense/products.js';
import { median, sum } from '../statistics.js';
import type { Segment } from './equations.js';
import type { NormalEquations } from './sweep.js';

/** A segment with new noise levels, and its sums scaled to them. */
export interface Revised {
  segment: Segment;
  sums: NormalEquations;
  /** The mean change in the logarithm of the variances. */
  change: number;
}

/** No channel is trusted more than this many times the typical one, relative to its signal. */
const MOST_TRUST = 30;
const ROUND_OFF = 1e-15;

/**
 * Re-estimates the noise from each channel's share of the residual.
 * @param spare The share of the observations that the unknowns have not used up.
 * @param byChannel Otherwise all channels' noise changes by one factor.
 */
export function reviseNoise(
  segment: Segment,
  sums: NormalEquations,
  powers: Float64Array,
  spare: number,
  byChannel: boolean,
): Revised {
  const { noiseSquares, noiseShares } = sums;
  const growthOf = (c: number): number =>
    byChannel ? noiseSquares[c] / noiseShares[c] : sum(noiseSquares) / sum(noiseShares);
  const estimates = segment.noiseStd.map((std, c) => std * Math.sqrt(growthOf(c) / spare || 1));
  const least = Math.max(median(estimates.map((std, c) => std / Math.sqrt(powers[c]))) / MOST_TRUST, ROUND_OFF);
  const noiseStd = estimates.map((std, c) => Math.max(std, least * Math.sqrt(powers[c])));
  const factors = noiseStd.map((std, c) => (segment.noiseStd[c] / std) ** 2);
  // The same noise still satisfies the equations, so its cost under the new levels is an upper bound.
  const cost = inner(noiseSquares, factors);
  const scale = cost / sums.cost || 1;
  const { details } = sums;
  return {
    segment: { ...segment, noiseStd },
    sums: {
      ...sums,
      cost,
      leastCost: sums.leastCost * scale,
      hessian: scaledBy(sums.hessian, scale),
      gradient: scaledBy(sums.gradient, scale),
      details: details && {
        gradientScatter: scaledBy(details.gradientScatter, scale ** 2),
        noiseHessian: scaledBy(details.noiseHessian, scale),
        binCosts: scaledBy(details.binCosts, scale),
      },
    },
    change:
      inner(
        noiseShares,
        factors.map((factor) => Math.abs(Math.log(factor))),
      ) / sum(noiseShares),
  };
}
