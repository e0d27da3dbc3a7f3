import { learnDependence, type Forecast, type Point } from './dependence.js';

/** What a healthy structure has been seen to do. Plain JSON, to be stored between runs. */
export interface Memory {
  version: 1;
  /** In the order of time. */
  points: Point[];
  isLearned: boolean;
  /** Later points that looked healthy. They teach nothing until damage that began among them would have shown. */
  waiting?: Point[];
  /** The time for learning, which sets the scale of all other times. */
  learnSeconds?: number;
}

export const NO_MEMORY: Memory = { version: 1, points: [], isLearned: false };

const LEARNED_POINTS = 150;
const FEWEST_POINTS = 12;
const POINTS_PER_CONDITION = 3;
const MOST_POINTS = 400;
/** In widths of the learned range: a smaller step teaches nothing, and a score that leaps further may be damage. */
const LEAST_STEP = 0.02;
const LONGEST_SCORE_STEP = 0.25;
const LEAST_LEVERAGE = 0.2;
const AS_EXPECTED_SIGMAS = 3;
const WILD_SIGMAS = 5;
/** In times for learning. Of the usual three days: an error lasts a day, and a point in five hours waits 30 days. */
const SPELL = 1 / 3;
const SPACING = 1 / 15;
const LONGEST_WAIT = 10;
/** A young memory needs its points sooner, so none waits longer than this share of its age. */
const WAIT_PER_AGE = 1 / 2;

const forecasters = new WeakMap<Point[], ReturnType<typeof learnDependence>>();

/** What the quantities should be at this point. Undefined while learning, or without the conditions that were learned. */
export function forecast(memory: Memory, point: Point): Forecast | undefined {
  const { points, isLearned } = memory;
  if (!isLearned || !isComparable(memory, point)) return undefined;
  const learnSeconds = memory.learnSeconds ?? points[points.length - 1].time - points[0].time;
  if (!forecasters.has(points)) forecasters.set(points, learnDependence(points, SPELL * learnSeconds));
  return forecasters.get(points)!(point);
}

/**
 * Learns from a point that is taken as healthy. After `learnSeconds` it takes at once only points that widen the range
 * of conditions and are as expected. Others must wait, so that the seasons are learned and slow damage is not.
 */
export function remember(memory: Memory, point: Point, learnSeconds: number): Memory {
  const { points, waiting = [] } = memory;
  if (Object.keys(point.values).length === 0) return memory;
  if (!isComparable(memory, point)) return point.conditions ? remember(NO_MEMORY, point, learnSeconds) : memory;
  const known = forecast(memory, point);
  if (!known) {
    if (point.time - (points.at(-1)?.time ?? -Infinity) < learnSeconds / LEARNED_POINTS) return memory;
    const more = joined(points, [point]);
    const fewest = FEWEST_POINTS + POINTS_PER_CONDITION * (point.conditions?.length ?? 0);
    const isLearned = memory.isLearned || (more.length >= fewest && point.time - more[0].time >= learnSeconds);
    return { ...memory, points: more, isLearned, learnSeconds };
  }
  if (widensRange(point, known)) return { ...memory, points: joined(points, [point]), learnSeconds };
  const last = Math.max(points[points.length - 1].time, waiting.at(-1)?.time ?? -Infinity);
  if (point.time - last < SPACING * learnSeconds || !isPlausible(point, known)) return memory;

  const until = point.time - Math.min(LONGEST_WAIT * learnSeconds, WAIT_PER_AGE * (point.time - points[0].time));
  // A spell's points join together, so that the regression is seldom solved anew.
  const due = waiting[0]?.time < until - SPELL * learnSeconds ? waiting.filter(({ time }) => time < until) : [];
  return { ...memory, points: joined(points, due), waiting: [...waiting.slice(due.length), point], learnSeconds };
}

function isComparable({ points }: Memory, { conditions }: Point): boolean {
  return points.length === 0 || points[0].conditions?.length === conditions?.length;
}

/** Beyond the most that are kept, points go where they lie closest in time, so that every season keeps its share. */
function joined(points: Point[], more: readonly Point[]): Point[] {
  if (more.length === 0) return points;
  const all = [...points, ...more].sort((a, b) => a.time - b.time);
  while (all.length > MOST_POINTS) {
    const firsts = all.map(({ conditions }) => conditions?.[0] ?? NaN);
    const extremes = [Math.min(...firsts), Math.max(...firsts)].map((value) => firsts.indexOf(value));
    const gaps = all.map((_, i) => (extremes.includes(i) ? Infinity : all[i + 1]?.time - all[i - 1]?.time || Infinity));
    all.splice(gaps.indexOf(Math.min(...gaps)), 1);
  }
  return all;
}

function widensRange(point: Point, known: Forecast): boolean {
  const { beyond, leverage } = known;
  const isNew = beyond >= LEAST_STEP || (point.conditions !== undefined && leverage >= LEAST_LEVERAGE);
  if (!isNew || (!point.conditions && beyond > LONGEST_SCORE_STEP)) return false;
  return departures(point, known).every((sigmas) => Math.abs(sigmas) <= AS_EXPECTED_SIGMAS);
}

function isPlausible(point: Point, known: Forecast): boolean {
  return departures(point, known).every(
    (sigmas) => sigmas >= -WILD_SIGMAS && (known.isFrosty || sigmas <= WILD_SIGMAS),
  );
}

/** In standard deviations. */
function departures({ values }: Point, { expected }: Forecast): number[] {
  return Object.entries(values).flatMap(([name, [value, std]]) => {
    const own = expected.get(name);
    return own ? [(value - own.value) / Math.hypot(std, own.std)] : [];
  });
}
