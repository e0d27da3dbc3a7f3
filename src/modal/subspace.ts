import { DECIMATED_BAND } from '../signal/decimate.js';
import { isSameMode, rejectCluster, relativeGap, type Cluster } from './clustering.js';
import type { Findings } from './estimate.js';
import { chooseLags, givenLags, USEFUL_BLOCK_ROWS, type Lags } from './lags.js';
import { identifyLevel, type Level } from './level.js';
import { decimateForBand, decimateSignals, FAVOURED_BAND, trueBandHz, type Signals } from './signals.js';
import { spreadsIn } from './uncertainty.js';

/** For those who must match another program. Each is chosen from the data unless it is given. */
export interface ModelSize {
  /** Of the past and of the future. All outputs are then references, and one rate is used. */
  blockRows?: number;
  /** The highest model order. */
  maxOrder?: number;
}

const RATE_STEP = 4;
export const FEWEST_CYCLES = 3;
const CROWDED = 'The record holds more modes than one model can, so some may be missing or merged. Try narrower bands.';
const CAPPED = 'The record holds more modes than the highest order can, so some may be missing or merged. Raise it.';

/**
 * Identifies at the rate that the band needs, then at a quarter of it, and so on while samples last. Every mode thus
 * meets lags that span a few of its periods, however far apart the lowest and the highest are.
 * @returns undefined if the samples are too few.
 */
export function subspaceModes(
  signals: Signals,
  bandHz: readonly [number, number],
  size: ModelSize,
): Findings | undefined {
  const seconds = signals.outputs[0].length / signals.rateHz;
  const levels = planLevels(signals, bandHz, size).map(({ lowered, lags }, index, all) => {
    // Where a slower level follows, this one keeps to modes that complete a cycle within its lags.
    const lowHz = index + 1 < all.length ? Math.min(1 / (lags.past + lags.future), 0.05) * lowered.rateHz : 0;
    const topHz = Math.min(bandHz[1], trueBandHz(lowered, signals));
    return identifyLevel(lowered, lags, [Math.max(bandHz[0], lowHz, FEWEST_CYCLES / seconds), topHz], size.maxOrder);
  });
  if (levels.length === 0) return undefined;

  const harmonicsHz: number[] = [];
  for (const hz of levels.toReversed().flatMap((level) => level.harmonicsHz)) {
    if (harmonicsHz.every((other) => Math.abs(other / hz - 1) > 0.005)) harmonicsHz.push(hz);
  }
  const spreads = new Map<Level, ReturnType<typeof spreadsIn>>();
  const modes = joinLevels(levels).map(({ level, centre }) => ({
    frequencyHz: centre.pole.frequencyHz,
    dampingRatio: centre.pole.dampingRatio,
    shape: centre.shape,
    spread: (scales: readonly number[]) => {
      if (!spreads.has(level)) spreads.set(level, spreadsIn(level.model));
      return spreads.get(level)!(centre, scales);
    },
  }));
  const notes = levels.some(({ isCrowded }) => isCrowded) ? [size.maxOrder ? CAPPED : CROWDED] : [];
  return { modes, harmonicsHz, notes, poles: levels.flatMap(({ poles }) => poles) };
}

/** Each level answers for its own range. A mode that it finds outside that range counts only if no other level has it. */
function joinLevels(levels: readonly Level[]): (Cluster & { level: Level })[] {
  const edges = [Infinity, ...levels.slice(1).map((slower, i) => handOverHz(levels[i], slower)), 0];
  const all = levels.flatMap((level, i) =>
    level.modes.map((cluster) => {
      const { frequencyHz } = cluster.centre.pole;
      return { ...cluster, level, isOwn: frequencyHz < edges[i] && frequencyHz >= edges[i + 1] };
    }),
  );
  const taken: typeof all = [];
  for (const found of all.sort((a, b) => Number(b.isOwn) - Number(a.isOwn) || b.centre.strength - a.centre.strength)) {
    const { centre, level, isOwn } = found;
    const isCovered = (other: typeof found): boolean =>
      !isOwn &&
      other.level !== level &&
      relativeGap(centre.pole, other.centre.pole) < Math.max(0.02, centre.pole.dampingRatio);
    if (taken.some((other) => isCovered(other) || isSameMode(centre, other.centre))) rejectCluster(found, 'duplicate');
    else taken.push(found);
  }
  return taken;
}

/** Near the top of the slower level, and clear of all modes, so that close ones are told apart by one model. */
function handOverHz(faster: Level, slower: Level): number {
  const found = [...faster.modes, ...slower.modes].map(({ centre }) => centre.pole.frequencyHz);
  const clearance = (hz: number): number => Math.min(0.04, ...found.map((other) => Math.abs(other / hz - 1)));
  const choices = Array.from(
    { length: 25 },
    (_, i) => (1 - i / 100) * FAVOURED_BAND * slower.model.covariance.signals.rateHz,
  );
  return choices.reduce((best, hz) => (clearance(hz) > clearance(best) ? hz : best));
}

function planLevels(
  signals: Signals,
  [lowHz, highHz]: readonly [number, number],
  { blockRows }: ModelSize,
): { lowered: Signals; lags: Lags }[] {
  const plans = [];
  for (let lowered = decimateForBand(signals, highHz); ; lowered = decimateSignals(lowered, RATE_STEP)) {
    const lags = blockRows ? givenLags(lowered, blockRows) : chooseLags(lowered);
    if (!lags || (plans.length > 0 && lags.past < USEFUL_BLOCK_ROWS)) return plans;
    plans.push({ lowered, lags });
    if (blockRows || (DECIMATED_BAND * lowered.rateHz) / RATE_STEP < lowHz) return plans;
  }
}
