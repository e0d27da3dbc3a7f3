// What it takes for a monitor that began with no structure to be given one later.
import type { Samples } from '../signal/samples.js';
import type { Database } from '../store/database.js';
import type { Journal } from '../store/journal.js';
import { MonitorStore } from '../store/monitor-store.js';
import { UNNAMED, type MonitorConfig } from './config/config.js';

/** At the rate of the slowest of the channels. Undefined if none of them is stored for that span. */
export function readStored(
  journal: Journal,
  channels: readonly string[],
  from: number,
  to: number,
): Samples | undefined {
  const rateHz = journal.between(channels, from, to).reduce((least, block) => Math.min(least, block.rateHz), Infinity);
  return rateHz < Infinity
    ? journal.read(channels, { rateHz, startTime: from, count: Math.round((to - from) * rateHz) })
    : undefined;
}

/** A structure brings its own name. Under that, a new monitor would learn whatever has changed since as healthy. */
export function refuseSilentRename(
  database: Database,
  { name, isNamed, origin }: MonitorConfig,
  all: readonly MonitorConfig[],
): void {
  const isOrphaned = MonitorStore.find(database, UNNAMED) && all.every((other) => other.name !== UNNAMED);
  if (isOrphaned && !isNamed && !MonitorStore.find(database, name))
    throw origin.errorAt(
      [],
      `the store holds a monitor that began with no structure. To carry it on, add "name: ${UNNAMED}". To begin anew, give another name.`,
    );
}
