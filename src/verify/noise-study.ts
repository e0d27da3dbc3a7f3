import { assessMembers } from '../damage/assess.js';
import type { Assessment } from '../damage/result.js';
import { median } from '../numerics/statistics.js';
import { newmarkRecord, randomLoads, withNoise } from './newmark.js';
import { chain } from './power-report.js';

export const REPORT_RATE_HZ = 10_000;
export const REPORT_SAMPLES = 2001;

const FACTORS: Record<string, number> = { m1: 0.8, m2: 0.9, k1: 0.9, k2: 0.9, c1: 0.5, c2: 0.5 };

/** The largest error of an index among the parameters of some kinds. One that has no estimate counts as infinite. */
function worstIndexError(
  { parameters }: Assessment,
  factors: Readonly<Record<string, number>>,
  kinds: readonly string[],
): number {
  const own = parameters.filter(({ kind }) => kinds.includes(kind));
  return own.length === 0
    ? Infinity
    : Math.max(...own.map(({ name, index = Infinity }) => Math.abs(index - 1 / (factors[name] ?? 1))));
}

/** The report's five-mass noise study, as the median over trials of the worst index error. The estimator is not told the noise. */
export async function noiseStudy(
  kind: 'chain' | 'rod',
  noise: number,
  trials: number,
): Promise<{ massAndStiffness: number; damping: number }> {
  const same = (count: number, value: number): number[] => new Array<number>(count).fill(value);
  const structure = chain(same(5, 5.8257e-5), same(6, kind === 'chain' ? 0.1 : 0), same(6, 15_974.167));
  const results: Assessment[] = [];
  for (let seed = 0; seed < trials; seed++) {
    const loads = randomLoads(structure, REPORT_SAMPLES, seed);
    const [healthy, damaged] = [{}, FACTORS].map((factors, i) =>
      withNoise(newmarkRecord(structure, { rateHz: REPORT_RATE_HZ, loads, factors }), noise, seed, i + 1),
    );
    results.push(await assessMembers(structure, [healthy], [damaged], { sameLoad: true, timeStepping: 'newmark' }));
  }
  const typical = (kinds: string[]): number => median(results.map((result) => worstIndexError(result, FACTORS, kinds)));
  return { massAndStiffness: typical(['mass', 'stiffness']), damping: typical(['damping']) };
}
