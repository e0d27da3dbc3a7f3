// An exponentially weighted moving average (Roberts, 1959) of what the environment leaves unexplained in each
// frequency. A loss moves several modes a little, so the averages are tested together, by their χ², as well as alone. Falls
// and rises are tested apart: damage softens, while ice and seized bearings stiffen.
import { percent } from '../input/percent.js';
import type { Forecast, Values } from '../modal/environment/dependence.js';
import { NOTABLE_STRAY, strayingOf } from '../modal/environment/straying.js';
import { chiSquareQuantile, normalQuantile, studentQuantile, sum } from '../numerics/statistics.js';
import type { Observation } from './alert.js';

/**
 * By mode: the average of its departures, the variance that the spans' own errors give that average, and the drift of
 * the last weeks from which the departures count.
 */
export type Chart = Record<string, { average: number; variance: number; drift?: number }>;

export interface ChartRule {
  falseAlarmsPerYear: number;
  /** The time between two points. */
  hopSeconds: number;
}

export const MODAL_SUBJECT = { kind: 'modal', subject: 'frequencies' };

const SECONDS_PER_YEAR = 365.25 * 86_400;
const WEIGHT = 0.3;
/** A smaller shift of a frequency is of no concern, however sure. */
const LEAST_SHIFT = 0.002;
/** One wild point can then not hold the averages beyond the limit. */
const LARGEST_STEP_SIGMAS = 5;
const HYSTERESIS = 0.5;
/** Of the variance that the regression cannot explain, this share is taken to move all modes together. */
const SHARED = 0.5;
/** A rise must be this many times as far out as a fall, since the weather stiffens in more ways than it softens. */
const RISE_FACTOR = 1.5;
/** Up to this many widths outside the learned range, the limits are still tight enough to clear an alert. */
const NEAR = 0.1;
/**
 * A healthy structure drifts for weeks, as its ground dries or its surfacing ages. The chart follows that over this many
 * spells, but only so far, which is all that it can absorb of a slow loss.
 */
const DRIFT_SPELLS = 7;
const MOST_DRIFT_SIGMAS = 1.5;
const MOST_DRIFT_WEIGHT = 0.1;
/** Of the variance of errors that pass within hours. They come in bursts, so the rest stays in the average. */
const AVERAGED_OUT = 0.5;
/** Of a structure that strays, a few days show little, however many points they hold. */
const FREEDOM_PER_SPELL = 2;
const MOST_NAMED = 3;

interface Line {
  id: string;
  logFrequency: number;
  expected: number;
  average: number;
  /** The average, and the deviation that all modes share, over the deviation that is this mode's alone. */
  departure: number;
  shared: number;
}

/** @param frequencies The logarithm of each tracked mode's frequency, by its id. */
export function chartFrequencies(
  earlier: Chart,
  frequencies: Values,
  known: Forecast,
  rule: ChartRule,
): { chart: Chart; observations: Observation[]; isCalm: boolean } {
  const { expected, beyond, isFrosty, spellSeconds, spells } = known;
  const chart = { ...earlier };
  const chance = chanceOf(rule);
  const driftWeight = Math.min(MOST_DRIFT_WEIGHT, rule.hopSeconds / (DRIFT_SPELLS * spellSeconds));
  const { typicalStd, degree: straying, unseenStd } = strayingOf(frequencies, known, NOTABLE_STRAY);
  const lines = Object.entries(frequencies).flatMap(([id, [logFrequency, std]]): Line[] => {
    const own = expected.get(id);
    if (!own) return [];
    const { average, variance, drift = 0 } = earlier[id] ?? { average: 0, variance: 0 };
    const wider = widening(chance, Math.min(own.freedom, (FREEDOM_PER_SPELL * spells) / straying));
    const most = Math.max(2 * LEAST_SHIFT, LARGEST_STEP_SIGMAS * wider * Math.hypot(std, own.std, unseenStd));
    // A structure that strays does so for hours on end, so its average spans a spell.
    const weight = Math.min(WEIGHT, rule.hopSeconds / (straying * spellSeconds));
    const moved =
      (1 - weight) * average + weight * Math.max(-most, Math.min(RISE_FACTOR * most, logFrequency - own.value - drift));
    const lastingStd = Math.sqrt(Math.max(0, own.unexplainedStd ** 2 - own.passingStd ** 2));
    const next = {
      average: isFrosty ? Math.min(0, moved) : moved,
      variance: (1 - weight) ** 2 * variance + (weight * std) ** 2,
      drift: isFrosty ? drift : within(drift + driftWeight * moved, straying * MOST_DRIFT_SIGMAS * typicalStd),
    };
    chart[id] = next;
    const total = next.variance + unseenStd ** 2 + own.std ** 2 - AVERAGED_OUT * own.passingStd ** 2;
    const sharedStd = Math.sqrt(SHARED) * lastingStd;
    const ownStd = Math.sqrt(Math.max(total - sharedStd ** 2, 1e-18));
    const departure = next.average / wider;
    return [
      {
        id,
        logFrequency,
        expected: own.value,
        average: next.average,
        departure: departure / ownStd,
        shared: sharedStd / ownStd,
      },
    ];
  });
  if (lines.length === 0) return { chart, observations: [], isCalm: true };
  const largest = Math.max(...lines.map(({ average }) => Math.abs(average)));
  const [jointLimit, singleLimit] = [
    chiSquareQuantile(1 - chance, lines.length),
    normalQuantile(chance / lines.length) ** 2,
  ];
  const sideOf = (sign: number): number => {
    const moved = lines.filter(({ average }) => sign * average > 0);
    const alone = Math.max(0, ...moved.map((line) => chiSquareOf([line])));
    return Math.max(chiSquareOf(moved) / jointLimit, alone / singleLimit);
  };
  const excess = Math.max(sideOf(-1), sideOf(1) / RISE_FACTOR ** 2);
  if (excess > 1 && largest > LEAST_SHIFT)
    return {
      chart,
      observations: [{ ...MODAL_SUBJECT, finding: 'bad', details: { message: describe(lines) } }],
      isCalm: false,
    };
  // Limits that have only grown wide, modes that have gone missing, and ice do not show that a shift is gone.
  const isSmall = largest < HYSTERESIS * LEAST_SHIFT;
  const isCalm = isSmall || excess < HYSTERESIS;
  const isBack = !isFrosty && (isSmall || (isCalm && beyond <= NEAR));
  const finding = !isCalm ? 'suspect' : isBack && 2 * lines.length >= expected.size ? 'good' : 'between';
  return { chart, observations: [{ ...MODAL_SUBJECT, finding }], isCalm };
}

/** For a covariance that is diagonal but for the shared part, which the Sherman-Morrison formula inverts. */
function chiSquareOf(lines: readonly Line[]): number {
  const along = sum(lines.map(({ departure, shared }) => departure * shared));
  const size = sum(lines.map(({ shared }) => shared ** 2));
  return sum(lines.map(({ departure }) => departure ** 2)) - along ** 2 / (1 + size);
}

function within(value: number, most: number): number {
  return Math.max(-most, Math.min(most, value));
}

function chanceOf({ falseAlarmsPerYear, hopSeconds }: ChartRule): number {
  return Math.min(1e-3, (falseAlarmsPerYear * hopSeconds) / SECONDS_PER_YEAR);
}

/** Of the limit, where few independent points were learned from. */
function widening(chance: number, freedom: number): number {
  return studentQuantile(chance, freedom) / normalQuantile(chance);
}

function describe(lines: readonly Line[]): string {
  const listed = lines
    .toSorted((a, b) => Math.abs(b.average) - Math.abs(a.average))
    .slice(0, MOST_NAMED)
    .map(({ id, logFrequency, expected }) => {
      const shift = Math.expm1(logFrequency - expected);
      return `mode ${id} (${Math.exp(logFrequency).toPrecision(4)} Hz) is ${percent(Math.abs(shift), 2)} ${shift < 0 ? 'lower' : 'higher'}`;
    });
  return `The natural frequencies have moved beyond what the environment explains: ${listed.join(', ')}.`;
}
