// How quantities of a healthy structure follow its environment: by regression on measured conditions (Peeters and
// De Roeck, 2001) or, where none is measured, on their own first principal component (Yan and others, 2005).
import { Cholesky } from '../../numerics/cholesky.js';
import { inner } from '../../numerics/dense/products.js';
import { mean, median, standardDeviation, sum } from '../../numerics/statistics.js';
import type { Point, Values } from './point.js';
import { principalScore } from './principal.js';

export type { Point, Values };

export interface Expectation {
  value: number;
  /** All that does not average out: the regression's error, the scatter that it leaves, and any extrapolation. */
  std: number;
  /** The last two alone, which stem from the structure and not from the measurements. */
  unexplainedStd: number;
  /** The degrees of freedom behind `std`. */
  freedom: number;
}

export interface Forecast {
  /** Only of quantities that were seen often enough. */
  expected: Map<string, Expectation>;
  /** How far the conditions lie outside those learned, in widths of the learned range. */
  beyond: number;
  /** The regression's own variance here, over that of one point. It is large at a mix of conditions that is new. */
  leverage: number;
}

/** Of the points, in which a quantity must appear. One that mostly does not is seen only on its good days. */
const LEAST_PRESENCE = 0.6;
/** Outside the learned range, the dependence may be off by this share of what it adds. */
const BEND = 0.5;
/** Conditions that move together, such as a temperature and its trail, would otherwise get huge opposite slopes. */
const RIDGE = 1e-4;

/** Either all the points have conditions, or none. */
export function learnDependence(points: readonly Point[]): (point: Point) => Forecast {
  const names = [...new Set(points.flatMap(({ values }) => Object.keys(values)))].filter(
    (name) => points.filter(({ values }) => name in values).length >= LEAST_PRESENCE * points.length,
  );
  const score = points[0].conditions ? undefined : principalScore(points, names);
  const causesOf = (point: Point): number[] => (score ? [score(point.values)] : point.conditions!);
  const causes = points.map(causesOf);
  const axes = causes[0].map((_, c) => {
    const all = causes.map((own) => own[c]);
    return { low: Math.min(...all), high: Math.max(...all), centre: mean(all), spread: standardDeviation(all) };
  });
  const rowOf = (own: readonly number[]): number[] => [
    1,
    ...axes.map(({ low, high, centre, spread }, c) => (high > low ? (own[c] - centre) / spread : 0)),
  ];
  const rows = causes.map(rowOf);
  const design = solverFor(
    rows,
    rows.map(() => 1),
  );
  const lines = names.map((name) =>
    regress(points.flatMap(({ values }, i) => (name in values ? [{ row: rows[i], at: values[name] }] : []))),
  );

  return (point) => {
    const given = causesOf(point);
    const within = (widths: number): number[] =>
      axes.map(({ low, high }, c) =>
        Math.min(high + widths * (high - low), Math.max(low - widths * (high - low), given[c])),
      );
    const nearest = within(0);
    // A score comes from the quantities themselves, and without a limit it would explain away any loss.
    const row = rowOf(score ? within(1) : given);
    const expected = lines.map((line, n): [string, Expectation] => {
      const own = line(row);
      const bend = BEND * (own.value - line(rowOf(nearest)).value);
      const [std, unexplainedStd] = [own.std, own.unexplainedStd].map((part) => Math.hypot(part, bend));
      return [names[n], { ...own, std, unexplainedStd }];
    });
    const excesses = axes.map(({ low, high }, c) => Math.abs(given[c] - nearest[c]) / Math.max(high - low, 1e-9));
    return { expected: new Map(expected), beyond: Math.max(...excesses), leverage: inner(row, design.solve(row)) };
  };
}

function regress(data: readonly { row: number[]; at: Values[string] }[]): (row: readonly number[]) => Expectation {
  const size = data[0].row.length;
  const typical = Math.max(1e-9, median(data.map(({ at }) => at[1])));
  const weights = data.map(({ at }) => 1 / (at[1] ** 2 + typical ** 2));
  const weighted = (term: (datum: (typeof data)[number]) => number): number =>
    sum(data.map((datum, i) => weights[i] * term(datum)));
  const solver = solverFor(
    data.map(({ row }) => row),
    weights,
  );
  const slopes = solver.solve(data[0].row.map((_, a) => weighted(({ row, at }) => row[a] * at[0])));
  const freedom = Math.max(1, data.length - size);
  const misses = weighted(({ row, at }) => (at[0] - inner(row, slopes)) ** 2) / freedom;
  const scatter = Math.max(0, misses * data.length - weighted(({ at }) => at[1] ** 2)) / sum(weights);
  return (row) => ({
    value: inner(row, slopes),
    std: Math.sqrt(scatter + misses * inner(row, solver.solve(row))),
    unexplainedStd: Math.sqrt(scatter),
    freedom,
  });
}

function solverFor(rows: readonly number[][], weights: readonly number[]): Cholesky {
  const size = rows[0].length;
  const normal = Float64Array.from({ length: size * size }, (_, place) => {
    const [a, b] = [Math.floor(place / size), place % size];
    return sum(rows.map((row, i) => weights[i] * row[a] * row[b])) * (a === b && a > 0 ? 1 + RIDGE : 1);
  });
  return new Cholesky(normal, size);
}
