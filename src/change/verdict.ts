// Has the structure changed? The answer rests on its channels alone.
import { percent } from '../input/percent.js';
import { mac } from '../modal/shape.js';
import { inner } from '../numerics/dense/products.js';
import { median, sum, Z_95 } from '../numerics/statistics.js';
import { findSuspectSensor } from '../sensors/suspect.js';
import { CAUSES, CHANGE } from '../updating/constants.js';
import { atOutputs, frequencyOf, type MeasuredMode } from '../updating/measured-mode.js';
import { commonShift, pairByMac } from '../updating/pairing.js';
import type { ChangeBaseline } from './baseline.js';

export interface ModeShift {
  /** In the baseline. */
  frequencyHz: number;
  /** As a share: −0.08 is a fall of 8%. */
  shift: number;
  /** The 95% interval of the shift. */
  interval: [number, number];
}

export interface ChangeResult {
  verdict: 'unchanged' | 'changed' | 'inconclusive';
  reason?: string;
  modes: ModeShift[];
  /** The channels at which the mode shapes have changed most, where they have. */
  near?: string[];
  /** The shifts are no more than the weather could cause. */
  isWeather?: boolean;
}

/** What may move a healthy structure's modes. */
export interface Allowances {
  /** By how many factors of ten the shaking is stronger than any in the baseline; negative where it is weaker. */
  decades: number;
  /** The largest change of stiffness that the weather could cause, as a share. */
  weather?: number;
}

interface Compared {
  before: ChangeBaseline['modes'][number];
  now: MeasuredMode;
  isFirst: boolean;
  /** Of ln ω². */
  shift: number;
  std: number;
}

const WEATHER = 'the weather';

export function undecided(reason: string): ChangeResult {
  return { verdict: 'inconclusive', reason, modes: [] };
}

/** Undefined where too few of the baseline's modes are found again to say anything. */
export function judgeModes(
  baseline: ChangeBaseline,
  measured: readonly MeasuredMode[],
  unusable: readonly string[],
  allowances: Allowances,
): ChangeResult | undefined {
  const outputs = baseline.channels.filter((channel) => !baseline.inputs.includes(channel));
  const sound = outputs.flatMap((channel, s) => (unusable.includes(channel) ? [] : [s]));
  const suspect = findSuspectSensor(baseline.modes, measured, outputs, sound);
  const used = sound.filter((s) => !suspect?.isGross || outputs[s] !== suspect.fault.channel);
  const healthy = baseline.modes.map((mode) => atOutputs(mode, used));
  const compared = compareModes(
    healthy,
    measured.map((mode) => atOutputs(mode, used)),
    baseline.commonScatter,
  );
  const motionOf = (modes: readonly Compared['before'][]): number => sum(modes.map(({ share }) => share));
  const modes = compared.map(describeShift);

  const moved = compared.filter(
    ({ shift, std }) => Math.abs(shift) > Math.max(2 * CHANGE.leastShift, CHANGE.sureSigmas * std),
  );
  const excuses = moved.map((own) => otherCauseOf(own, compared, allowances));
  const changed = moved.filter((_, i) => excuses[i] === undefined);
  // One faint or high mode may only have been taken for its neighbour.
  const telling = healthy
    .filter(({ share }) => share >= CHANGE.tellingShare)
    .filter(({ share }, i) => i < CHANGE.tellingModes || share === 1);
  if (changed.length > 1 || changed.some(({ before }) => telling.includes(before))) {
    const near = suspect ? [] : placeOf(compared).map((s) => outputs[used[s]]);
    const place =
      near.length > 0
        ? `the shapes have changed most near ${near.map((name) => `"${name}"`).join(' and ')}`
        : 'the place is not known';
    return {
      verdict: 'changed',
      reason: `${describeMoves(changed)}; ${place}.`,
      modes,
      ...(near.length > 0 && { near }),
    };
  }
  if (2 * motionOf(compared.map(({ before }) => before)) <= motionOf(healthy.filter(isClear))) return undefined;
  const excused = excuses.findIndex((excuse) => excuse !== undefined);
  if (excused >= 0)
    return {
      verdict: 'inconclusive',
      reason: `${describeMoves([moved[excused]])}, which ${excuses[excused]} could cause.`,
      modes,
      ...(excuses[excused] === WEATHER && { isWeather: true }),
    };
  if (changed.some(({ before }) => before.share >= CHANGE.tellingShare))
    return { verdict: 'inconclusive', reason: `${describeMoves(changed)}, but no other mode bears that out.`, modes };
  const reach = Math.min(...modes.map(({ interval }) => Math.max(...interval.map(Math.abs))));
  if (reach <= CHANGE.unchangedWithin) return { verdict: 'unchanged', modes };
  return {
    verdict: 'inconclusive',
    reason: `A shift of up to ${percent(reach)} is neither sure nor ruled out. Record for longer.`,
    modes,
  };
}

function isClear({ share, logStd, scatter }: Compared['before']): boolean {
  return share === 1 || (share >= CHANGE.leastShare && Math.hypot(logStd, scatter[0]) < CHANGE.clearStd);
}

function compareModes(
  healthy: ChangeBaseline['modes'],
  current: readonly MeasuredMode[],
  commonScatter: number,
): Compared[] {
  const first = healthy.find(isClear);
  return pairByMac(current, healthy, commonShift(current, healthy)).flatMap(({ measured, expected }) => {
    const [before, now] = [healthy[expected], current[measured]];
    if (!isClear(before) || mac(before, now) < CHANGE.leastMac) return [];
    const blur = Math.max(blurOf(before, healthy), blurOf(now, current));
    const std = Math.hypot(before.logStd, now.logStd, Math.SQRT2 * before.scatter[0], commonScatter, blur);
    return [{ before, now, isFirst: before === first, shift: now.logValue - before.logValue, std }];
  });
}

/** Two modes that look alike and share one peak may be split otherwise in the next record. */
function blurOf(mode: MeasuredMode, all: readonly MeasuredMode[]): number {
  const halfWidth = ({ dampingRatio = 0 }: MeasuredMode): number => 2 * dampingRatio;
  const gaps = all.map((other) => {
    const gap = Math.abs(other.logValue - mode.logValue);
    return gap < halfWidth(mode) + halfWidth(other) && mac(mode, other) > CHANGE.alikeMac ? gap : 0;
  });
  return Math.max(...gaps) / 2;
}

/** The level of shaking acts most on the mode that moves most. Frost may stiffen any mode by any amount. */
function otherCauseOf(
  { shift, std }: Compared,
  all: readonly Compared[],
  { decades, weather = 0 }: Allowances,
): string | undefined {
  const leading = all.reduce((most, own) => (own.before.share > most.before.share ? own : most));
  const mostByLevel = Math.min(
    -Math.sign(shift) * decades * CAUSES.softeningPerDecade,
    Math.sign(shift) * leading.shift,
  );
  const rest = Math.abs(shift) - CAUSES.unevenSoftening * Math.max(0, mostByLevel);
  if (weather > 0 && (shift > 0 || rest < weather + Z_95 * std)) return WEATHER;
  const isByLevel = mostByLevel > 0 && rest < Math.max(2 * CHANGE.leastShift, Z_95 * std);
  return isByLevel ? `shaking ${decades > 0 ? 'stronger' : 'weaker'} than any in the baseline` : undefined;
}

function describeShift({ before, shift, std }: Compared): ModeShift {
  const asShare = (change: number): number => Number(Math.expm1(change / 2).toPrecision(4));
  return {
    frequencyHz: Number(frequencyOf(before).toPrecision(6)),
    shift: asShare(shift),
    interval: [asShare(shift - Z_95 * std), asShare(shift + Z_95 * std)],
  };
}

function describeMoves([{ before, isFirst, shift }, ...others]: readonly Compared[]): string {
  const hz = `${frequencyOf(before).toPrecision(3)} Hz`;
  const mode = isFirst ? `first mode (${hz})` : `mode at ${hz}`;
  const more = others.length > 0 ? `, and ${others.length} more moved` : '';
  return `The ${mode} ${shift < 0 ? 'fell' : 'rose'} ${percent(Math.abs(Math.expm1(shift / 2)))}${more}`;
}

/** The outputs at which the shapes have changed far more than at the others. */
function placeOf(compared: readonly Compared[]): number[] {
  const misses = compared.map(({ before, now }) => {
    const scale = inner(before.shape, now.shape);
    const variance = (s: number): number => before.shapeStd[s] ** 2 + now.shapeStd[s] ** 2 + 2 * before.scatter[1] ** 2;
    return before.shape.map((entry, s) => (scale * now.shape[s] - entry) ** 2 / variance(s));
  });
  const totals = misses[0].map((_, s) => sum(misses.map((own) => own[s])) / misses.length);
  const least = Math.max(CHANGE.sureSigmas ** 2, 2 * median(totals));
  return [...totals.keys()]
    .filter((s) => totals[s] > least)
    .sort((a, b) => totals[b] - totals[a])
    .slice(0, 2);
}
