import type { Point } from '../../modal/environment/point.js';
import { mean } from '../../numerics/statistics.js';
import type { AnalysisSettings } from '../config/monitor.js';
import type { Turn } from './watcher.js';

/** What a monitor takes for its structure's environment. */
export interface Environment {
  /** Whether the config says that there is one. If not, it counts only if its channel arrives. */
  isDeclared: boolean;
  channels: readonly string[];
  learnSeconds: number;
}

/** The slow channels, as last stored. Plain JSON. */
export interface Weather {
  channels: string[];
  /** Of the first values, and of these. */
  since: number;
  time: number;
  values: number[];
  /** Running averages. A structure's mass makes it trail the air. */
  trails: number[];
  /** The first channel's least and greatest value so far. */
  range: [number, number];
  /** The trailing mean of the degrees of frost. Ice outlasts the frost that made it. */
  freezingIndex?: number;
}

/** The weather brought up to date, and what a point takes from it. No conditions if a channel is silent. */
export interface WeatherReading extends Pick<Point, 'conditions' | 'frost'> {
  weather?: Weather;
}

const USUAL_CHANNEL = 'temperature';
const USUAL_LEARN_SECONDS = 3 * 86_400;
/**
 * One hour and four, as shares of the usual time for learning, so that a test with short days scales them too. With a
 * single trail, no regression matches both the daily swing and the slower spells.
 */
const TRAIL_SHARES = [1 / 72, 1 / 18];
/** In the shorter trail's time constant: a value stands in for missing ones so long, and is stored anew so often. */
const HELD_SHARE = 1;
const STORED_SHARE = 1 / 50;
/** In the longer one's: after so long the trails have forgotten their start. */
const SETTLING = 2;
/** In °C. Parts of a structure freeze while its thermometer still reads above zero. */
const FROST_ONSET = 1;
const FROST_MARGIN = 1;
/** A day and a half, as a share of the usual time for learning, and the freezing index at which the ice is gone. */
const THAW_SHARE = 1 / 2;
const THAWED_INDEX = 0.1;
/** A temperature above this is in kelvin. */
const LEAST_KELVIN = 150;

export function isTemperatureName(name: string): boolean {
  return /temp|^t([\W_\d]|$)/i.test(name);
}

export function environmentOf({ environment }: Pick<AnalysisSettings, 'environment'>): Environment {
  if (!environment)
    return {
      isDeclared: false,
      channels: environment === false ? [] : [USUAL_CHANNEL],
      learnSeconds: USUAL_LEARN_SECONDS,
    };
  return {
    isDeclared: true,
    channels: environment.channels,
    learnSeconds: environment.learnSeconds ?? USUAL_LEARN_SECONDS,
  };
}

/** Each channel's mean from `from` to the turn's end, or NaN where it is silent. */
export function meansOf({ channels }: Environment, turn: Turn, from: number): number[] {
  if (channels.length === 0) return [];
  return turn.read(from, turn.time, channels).data.map((values) => mean(values.filter(Number.isFinite)));
}

/** The conditions are each channel's value, and its trails. */
export function followWeather(
  { channels, learnSeconds }: Environment,
  time: number,
  means: readonly number[],
  stored: Weather | undefined,
): WeatherReading {
  if (channels.length === 0) return {};
  const trailSeconds = TRAIL_SHARES[0] * learnSeconds;
  const last = stored?.channels.join() === channels.join() ? stored : undefined;
  const age = time - (last?.time ?? -Infinity);
  const held = last && age <= HELD_SHARE * trailSeconds ? last.values : [];
  const values = means.map((value, c) => (Number.isFinite(value) ? value : held[c]));
  if (!values.every(Number.isFinite)) return { weather: last };

  // The exact trail of a value that has run in a line from the last one to this.
  const trails = TRAIL_SHARES.flatMap((share, t) =>
    values.map((value, c) => {
      if (!last) return value;
      const spans = Math.max(age / (share * learnSeconds), 1e-9);
      const lag = (value - last.values[c]) / spans;
      return value - lag + (last.trails[t * values.length + c] - last.values[c] + lag) * Math.exp(-spans);
    }),
  );
  const temperature = values[Math.max(0, channels.findIndex(isTemperatureName))];
  const belowOnset = FROST_ONSET - (temperature > LEAST_KELVIN ? temperature - 273.15 : temperature);
  const degrees = Math.max(0, belowOnset);
  const kept = Math.exp(-age / (THAW_SHARE * learnSeconds));
  const freezingIndex = kept * (last?.freezingIndex ?? 0) + (1 - kept) * degrees;
  const isFrosty = belowOnset > -FROST_MARGIN || freezingIndex > THAWED_INDEX;
  const seen = [values[0], ...(last?.range ?? [])];
  const fresh: Weather = {
    channels: [...channels],
    since: last?.since ?? time,
    time,
    values,
    trails,
    range: [Math.min(...seen), Math.max(...seen)],
    freezingIndex,
  };
  const widthOf = ({ range: [low, high] }: Weather): number => high - low;
  const isWider = !last || widthOf(fresh) > (1 + STORED_SHARE) * widthOf(last);
  const isNews = (age >= STORED_SHARE * trailSeconds || isWider) && means.some(Number.isFinite);
  return {
    weather: isNews ? fresh : last,
    conditions: [...values, ...trails],
    frost: isFrosty ? [degrees, freezingIndex] : undefined,
  };
}

export function hasSettled({ learnSeconds }: Environment, { since, time }: Weather): boolean {
  return time - since >= SETTLING * Math.max(...TRAIL_SHARES) * learnSeconds;
}
