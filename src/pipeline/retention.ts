import { setImmediate } from 'node:timers/promises';
import type { MonitorStore } from '../store/monitor-store.js';
import { inputChannelsOf } from '../structure/structure.js';
import { isUnmodelled } from '../structure/unmodelled.js';
import type { MonitorConfig } from './config/config.js';
import type { StoreConfig } from './config/store.js';
import type { Progress } from './monitor.js';
import type { DamageState } from './watchers/damage.js';

const SECONDS_PER_DAY = 86_400;
/** Deleting in small commits keeps samples flowing meanwhile. */
const ROWS_AT_ONCE = 500;
/** Identification and the fit of the clocks read this far behind a window, unless the config asks for more. */
const LOOK_BACK_SECONDS = 180;
/** With no measured input, assessments and event summaries read much further. */
const AMBIENT_LOOK_BACK_SECONDS = 2400;

/**
 * Deletes what is older than the config keeps, counted back from the last window. It spares what lies around alerts,
 * all that analysis has yet to use, and the healthy samples that a structure added later would learn from.
 */
export async function applyRetention(
  store: MonitorStore,
  { window, modes, structure }: Pick<MonitorConfig, 'window' | 'modes' | 'structure'>,
  { sampleDays, resultDays, aroundAlertsSeconds }: NonNullable<StoreConfig['retention']>,
  signal: AbortSignal,
): Promise<void> {
  const progress = store.state<Progress>('progress');
  if (!progress) return;
  // A sender whose clock runs ahead must not age the store.
  const before = (days: number): number => Math.min(progress.time, Date.now() / 1000) - days * SECONDS_PER_DAY;
  const spared = [...store.results.alerts()]
    .flatMap(({ time, clearedAt }) => (clearedAt === undefined ? [time] : [time, clearedAt]))
    .map((time): readonly [number, number] => [time - aroundAlertsSeconds, time + aroundAlertsSeconds])
    .concat((isUnmodelled(structure) && store.results.baselines().at(-1)?.baseline.spans) || [])
    .sort((a, b) => a[0] - b[0]);
  const clear = async (upTo: number, remove: (from: number, to: number) => number): Promise<void> => {
    let from = -Infinity;
    for (let i = 0; i <= spared.length; i++) {
      from = Math.max(from, spared[i - 1]?.[1] ?? from);
      const to = Math.min(upTo, spared[i]?.[0] ?? Infinity);
      while (from < to && !signal.aborted && remove(from, to) === ROWS_AT_ONCE) await setImmediate();
    }
  };
  if (sampleDays !== undefined) {
    const learningFrom = store.state<DamageState>('damage')?.learning?.spans[0]?.[0] ?? Infinity;
    const lookBack =
      Math.max(window.seconds, (modes && modes.seconds) || 0) +
      (inputChannelsOf(structure).length > 0 ? LOOK_BACK_SECONDS : AMBIENT_LOOK_BACK_SECONDS);
    const upTo = Math.min(before(sampleDays), Math.min(progress.time, learningFrom) - lookBack);
    await clear(upTo, (from, to) => store.journal.remove(from, to, progress.doneUpToId, ROWS_AT_ONCE));
  }
  if (resultDays !== undefined)
    await clear(before(resultDays), (from, to) => store.results.remove(from, to, ROWS_AT_ONCE));
}
