import { mean, sum } from '../../numerics/statistics.js';
import type { Point, Values } from './point.js';

const ROUNDS = 12;

/**
 * Finds the pattern in which the named quantities vary most, by alternating least squares, which copes with absent
 * ones. Returns how much of it some values hold: a weighted median, so that one damaged member does not move it.
 */
export function principalScore(points: readonly Point[], names: readonly string[]): (values: Values) => number {
  const centres = names.map((name) => mean(points.flatMap(({ values }) => values[name]?.[0] ?? [])));
  const table = points.map(({ values }) => names.map((name, n) => (values[name]?.[0] ?? NaN) - centres[n]));
  let pattern = names.map(() => 1);
  for (let round = 0; round < ROUNDS; round++) {
    const scores = table.map((row) => slope(row, pattern));
    const columns = names.map((_, n) => table.map((row) => row[n]));
    pattern = columns.map((column) => slope(column, scores));
  }
  return (values) => {
    const votes = names
      .flatMap((name, n) => {
        if (!(name in values) || pattern[n] === 0) return [];
        const [value, std] = values[name];
        return [{ score: (value - centres[n]) / pattern[n], weight: Math.abs(pattern[n]) / Math.max(std, 1e-9) }];
      })
      .sort((a, b) => a.score - b.score);
    let rest = sum(votes.map(({ weight }) => weight)) / 2;
    return votes.find(({ weight }) => (rest -= weight) <= 0)?.score ?? 0;
  };
}

/** Of `ys` over `xs` through the origin, leaving out each NaN. */
function slope(ys: readonly number[], xs: readonly number[]): number {
  const size = sum(xs.map((x, i) => (Number.isNaN(ys[i]) ? 0 : x * x)));
  return size > 0 ? sum(xs.map((x, i) => x * ys[i] || 0)) / size : 0;
}
