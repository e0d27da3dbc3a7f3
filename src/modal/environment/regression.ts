// Weighted least squares for errors that last, and that are larger in frost than out of it.
import { Cholesky } from '../../numerics/cholesky.js';
import { inner } from '../../numerics/dense/products.js';
import { mean, median, sum } from '../../numerics/statistics.js';

export interface Expectation {
  value: number;
  /** All but the measurement's own error: the regression's error, the scatter that it leaves, and any extrapolation. */
  std: number;
  /** The last two alone, which stem from the structure and not from the measurements. */
  unexplainedStd: number;
  /** The part of the scatter that is gone within hours. */
  passingStd: number;
  /** The degrees of freedom behind `std`. */
  freedom: number;
}

export interface Datum {
  /** The regressors, of which the first is 1 and the others are of order 1. */
  row: readonly number[];
  value: number;
  std: number;
  /** Counts the spans of time within which an error may last. */
  spell: number;
  isFrosty: boolean;
}

/** What the regression leaves, in frost or out of it. */
interface Residuals {
  /** The variance that the measurements' own errors do not account for. */
  scatter: number;
  /** The part of that which lasts for a spell. */
  lasting: number;
  /** How many points tell as much as one independent point (Kish's design effect). */
  redundancy: number;
  count: number;
}

/** Conditions that move together, such as a temperature and its trail, would otherwise get huge opposite slopes. */
const RIDGE = 1e-4;
const FEWEST_RESIDUALS = 8;
/** Chance stays below this many standard errors, nine times in ten. */
const REAL_SIGMAS = 1.3;
/** Of the scatter that the measurements do not account for, at least this share is taken to last. */
const LEAST_LASTING = 0.5;
/** In median residuals. A larger one, as of a mode that was mistaken for another, counts as this large. */
const WILD_RESIDUAL = 4;
const LEAST_FREEDOM = 4;

/** @param data In the order of time. */
export function regress(data: readonly Datum[]): (row: readonly number[], isFrosty: boolean) => Expectation {
  const typical = Math.max(1e-9, median(data.map(({ std }) => std)));
  const fit = (
    scatters: readonly number[],
  ): { solver: Cholesky; slopes: ArrayLike<number>; zones: Residuals[]; scale: number; size: number } => {
    const weights = data.map(({ std, isFrosty }) => 1 / (std ** 2 + typical ** 2 + scatters[Number(isFrosty)]));
    const solver = normalSolver(
      data.map(({ row }) => row),
      weights,
    );
    const slopes = solver.solve(
      data[0].row.map((_, a) => sum(data.map(({ row, value }, i) => weights[i] * row[a] * value))),
    );
    const size = data[0].row.filter((_, a) => data.some(({ row }) => row[a] !== 0)).length;
    const unbiased = Math.sqrt(data.length / Math.max(1, data.length - size));
    const misses = data.map((datum, i) => ({
      datum,
      weight: weights[i],
      miss: unbiased * (datum.value - inner(datum.row, slopes)),
    }));
    const zones = [false, true].map((isFrosty) => {
      const own = misses.filter(({ datum }) => datum.isFrosty === isFrosty);
      return residualsOf(own.length >= FEWEST_RESIDUALS ? own : misses);
    });
    return { solver, slopes, zones, size, scale: mean(misses.map(({ weight, miss }) => weight * miss ** 2)) };
  };
  const { solver, slopes, zones, scale, size } = fit(fit([0, 0]).zones.map(({ scatter }) => scatter));
  return (row, isFrosty) => {
    const { scatter, lasting, redundancy, count } = zones[Number(isFrosty)];
    const independent = Math.max(LEAST_FREEDOM, (count * (1 - size / data.length)) / redundancy);
    return {
      value: inner(row, slopes),
      std: Math.sqrt(scatter + redundancy * scale * inner(row, solver.solve(row))),
      unexplainedStd: Math.sqrt(scatter),
      passingStd: Math.sqrt(scatter - lasting),
      freedom: independent,
    };
  };
}

function residualsOf(raw: readonly { datum: Datum; weight: number; miss: number }[]): Residuals {
  const most = WILD_RESIDUAL * median(raw.map(({ weight, miss }) => Math.sqrt(weight) * Math.abs(miss)));
  const misses = raw.map(({ datum, weight, miss }) => ({
    datum,
    weight,
    miss: Math.sign(miss) * Math.min(Math.abs(miss), most / Math.sqrt(weight)),
  }));
  const total = sum(misses.map(({ weight }) => weight));
  const variance = sum(misses.map(({ weight, miss }) => weight * miss ** 2)) / total;
  const measured = sum(misses.map(({ weight, datum }) => weight * datum.std ** 2)) / total;
  let [products, pairs] = [0, 0];
  misses.forEach((later, i) => {
    const earlier = misses[i - 1];
    if (earlier?.datum.spell !== later.datum.spell) return;
    const weight = Math.sqrt(earlier.weight * later.weight);
    products += weight * earlier.miss * later.miss;
    pairs += weight;
  });
  const covariance = products / pairs;
  const beyondChance = (part: number, error: number): number => (part > REAL_SIGMAS * error ? part : 0);
  const error = variance / Math.sqrt(misses.length);
  const unexplained = beyondChance(variance - measured, Math.SQRT2 * error);
  const lasting = Math.min(variance, Math.max(beyondChance(covariance, error), LEAST_LASTING * unexplained));
  const correlation = lasting / variance || 0;
  const perSpell = misses.length / new Set(misses.map(({ datum }) => datum.spell)).size;
  return {
    scatter: Math.max(lasting, variance - measured),
    lasting,
    redundancy: 1 + (perSpell - 1) * correlation,
    count: misses.length,
  };
}

/** Of the normal equations. A regressor that is zero throughout gets no slope. */
export function normalSolver(rows: readonly (readonly number[])[], weights: readonly number[]): Cholesky {
  const size = rows[0].length;
  const normal = new Float64Array(size * size);
  rows.forEach((row, i) => {
    for (let a = 0; a < size; a++) for (let b = 0; b <= a; b++) normal[a * size + b] += weights[i] * row[a] * row[b];
  });
  for (let a = 1; a < size; a++) normal[a * size + a] *= 1 + RIDGE;
  return new Cholesky(normal, size);
}
