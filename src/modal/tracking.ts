import { inner } from '../numerics/dense/products.js';
import type { Mode } from './mode.js';
import { mac } from './shape.js';

/** What is remembered of one mode. */
export interface Track {
  id: number;
  /** As last seen. */
  frequencyHz: number;
  /** A running average. */
  shape: number[];
  sightings: number;
  /** Sample time, in seconds. */
  lastSeen: number;
}

/** Plain JSON, to be stored between runs. */
export interface TrackingState {
  version: 1;
  nextId: number;
  tracks: Track[];
}

type TrackedMode = Pick<Mode, 'frequencyHz' | 'shape' | 'shapeStd'>;

export type Tracked<T = Mode> = T & { id: number };

export const MOST_TRACKS = 100;

const LEAST_MAC = 0.7;
// As natural logarithms of the ratio of frequencies. The wider limit is for a shape that leaves no doubt.
const USUAL_SHIFT = 0.12;
const WIDEST_SHIFT = 0.4;
// The shape is averaged over about this many sightings, so that a blend of two crossing modes does not replace it.
const SHAPE_MEMORY = 10;

export function startTracking(): TrackingState {
  return { version: 1, nextId: 1, tracks: [] };
}

/**
 * Gives each mode the id of the known mode that it continues, or a new one. A mode that is absent keeps its id until
 * `MOST_TRACKS` better established ones push it out, and no id is used twice.
 */
export function trackModes<T extends TrackedMode>(
  state: TrackingState,
  modes: readonly T[],
  time: number,
): { state: TrackingState; modes: Tracked<T>[] } {
  const matches = assign(modes.map((mode) => state.tracks.map((track) => mismatch(mode, track))));
  let { nextId } = state;
  const seen = modes.map((mode, i): Track => {
    const { frequencyHz } = mode;
    if (matches[i] < 0) return { id: nextId++, frequencyHz, shape: [...mode.shape], sightings: 1, lastSeen: time };
    const track = state.tracks[matches[i]];
    return { id: track.id, frequencyHz, shape: blend(mode, track), sightings: track.sightings + 1, lastSeen: time };
  });
  const standing = ({ sightings }: Track): number => Math.min(sightings, SHAPE_MEMORY);
  const absent = state.tracks
    .filter((_, index) => !matches.includes(index))
    .sort((a, b) => standing(b) - standing(a) || b.lastSeen - a.lastSeen);
  return {
    state: { version: 1, nextId, tracks: [...seen, ...absent].slice(0, MOST_TRACKS) },
    modes: modes.map((mode, i) => ({ ...mode, id: seen[i].id })),
  };
}

/** Infinity where the mode cannot be the track's. */
function mismatch(mode: TrackedMode, track: Track): number {
  const [seen, known] = sharedEntries(mode, track);
  const channels = seen.length;
  const likeness = channels < 2 ? 1 : mac({ shape: seen }, { shape: known });
  const shift = Math.abs(Math.log(mode.frequencyHz / track.frequencyHz));
  if (likeness < LEAST_MAC || !(shift <= (channels >= 3 && likeness > 0.95 ? WIDEST_SHIFT : USUAL_SHIFT)))
    return Infinity;
  // A track seen once or twice may be a stray estimate of an established mode, and must not win that mode over.
  return (shift / USUAL_SHIFT) ** 2 + (1 - likeness) / (1 - LEAST_MAC) + 0.1 / track.sightings;
}

function isMeasured({ shape, shapeStd }: TrackedMode, channel: number): boolean {
  return !(shape[channel] === 0 && shapeStd?.[channel] === 1);
}

/** The two shapes, over the channels that both have. */
function sharedEntries(mode: TrackedMode, track: Track): number[][] {
  const isComparable = mode.shape.length === track.shape.length;
  return [mode, track].map(({ shape }) => shape.filter((_, i) => isComparable && isMeasured(mode, i)));
}

function blend(mode: TrackedMode, track: Track): number[] {
  const [seen, known] = sharedEntries(mode, track);
  const across = inner(seen, known);
  if (across === 0) return [...mode.shape];
  const scale = Math.sign(across) * Math.sqrt(inner(known, known) / inner(seen, seen));
  const weight = 1 / Math.min(track.sightings + 1, SHAPE_MEMORY);
  const shape = track.shape.map((old, i) => (isMeasured(mode, i) ? old + weight * (scale * mode.shape[i] - old) : old));
  const largest = Math.max(...shape.map(Math.abs));
  return shape.map((value) => value / largest);
}

// More than any match that is allowed can cost.
const UNMATCHED_COST = 15;

/** For each row a column of its own, or -1: the cheapest pairs first, then swaps while they lower the total. */
function assign(costs: readonly number[][]): number[] {
  const chosen = costs.map(() => -1);
  const pairs = costs.flatMap((row, i) => row.flatMap((cost, j) => (cost < Infinity ? [{ cost, i, j }] : [])));
  for (const { i, j } of pairs.sort((a, b) => a.cost - b.cost)) if (chosen[i] < 0 && !chosen.includes(j)) chosen[i] = j;
  const cost = (i: number, j: number): number => (j < 0 ? UNMATCHED_COST : costs[i][j]);
  for (let improved = true; improved;) {
    improved = false;
    for (let a = 0; a < chosen.length; a++) {
      for (let b = 0; b < a; b++) {
        if (cost(a, chosen[b]) + cost(b, chosen[a]) >= cost(a, chosen[a]) + cost(b, chosen[b])) continue;
        [chosen[a], chosen[b]] = [chosen[b], chosen[a]];
        improved = true;
      }
    }
  }
  return chosen;
}
