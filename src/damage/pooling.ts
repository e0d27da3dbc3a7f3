import { median, sum } from '../numerics/statistics.js';
import { ADEQUACY, POOLING } from '../updating/constants.js';
import { totalStd, type Change, type Comparison, type Measurement } from './comparison.js';

/**
 * Joins the windows of one record, which follow each other without overlap. If the structure changed on the way, the
 * result is for the state in which the record ends.
 */
export function poolComparisons(windows: readonly Comparison[]): Comparison {
  const sensors = windows
    .flatMap((window) => window.sensors)
    .filter((fault, i, all) => all.findIndex(({ channel }) => channel === fault.channel) === i);
  const usable = windows.filter(({ failure }) => !failure);
  const whole = { startTime: windows[0].startTime, endTime: windows.at(-1)!.endTime, sensors };
  if (usable.length === 0)
    return { ...(windows.find(({ failure }) => failure?.obstacle !== 'quiet') ?? windows[0]), ...whole };

  const latest = latestState(usable);
  const [first, last] = [latest[0], latest.at(-1)!];
  const skipped = windows.length - usable.length;
  const notes = [
    ...(first === usable[0]
      ? []
      : [`The structure changed during the record. This is its state from ${seconds(first.startTime)} on.`]),
    ...(skipped === 0
      ? []
      : [
          `${skipped} of ${windows.length} windows gave no answer. ${windows.find(({ failure }) => failure)!.failure!.reason}`,
        ]),
    ...new Set(latest.flatMap((window) => window.notes)),
  ];
  return {
    ...last,
    startTime: first.startTime,
    changes: poolChanges(latest),
    misfit: median(latest.map(({ misfit }) => misfit ?? 1)),
    doubt: doubtAboutEnd(windows, latest),
    sensors,
    notes,
  };
}

/** Damage in the last seconds would be outvoted by the earlier windows, but it spoils the last fit. */
function doubtAboutEnd(windows: readonly Comparison[], latest: readonly Comparison[]): string | undefined {
  const last = windows.findLast(({ failure }) => failure?.obstacle !== 'quiet')!;
  const earlier = latest.filter((window) => window !== last).map(({ misfit }) => misfit ?? 1);
  // A rough model's misfit swings with the shaking, so only a model that did fit can be seen to stop.
  const usual = earlier.length > 0 ? median(earlier) : Infinity;
  const isSpoilt =
    last.failure !== undefined ||
    (usual < ADEQUACY.chanceMisfit && (last.misfit ?? 1) > POOLING.misfitJump * Math.max(usual, 1));
  return isSpoilt
    ? `The model stops fitting after ${seconds(last.startTime)}, so the structure may have changed there. Assess a later record.`
    : last.doubt;
}

/** Whether two comparisons are of different states. */
export function differ(before: readonly Change[], after: readonly Change[]): boolean {
  return sigmasBetween(before, after) > POOLING.splitSigmas;
}

function sigmasBetween(before: readonly Change[], after: readonly Change[]): number {
  const sigmas = after.map(({ name, kind, group, measurement }) => {
    const earlier = before.find((change) => change.name === name)?.measurement;
    if (kind !== 'stiffness' || group || !measurement || !earlier) return 0;
    const allowed = sum([measurement, earlier].map((own) => own.apparentLoss + own.hiddenLoss));
    const gap = Math.abs(measurement.severity - earlier.severity) - allowed;
    return gap > POOLING.splitChange ? gap / Math.hypot(totalStd(measurement), totalStd(earlier)) : 0;
  });
  return Math.max(0, ...sigmas);
}

function latestState(windows: readonly Comparison[]): readonly Comparison[] {
  let best = { sigmas: POOLING.splitSigmas, at: 0 };
  const step = Math.ceil(windows.length / 200);
  for (let at = windows.length - 1; at > 0; at -= step) {
    const sigmas = sigmasBetween(poolChanges(windows.slice(0, at)), poolChanges(windows.slice(at)));
    if (sigmas > best.sigmas) best = { sigmas, at };
  }
  if (best.at === 0) return windows;
  // The first window after the split may hold some of both states.
  const after = windows.slice(best.at);
  return after.length > 1 ? latestState(after.slice(1)) : after;
}

function poolChanges(windows: readonly Comparison[]): Change[] {
  const byName = new Map<string, Change[]>();
  for (const change of windows.flatMap(({ changes }) => changes)) {
    if (!byName.get(change.name)?.push(change)) byName.set(change.name, [change]);
  }
  // A mass is listed only in the windows in which it is a likely cause, and a few of them prove nothing.
  const isUsual = (changes: readonly Change[]): boolean =>
    changes[0].kind === 'stiffness' || 2 * changes.length >= windows.length;
  return [...byName.values()].filter(isUsual).map((changes) => {
    const measurements = changes.flatMap(({ measurement }) => measurement ?? []);
    return measurements.length === 0
      ? changes.at(-1)!
      : {
          ...(changes.find(({ caveat }) => caveat) ?? changes[0]),
          reason: undefined,
          measurement: poolMeasurements(measurements),
        };
  });
}

function poolMeasurements(measurements: readonly Measurement[]): Measurement {
  const weights = measurements.map((own) => 1 / (totalStd(own) ** 2 + ((own.apparentLoss + own.hiddenLoss) / 2) ** 2));
  const total = sum(weights);
  const average = (key: keyof Measurement): number => sum(measurements.map((own, i) => own[key] * weights[i])) / total;
  return {
    severity: average('severity'),
    randomStd: Math.sqrt(sum(measurements.map(({ randomStd }, i) => (randomStd * weights[i]) ** 2))) / total,
    systematicStd: average('systematicStd'),
    apparentLoss: average('apparentLoss'),
    hiddenLoss: average('hiddenLoss'),
  };
}

function seconds(time: number): string {
  return `${time.toFixed(1)} s`;
}
