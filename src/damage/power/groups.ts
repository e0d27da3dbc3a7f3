import { Matrix } from 'ml-matrix';
import { Cholesky } from '../../numerics/cholesky.js';
import { sum } from '../../numerics/statistics.js';
import { GROUPS } from '../../updating/constants.js';
import { freeSprings } from './adequacy.js';
import type { Estimate } from './estimate.js';

/** Stiffnesses that are judged by their weighted mean, because that is sure where each alone is not. */
export interface Group {
  names: string[];
  /** They add up to 1. */
  weights: number[];
}

const MOST_CANDIDATES = 12;

interface Cluster {
  slots: number[];
  weights: number[];
  variance: number;
}

/**
 * Finds the stiffnesses that the sensors cannot tell apart. All stay free in every fit: tying them together would
 * push a loss in one of them onto their neighbours.
 */
export function findGroups(result: Estimate): Group[] {
  const { model, fit, fromNoise, stretches } = result;
  const springs = freeSprings(result);
  if (springs.length < 2) return [];
  const slots = springs.map((j) => fit.problem.free.indexOf(j));
  const scales = springs.map((j) => Math.sqrt(stretches.length / 2) / fit.values[j]);
  const covariance = Matrix.from1DArray(fromNoise.rows, fromNoise.columns, fromNoise.data)
    .selection(slots, slots)
    .mulRowVector(scales)
    .mulColumnVector(scales);
  let clusters = springs.map((_, i) => combine(covariance, [i]));
  for (let merged = bestMerger(covariance, clusters); merged; merged = bestMerger(covariance, clusters)) {
    const joined = merged.slots;
    clusters = [...clusters.filter((cluster) => !joined.includes(cluster.slots[0])), merged];
  }
  return clusters
    .filter((cluster) => cluster.slots.length > 1)
    .sort((a, b) => a.slots[0] - b.slots[0])
    .map((cluster) => ({ names: cluster.slots.map((i) => model.unknowns[springs[i]].name), weights: cluster.weights }));
}

/** The two unsure clusters, or else three, whose joining gains most. */
function bestMerger(covariance: Matrix, clusters: readonly Cluster[]): Cluster | undefined {
  const unsure = clusters.filter(({ variance }) => variance > GROUPS.widestAlone ** 2);
  const pairs = unsure.flatMap((a, i) => unsure.slice(i + 1).map((b) => [a, b]));
  const few = unsure.toSorted((a, b) => b.variance - a.variance).slice(0, MOST_CANDIDATES);
  const triples = few.flatMap((a, i) => few.slice(i + 1).flatMap((b, j) => few.slice(i + j + 2).map((c) => [a, b, c])));
  for (const choices of [pairs, triples]) {
    const [best] = choices
      .map((parts) => {
        const merged = combine(
          covariance,
          parts.flatMap((part) => part.slots).sort((a, b) => a - b),
        );
        return { merged, gain: 1 / sum(parts.map(({ variance }) => 1 / variance)) / merged.variance };
      })
      .filter(
        ({ merged: { weights }, gain }) =>
          gain > GROUPS.leastGain && Math.min(...weights) > GROUPS.leastWeight / weights.length,
      )
      .sort((a, b) => b.gain - a.gain);
    if (best) return best.merged;
  }
  return undefined;
}

/** The weighted mean with the least variance. */
function combine(covariance: Matrix, slots: number[]): Cluster {
  const own = Float64Array.from(covariance.selection(slots, slots).to1DArray());
  const raw = [...new Cholesky(own, slots.length, 0).solve(slots.map(() => 1))];
  return { slots, weights: raw.map((weight) => weight / sum(raw)), variance: 1 / sum(raw) };
}
