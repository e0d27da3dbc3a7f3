// Transitional Markov chain Monte Carlo (Ching and Chen, 2007): the likelihood is brought in by stages.
import { cholesky } from './dense/triangular.js';
import { apply } from './dense/products.js';
import type { Random } from './random.js';
import { mean, standardDeviation, sum } from './statistics.js';
import { gramOf } from './least-squares.js';

export interface Posterior {
  means: number[];
  stds: number[];
  logEvidence: number;
}

interface Point {
  values: number[];
  logLikelihood: number;
}

const MOVES = 3;
const BISECTIONS = 40;

/** @param ranges The prior is uniform within these. */
export function samplePosterior(
  logLikelihoodOf: (values: readonly number[]) => number,
  ranges: readonly (readonly [number, number])[],
  count: number,
  random: Random,
): Posterior {
  const pointAt = (values: number[]): Point => {
    const isInside = values.every((value, i) => value >= ranges[i][0] && value <= ranges[i][1]);
    return { values, logLikelihood: isInside ? logLikelihoodOf(values) : -Infinity };
  };
  let points = Array.from({ length: count }, () =>
    pointAt(ranges.map(([low, high]) => low + (high - low) * random.uniform())),
  );
  let logEvidence = 0;
  for (let left = 1; left > 0;) {
    const highest = Math.max(...points.map(({ logLikelihood }) => logLikelihood));
    const below = Float64Array.from(points, ({ logLikelihood }) => logLikelihood - highest);
    const rise = riseOf(below, left);
    const weights = below.map((own) => Math.exp(rise * own));
    logEvidence += Math.log(mean(weights)) + rise * highest;
    left -= rise;
    const propose = proposalOf(points, weights, random);
    points = resample(points, weights, random).map((start) => {
      let point = start;
      for (let move = 0; move < MOVES; move++) {
        const next = pointAt(propose(point.values));
        if (Math.log(random.uniform()) < (1 - left) * (next.logLikelihood - point.logLikelihood)) point = next;
      }
      return point;
    });
  }
  const columns = ranges.map((_, i) => points.map(({ values }) => values[i]));
  return { means: columns.map(mean), stds: columns.map(standardDeviation), logEvidence };
}

/** The rise of the likelihood's exponent at which the weights scatter as much as their mean. */
function riseOf(below: Float64Array, most: number): number {
  const isGentle = (rise: number): boolean => {
    const weights = below.map((own) => Math.exp(rise * own));
    return standardDeviation(weights) <= mean(weights);
  };
  if (isGentle(most)) return most;
  let [low, high] = [1e-15, most];
  for (let i = 0; i < BISECTIONS && high > 1.01 * low; i++) {
    const middle = Math.sqrt(low * high);
    [low, high] = isGentle(middle) ? [middle, high] : [low, middle];
  }
  return high;
}

function proposalOf(points: Point[], weights: Float64Array, random: Random): (from: number[]) => number[] {
  const total = sum(weights);
  const size = points[0].values.length;
  const deviations = points[0].values.map((_, i) => {
    const centre = sum(weights.map((weight, k) => weight * points[k].values[i])) / total;
    return weights.map((weight, k) => (points[k].values[i] - centre) * Math.sqrt(weight / total));
  });
  const data = gramOf(deviations).map((entry) => (entry * 2.38 ** 2) / size);
  const spread = cholesky({ rows: size, columns: size, data }, 1e-20);
  return (from) => {
    const step = apply(
      spread,
      Float64Array.from(from, () => random.normal()),
    );
    return from.map((value, i) => value + step[i]);
  };
}

/** Systematic resampling, which adds less scatter than independent draws. */
function resample(points: Point[], weights: Float64Array, random: Random): Point[] {
  const [spacing, offset] = [mean(weights), random.uniform()];
  let [k, reached] = [0, weights[0]];
  return points.map((_, i) => {
    while (reached < (i + offset) * spacing && k < points.length - 1) reached += weights[++k];
    return points[k];
  });
}
