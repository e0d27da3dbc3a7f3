import { LEAST_ANSWERED, WIDENING } from '../../updating/constants.js';
import type { Inquiry } from './evidence.js';
import { NoAnswer, type Estimate, type Evidence, type Findings, type Opinion } from './opinion.js';

/** What a method shows by chance. */
export interface Chance {
  /** The standard deviation of an estimate's severity. */
  stdOf(estimate: Estimate): number | undefined;
  /** The highest score that healthy data gave. */
  healthyScore?: number;
}

const HEALTHY_TRIALS = 24;
const CURRENT_TRIALS = 12;

/** Reruns a method on data whose answer is known. Returns why not, where its errors cannot be found. */
export function findChance(opinion: Opinion, inquiry: Inquiry, { estimates }: Findings): Chance | string {
  if (opinion.errors === 'own') return { stdOf: ({ std }) => std };
  if (opinion.errors === 'none') return 'The method has no estimate of its error, so it gives no verdict.';
  const trials = (about: 'healthy' | 'current', length: number): Estimate[][] | undefined =>
    rerun(
      opinion,
      Array.from({ length }, (_, trial) => inquiry.perturbed(about, trial)),
    );
  const healthy = trials('healthy', HEALTHY_TRIALS);
  const current = estimates.some(({ severity }) => severity !== undefined) ? trials('current', CURRENT_TRIALS) : [];
  if (!healthy || !current) return 'The method breaks down when the modes are moved within their uncertainty.';
  return {
    healthyScore: highestScore(healthy),
    stdOf: ({ name, severity = 0, std = 0 }) => {
      const spread = Math.max(spreadAbout(0, name, healthy), spreadAbout(severity, name, current));
      return Number.isFinite(spread) ? Math.max(std, WIDENING * spread) : undefined;
    },
  };
}

/** NaN where no run has a figure of that name. */
function spreadAbout(centre: number, name: string, runs: readonly Estimate[][]): number {
  const misses = runs.flatMap((run) => run.find((own) => own.name === name)?.severity ?? []).map((own) => own - centre);
  return Math.hypot(...misses) / Math.sqrt(misses.length);
}

function highestScore(runs: readonly Estimate[][]): number {
  return runs.flat().reduce((most, { score = 0 }) => Math.max(most, score), 0);
}

/** Nothing if too many of the runs give no answer. */
function rerun(opinion: Opinion, trials: readonly Evidence[]): Estimate[][] | undefined {
  const runs = trials.flatMap((evidence) => {
    try {
      return [opinion.examine(evidence).estimates];
    } catch (error) {
      if (error instanceof NoAnswer) return [];
      throw error;
    }
  });
  return runs.length >= LEAST_ANSWERED * trials.length ? runs : undefined;
}
