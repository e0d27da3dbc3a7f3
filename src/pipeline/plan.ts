import type { Logger } from 'pino';
import { chooseMethod } from '../damage/methods.js';
import { powerMethod } from '../damage/power/method.js';
import { isFailure } from '../damage/result.js';
import { unmodelledMethod } from '../damage/unmodelled.js';
import { InputError } from '../input/errors.js';
import type { Samples } from '../signal/samples.js';
import type { FindingOf } from '../store/findings.js';
import { channelsOf, inputChannelsOf } from '../structure/structure.js';
import { observedStructure } from '../structure/unmodelled.js';
import { modelFingerprint, readRecords } from './baselines.js';
import type { MonitorConfig } from './config/config.js';
import { extraChannelsOf } from './config/monitor.js';
import { fingerprint } from './fingerprint.js';
import type { RunJob } from './jobs.js';
import { learnBaseline, type DamagePlan } from './watchers/damage-plan.js';
import { damageWatcher } from './watchers/damage.js';
import { eventsWatcher } from './watchers/events.js';
import { gapsWatcher } from './watchers/gaps.js';
import { modesWatcher } from './watchers/modes.js';
import type { Watcher } from './watchers/watcher.js';

type StoredBaseline = FindingOf<'baseline'>;
export type PlanConfig = Omit<MonitorConfig, 'sources'>;

/** What a monitor does with each window. */
export interface Plan {
  config: PlanConfig;
  watchers: readonly Watcher[];
  /** The baselines that fit the config, oldest first. The monitor adds those that it learns. */
  baselines: StoredBaseline[];
  /** A baseline from files, if it is not stored yet. */
  fresh?: StoredBaseline;
}

export interface PlanOptions {
  stored: readonly StoredBaseline[];
  /** Go on even if the stored baseline was learned for another structure or other settings. */
  mayRelearn: boolean;
  /** The end of the last window that was analysed, if any. */
  analysedUpTo?: number;
  /** The samples of the store, for a baseline that is learned from a past span. */
  read?: (channels: readonly string[], from: number, to: number) => Samples | undefined;
  run: RunJob;
  log: Logger;
}

/** Modes under unmeasured loads need minutes where the Power Method needs seconds. */
const AMBIENT_LEARN_SECONDS = 600;

export async function planMonitor(given: PlanConfig, options: PlanOptions): Promise<Plan> {
  const { structure, origin, modes, events } = given;
  const { method: name, ...fit } = given.damage;
  const method = placed(given, 'damage', () => chooseMethod(structure, fit, name));
  const needsLonger =
    given.baseline.isDefaultLength && method.name !== powerMethod.name && inputChannelsOf(structure).length === 0;
  const config = needsLonger
    ? { ...given, baseline: { ...given.baseline, learnSeconds: AMBIENT_LEARN_SECONDS } }
    : given;
  const shared = extraChannelsOf(config).find((channel) => channelsOf(structure).includes(channel));
  if (shared !== undefined)
    throw origin.errorAt(
      ['environment', 'channels'],
      `"${shared}" is a channel of the structure. Name a slow one, such as a temperature.`,
    );
  const model = modelFingerprint(structure, method.name, fit);
  const baselines = options.stored.filter((own) => own.fingerprint.startsWith(model));
  const plan: DamagePlan = {
    structure,
    observed: observedStructure(structure, config.channels),
    settings: config,
    method,
    fit,
    fingerprint: model,
    baselineAt: (time) => baselines.findLast((own) => own.time <= time),
  };
  const fresh = (await learnFromFiles(config, plan, options)) ?? (await learnFromStore(config, plan, options));
  if (fresh) baselines.push(fresh);
  if (baselines.length === 0 && options.stored.length > 0 && !options.mayRelearn) {
    // Learning again without being asked would take any damage since then for healthy.
    throw origin.errorAt(
      ['structure'],
      'the structure or the damage settings have changed since the baseline was learned. Undo the change, or add --relearn to learn a new baseline from now on.',
    );
  }
  const watchers = [
    gapsWatcher(),
    damageWatcher(plan),
    ...(modes ? [modesWatcher(plan, modes)] : []),
    ...(events ? [eventsWatcher(plan, events)] : []),
  ];
  return { config, watchers, baselines, fresh };
}

async function learnFromFiles(
  config: PlanConfig,
  plan: DamagePlan,
  { stored, analysedUpTo, run, log }: PlanOptions,
): Promise<StoredBaseline | undefined> {
  const { origin, baseline: given } = config;
  if (!given.files) return undefined;
  const records = await readRecords(
    given.files.map((path) => origin.resolve(path)),
    channelsOf(plan.observed),
    given,
    (note) => log.info(note),
  );
  const own = `${plan.fingerprint}:${fingerprint(
    records.map(({ rateHz }) => rateHz),
    records.flatMap(({ data }) => data),
  )}`;
  if (stored.findLast((other) => other.fingerprint.includes(':'))?.fingerprint === own) return undefined;
  const baseline = await learnBaseline(plan, records, run);
  if (isFailure(baseline))
    throw origin.errorAt(['baseline', 'files'], `no baseline can be learned from these. ${baseline.reason}`);
  return {
    type: 'baseline',
    time: analysedUpTo === undefined ? Number.MIN_SAFE_INTEGER : analysedUpTo + 1e-3,
    fingerprint: own,
    baseline,
  };
}

/** A structure that is added to a monitor without one learns from the very samples that were taken as healthy then. */
async function learnFromStore(
  config: PlanConfig,
  plan: DamagePlan,
  { stored, mayRelearn, read, run }: PlanOptions,
): Promise<StoredBaseline | undefined> {
  const last = stored.at(-1);
  const spans = last?.baseline.method === unmodelledMethod.name ? last.baseline.spans : undefined;
  if (!last || !spans || !read || mayRelearn || config.baseline.files || plan.baselineAt(Infinity)) return undefined;
  const records = spans.flatMap(([from, to]) => read(channelsOf(plan.observed), from, to) ?? []);
  const baseline =
    records.length > 0
      ? await learnBaseline(plan, records, run)
      : { obstacle: 'baseline' as const, reason: 'They are no longer stored.' };
  if (isFailure(baseline)) {
    const remedy = 'Give baseline files, or add --relearn to learn from now on.';
    throw config.origin.errorAt(
      ['structure'],
      `no baseline can be learned from the monitor's healthy samples. ${baseline.reason} ${remedy}`,
    );
  }
  return { type: 'baseline', time: last.time + 1e-3, fingerprint: plan.fingerprint, baseline: { ...baseline, spans } };
}

function placed<T>({ origin }: PlanConfig, key: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? origin.errorAt([key], error.message) : error;
  }
}
