// Weighs sets of causes by their marginal likelihood: equations (10) and (11) of docs/estimator.md.
import jStat from 'jstat';
import { inner } from '../../numerics/dense/products.js';
import { CAUSES } from '../../updating/constants.js';
import { along, factorAlong, pullsAlong, type Evidence } from '../../updating/evidence.js';
import type { Direction } from '../../updating/prediction.js';
import type { Cause, CauseKind } from './causes.js';

export interface Hypothesis {
  causes: readonly Cause[];
  /** Along the causes' directions, in their order. */
  amounts: Float64Array;
  /** −2 ln of its probability, up to a constant. */
  criterion: number;
}

const KINDS: readonly CauseKind[] = ['stiffness', 'mass', 'sensor'];
const MOST_CAUSES = 24;

export function directionsOf(causes: readonly Cause[]): Direction[] {
  return causes.flatMap(({ directions }) => directions);
}

/** Equation (11). One kind of cause in several places is likelier than several kinds at once. */
export function priorCost(all: readonly Cause[], causes: readonly Cause[], amounts: ArrayLike<number>): number {
  let [cost, at] = [0, 0];
  for (const kind of KINDS) {
    const [count, active] = [all, causes].map((own) => own.filter((cause) => cause.kind === kind).length);
    if (active > 0) cost += jStat.combinationln(count, active) + (active - 1) * Math.LN2 - Math.log(CAUSES.kindChance);
  }
  for (const { sign = 0, odds = 1, directions } of causes) {
    cost -= Math.log(odds);
    if (sign * amounts[at] < 0) cost -= Math.log(CAUSES.stiffeningChance);
    at += directions.length;
  }
  return 2 * cost;
}

/** The hypotheses that a search met, the most probable first. Each cause of the best has been tried without. */
export function rankHypotheses(evidence: Evidence, all: readonly Cause[]): Hypothesis[] {
  const pulls = new Map(all.map((cause) => [cause, pullsAlong(evidence, cause.directions)]));
  const met = new Map<string, Hypothesis>();
  const weigh = (chosen: readonly Cause[]): Hypothesis => {
    const causes = all.filter((cause) => chosen.includes(cause));
    const key = causes.map((cause) => all.indexOf(cause)).join();
    if (!met.has(key)) {
      const directions = directionsOf(causes);
      const factor = factorAlong(
        directions,
        causes.flatMap((cause) => pulls.get(cause)!),
      );
      const scores = directions.map((direction) => along(direction, evidence.score));
      const amounts = factor.solve(scores);
      const criterion = factor.logDeterminant - inner(amounts, scores) + priorCost(all, causes, amounts);
      met.set(key, { causes, amounts, criterion });
    }
    return met.get(key)!;
  };
  const descend = (start: readonly Cause[], isAllowed: (cause: Cause) => boolean = () => true): void => {
    const allowed = all.filter(isAllowed);
    for (let current = weigh(start.filter(isAllowed)), earlier; current !== earlier;) {
      const { causes } = (earlier = current);
      for (const cause of causes.length < MOST_CAUSES ? allowed : causes) {
        const other = weigh(causes.includes(cause) ? causes.filter((own) => own !== cause) : [...causes, cause]);
        if (other.criterion < current.criterion) current = other;
      }
    }
  };
  const ranking = (): Hypothesis[] =>
    [...met.values()].filter(({ criterion }) => Number.isFinite(criterion)).sort((a, b) => a.criterion - b.criterion);

  descend([]);
  for (let best: Hypothesis | undefined; best !== ranking()[0];) {
    const { causes } = (best = ranking()[0]);
    if (causes.length === 0) break;
    for (const kind of KINDS) {
      const ofKind = all.filter((cause) => cause.kind === kind && cause.name !== undefined);
      descend(ofKind.length <= MOST_CAUSES ? ofKind : [], (cause) => cause.kind === kind);
      descend([], (cause) => cause.kind !== kind);
    }
    for (const left of causes) descend(causes, (cause) => cause !== left);
    descend(ranking()[0].causes);
  }
  return ranking();
}

/** The best hypothesis, and those that it does not clearly beat. */
export function tiedWithBest<Own extends Hypothesis>(ranking: readonly Own[], margins = 1): Own[] {
  return ranking.filter(({ criterion }) => criterion < ranking[0].criterion + margins * CAUSES.clearMargin);
}

/** The change of one entry, where these causes and no others are at work. */
export function estimateUnder(
  evidence: Evidence,
  causes: readonly Cause[],
  entry: number,
): { value: number; std: number } {
  const directions = directionsOf([...new Set(causes)]);
  const factor = factorAlong(directions, pullsAlong(evidence, directions));
  const unit = new Float64Array(evidence.score.length).fill(1, entry, entry + 1);
  const [weights, scores] = [unit, evidence.score].map((vector) =>
    factor.forward(Float64Array.from(directions, (direction) => along(direction, vector))),
  );
  return { value: inner(weights, scores), std: Math.sqrt(inner(weights, weights)) };
}

/** How far the hypothesis moves one entry, through the causes that pass the test. */
export function effectOn({ causes, amounts }: Hypothesis, entry: number, counts: (cause: Cause) => boolean): number {
  let [effect, at] = [0, 0];
  for (const cause of causes) {
    for (const direction of cause.directions) {
      const amount = amounts[at++];
      if (counts(cause)) effect += amount * (direction.find(([own]) => own === entry)?.[1] ?? 0);
    }
  }
  return effect;
}

/** Whether no hypothesis that ties does without a change of this channel. */
export function needsSensor(tied: readonly Hypothesis[], channel: string): boolean {
  return tied.every(({ causes }) => causes.some(({ kind, name }) => kind === 'sensor' && name === channel));
}
