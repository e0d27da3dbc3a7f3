import { trimPadding, withoutTrailingPadding } from '../signal/padding.js';
import { durationSeconds, joinApart, lastSeconds, type Samples } from '../signal/samples.js';
import { slidingWindows } from '../signal/windows.js';
import type { Structure } from '../structure/structure.js';
import { PIECE_SECONDS } from '../change/healthy-state.js';
import type { Comparison } from './comparison.js';
import type { Baseline, OnlineMethod } from './method.js';
import { findPadded, levelsIn, type Levels } from '../sensors/padding.js';
import { differ, poolComparisons } from './pooling.js';
import { powerMethod } from './power/method.js';

export type Blocks = AsyncIterable<Samples> | Iterable<Samples>;

/** One comparison for a record of any length, in bounded memory. */
export async function compareRecord(
  structure: Structure,
  method: OnlineMethod,
  baseline: Baseline,
  blocks: Blocks,
): Promise<Comparison> {
  // Modes grow surer with the span, so a record is taken in spans as long as the baseline's own.
  const isModal = baseline.method !== powerMethod.name;
  const seconds = Math.max(baseline.windowSeconds, isModal ? PIECE_SECONDS : 0);
  const [spans, levels]: [Comparison[], Levels[]] = [[], []];
  let last: Samples | undefined;
  for await (const window of slidingWindows(withoutTrailingPadding(blocks), {
    seconds,
    hopSeconds: seconds,
    coverAll: true,
  })) {
    last = spans.length === 0 ? trimPadding(window) : window;
    spans.push(method.compare(structure, baseline, last));
    levels.push(levelsIn(structure, last));
  }
  const isPadded = findPadded(levels);
  const kept = spans.filter(({ sensors, failure }, i) => !isPadded[i] || (sensors.length === 0 && !failure));
  const whole = poolComparisons(kept.length > 0 ? kept : spans);
  if (!isModal || whole.changes.length === 0 || durationSeconds(last!) < 2 * baseline.windowSeconds) return whole;
  // A change late in a span would be outvoted by the rest of it.
  const end = method.compare(structure, baseline, lastSeconds(last!, baseline.windowSeconds));
  if (!differ(whole.changes, end.changes)) return whole;
  return {
    ...end,
    notes: [
      `The structure changed during the record. This is its state from ${end.startTime.toFixed(1)} s on.`,
      ...end.notes,
    ],
  };
}

/** Repeats of a test, such as one impact each, as one. */
export async function compareRepeats(
  structure: Structure,
  method: OnlineMethod,
  baseline: Baseline,
  tests: readonly Samples[],
): Promise<Comparison> {
  if (baseline.method !== powerMethod.name)
    return method.compare(structure, baseline, joinApart(tests.map(trimPadding)));
  const each: Comparison[] = [];
  for (const test of tests) each.push(await compareRecord(structure, method, baseline, [test]));
  return poolComparisons(each);
}
