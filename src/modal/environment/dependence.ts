// How quantities of a healthy structure follow its environment: by regression on measured conditions (Peeters and
// De Roeck, 2001) or, where none is measured, on their own first principal component (Yan and others, 2005). The
// regression is a linear spline, with terms of its own for frost.
import { inner } from '../../numerics/dense/products.js';
import { mean, quantile, standardDeviation, sum } from '../../numerics/statistics.js';
import type { Point, Values } from './point.js';
import { principalScore } from './principal.js';
import { normalSolver, regress, type Expectation } from './regression.js';

export type { Expectation, Point, Values };

export interface Forecast {
  /** Only of quantities that were seen often enough. */
  expected: Map<string, Expectation>;
  /** How far the conditions lie outside those learned, in widths of the learned range. */
  beyond: number;
  /** The regression's own variance here, over that of one point. It is large at a mix of conditions that is new. */
  leverage: number;
  /** If so, ice may hold the quantities any amount above what is expected. */
  isFrosty: boolean;
  /** How long an error may last, and how many such spells were learned from. */
  spellSeconds: number;
  spells: number;
}

/** Of the points, in which a quantity must appear. One that mostly does not is seen only on its good days. */
const LEAST_PRESENCE = 0.6;
/** Outside the learned range, the dependence may be off by this share of what it adds. */
const BEND = 0.5;
/** No frost is like the last, so the stiffening that it adds may be off by this share. */
const ICE_DOUBT = 0.3;
const POINTS_PER_KNOT = 60;
const MOST_KNOTS = 2;
/** Frost, and its absence, are each known once they have been seen in so many points and spells. */
const KNOWN = { points: 12, spells: 3 };
/** About where a fall begins to count. */
const LIMIT_SIGMAS = 5;

/**
 * Either all the points have conditions, or none. There is no forecast for a thaw where only frost has been seen.
 * @param spellSeconds How long an error may last.
 */
export function learnDependence(
  points: readonly Point[],
  spellSeconds: number,
): (point: Point) => Forecast | undefined {
  const names = [...new Set(points.flatMap(({ values }) => Object.keys(values)))].filter(
    (name) => points.filter(({ values }) => name in values).length >= LEAST_PRESENCE * points.length,
  );
  const spellOf = ({ time }: Point): number => Math.floor((time - points[0].time) / spellSeconds);
  const spells = new Set(points.map(spellOf)).size;
  const isKnown = (own: readonly Point[]): boolean =>
    own.length === points.length || (own.length >= KNOWN.points && new Set(own.map(spellOf)).size >= KNOWN.spells);
  const [knowsThaw, knowsFrost] = [false, true].map((isFrosty) =>
    isKnown(points.filter(({ frost }) => Boolean(frost) === isFrosty)),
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
  const design = normalSolver(
    rows,
    rows.map(() => 1),
  );
  const hasFrost = points.some(({ frost }) => frost);
  const frostTerms = (frost: Point['frost']): number[] => (!hasFrost ? [] : frost ? [1, ...frost] : [0, 0, 0]);
  const lines = names.map((name) => {
    const seen = points.flatMap((point, i) =>
      name in point.values ? [{ row: rows[i], at: point.values[name], frost: point.frost, spell: spellOf(point) }] : [],
    );
    const hinges = hingesFor(score ? [] : seen.filter(({ frost }) => !frost));
    const termsOf = (row: readonly number[], frost: Point['frost']): number[] => [
      ...row,
      ...hinges(row),
      ...frostTerms(frost),
    ];
    const line = regress(
      seen.map((own) => ({
        row: termsOf(own.row, own.frost),
        value: own.at[0],
        std: own.at[1],
        spell: own.spell,
        isFrosty: Boolean(own.frost),
      })),
    );
    return (row: readonly number[], frost: Point['frost']) => line(termsOf(row, frost), Boolean(frost));
  });

  return (point) => {
    const { frost } = point;
    if (!knowsThaw && !(frost && knowsFrost && frost[0] > 0)) return undefined;
    const given = causesOf(point);
    const within = (widths: number): number[] =>
      axes.map(({ low, high }, c) =>
        Math.min(high + widths * (high - low), Math.max(low - widths * (high - low), given[c])),
      );
    const nearest = within(0);
    // A score comes from the quantities themselves, and without a limit it would explain away any loss.
    const row = rowOf(score ? within(1) : given);
    // Ice only stiffens, so in frost the thawed structure is a floor. It serves where it bounds a fall more tightly.
    const states = [...(knowsThaw ? [undefined] : []), ...(frost && knowsFrost ? [frost] : [])];
    const expected = lines.map((line, n): [string, Expectation] => {
      const choices = states.map((state) => {
        const own = line(row, state);
        const bend = BEND * (own.value - line(rowOf(nearest), state).value);
        const ice = state && knowsThaw ? ICE_DOUBT * (own.value - line(row, undefined).value) : 0;
        for (const part of ['std', 'unexplainedStd'] as const) own[part] = Math.hypot(own[part], bend, ice);
        return own;
      });
      return [names[n], choices.reduce((best, own) => (lowerLimit(own) > lowerLimit(best) ? own : best))];
    });
    const excesses = axes.map(({ low, high }, c) => Math.abs(given[c] - nearest[c]) / Math.max(high - low, 1e-9));
    const leverage = inner(row, design.solve(row));
    return {
      expected: new Map(expected),
      beyond: Math.max(...excesses),
      leverage,
      isFrosty: Boolean(frost),
      spellSeconds,
      spells,
    };
  };
}

function lowerLimit({ value, std }: Expectation): number {
  return value - LIMIT_SIGMAS * std;
}

/** Terms that let the line bend, along the condition that the quantity follows best. Each piece has as many points. */
function hingesFor(
  seen: readonly { row: readonly number[]; at: Values[string] }[],
): (row: readonly number[]) => number[] {
  const count = Math.min(MOST_KNOTS, Math.floor(seen.length / POINTS_PER_KNOT));
  if (count === 0) return () => [];
  const level = mean(seen.map(({ at }) => at[0]));
  const columns = seen[0].row.map((_, c) => seen.map(({ row }) => row[c]));
  const fits = columns.map(
    (column) => Math.abs(sum(column.map((x, i) => x * (seen[i].at[0] - level)))) / standardDeviation(column),
  );
  const along = fits.indexOf(Math.max(...fits.filter(Number.isFinite)));
  if (along < 1) return () => [];
  const highest = Math.max(...columns[along]);
  const knots = Array.from({ length: count }, (_, k) => quantile(columns[along], (k + 1) / (count + 1))).filter(
    (knot) => knot < highest,
  );
  return (row) => knots.map((knot) => Math.max(0, row[along] - knot));
}
