import {
  compensate,
  doubtFreshLosses,
  noteSharedLoss,
  stiffnessValues,
  suspectsIn,
} from '../../damage/ambient/compensation.js';
import type { Comparison } from '../../damage/comparison.js';
import { forecast, NO_MEMORY, remember, type Memory } from '../../modal/environment/memory.js';
import type { Turn } from './watcher.js';
import { followWeather, hasSettled, meansOf, type Environment, type Weather, type WeatherReading } from './weather.js';

/** What a watcher knows of the environment's effect on its quantities. Plain JSON. */
export interface Climate {
  /** Of the baseline and the channels that `memory` belongs to. With others, it starts anew. */
  key: string;
  weather?: Weather;
  memory: Memory;
  /** Since when each member that may be damaged has looked so. */
  suspectSince?: Record<string, number>;
}

export type ClimateReading = Omit<WeatherReading, 'weather'> & { climate: Climate };

/** No weather moves all members by more than this, nor one degree by more than that. */
const MOST_SWING = 0.15;
const MOST_SWING_PER_DEGREE = 0.02;

/** The stored climate with the weather brought up to date, and the conditions from `from` to the turn's end. */
export function climateAt(
  environment: Environment,
  turn: Turn,
  from: number,
  baselineTime: number | undefined,
  stored: Climate | undefined,
): ClimateReading {
  return followClimate(environment, turn.time, meansOf(environment, turn, from), baselineTime, stored);
}

/** The same from each channel's value, which is NaN where it is silent. */
export function followClimate(
  environment: Environment,
  time: number,
  values: readonly number[],
  baselineTime: number | undefined,
  stored: Climate | undefined,
): ClimateReading {
  const key = JSON.stringify([baselineTime, environment.channels]);
  const { weather, ...reading } = followWeather(environment, time, values, stored?.weather);
  if (stored?.key !== key) return { climate: { key, weather, memory: NO_MEMORY }, ...reading };
  return { climate: weather === stored.weather ? stored : { ...stored, weather }, ...reading };
}

/** Whether there are conditions to learn from, or none are to be had. */
export function isTeaching(environment: Environment, { weather }: Climate, conditions?: number[]): boolean {
  if (weather) return conditions !== undefined && hasSettled(environment, weather);
  return environment.channels.length === 0 || !environment.isDeclared;
}

/** The largest change of stiffness that the environment could have caused, as a share. */
export function mostSwingOf({ isDeclared }: Environment, weather?: Weather): number {
  const degrees = weather ? weather.range[1] - weather.range[0] : 0;
  return isDeclared ? MOST_SWING : Math.min(MOST_SWING, MOST_SWING_PER_DEGREE * degrees);
}

export function withMemory(climate: Climate, memory: Memory): Climate {
  return memory === climate.memory ? climate : { ...climate, memory };
}

function withSuspects(climate: Climate, suspects: readonly string[], time: number): Climate {
  const { suspectSince = {} } = climate;
  if (Object.keys(suspectSince).sort().join() === suspects.toSorted().join()) return climate;
  return { ...climate, suspectSince: Object.fromEntries(suspects.map((name) => [name, suspectSince[name] ?? time])) };
}

/** Takes the environment's effect out of a comparison, and learns from the members that are not in doubt. */
export function allowForEnvironment(
  environment: Environment,
  { time, raised }: Turn,
  { climate: stored, conditions, frost }: ClimateReading,
  measured: Comparison,
  threshold: number,
): { climate: Climate; comparison: Comparison } {
  const { isDeclared, channels, learnSeconds } = environment;
  const { weather, memory } = stored;
  if (!isDeclared && !weather) return { climate: stored, comparison: noteSharedLoss(measured, threshold) };
  const mostSwing = mostSwingOf(environment, weather);
  const point = { time, conditions, frost, values: stiffnessValues(measured) };
  const known = forecast(memory, point);
  const compensated = compensate(measured, known, mostSwing, frost !== undefined);
  const suspects = suspectsIn(compensated, threshold);
  // A window that measured nothing clears no member, and a member with an alert has shown that its loss lasts.
  const climate = measured.changes.length > 0 ? withSuspects(stored, suspects, time) : stored;
  const ages = Object.entries(climate.suspectSince ?? {})
    .filter(([name]) => raised.every(({ parameter }) => parameter !== name))
    .map(([name, since]) => [name, time - since] as const);
  const comparison = known ? doubtFreshLosses(compensated, known, Object.fromEntries(ages)) : compensated;
  if (channels.length > 0 && !conditions) {
    const note = `The environment has no recent value. Check that ${channels.map((name) => `"${name}"`).join(' and ')} arrives.`;
    return { climate, comparison: { ...comparison, notes: [...comparison.notes, note] } };
  }
  if (!isTeaching(environment, climate, conditions)) return { climate, comparison };
  const doubted = [...suspects, ...raised.flatMap(({ parameter }) => parameter ?? [])];
  const values = Object.fromEntries(Object.entries(point.values).filter(([name]) => !doubted.includes(name)));
  return { climate: withMemory(climate, remember(memory, { ...point, values }, learnSeconds)), comparison };
}
