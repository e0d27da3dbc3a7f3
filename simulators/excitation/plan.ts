import type { Origin } from '../../src/input/yaml-file.js';
import type { Random } from '../../src/numerics/random.js';
import { bilinear } from '../../src/signal/butterworth.js';
import { GRAVITY } from '../../src/signal/units.js';
import { randomStream, slowNoise } from '../random-streams.js';
import type { Scenario } from '../scenario-schema.js';
import { crossingTrack, trafficTrack } from './crossings.js';
import { Drives } from './drives.js';
import { Lane } from './lane.js';
import type { Records } from './records.js';
import type { Excitation, ExcitationOf, Vehicle } from './schema.js';
import { trackOf, type Track } from './track.js';
import { bandNoise, earthquake, groundMotion, impacts, sineSweep, USABLE_SHARE, type Waveform } from './waveforms.js';

const ENDLESS_SWEEP_SECONDS = 60;
/** Wind is flat below this frequency, and its power falls with the square of the frequency above it. */
const GUST_HZ = 0.2;
const WIND_TOP_HZ = 10;
/** The share of the wind's variance that all nodes feel alike. */
const COMMON_WIND = 0.5;
const TRAFFIC_LOW_HZ = 0.5;

/** A sprung vehicle. Its weight is among the tracks; what its bouncing adds is worked out step by step. */
export interface Journey {
  lane: Lane;
  vehicle: Vehicle;
  entry: number;
  speed: number;
}

/** One excitation, placed on the structure. */
interface Placed {
  drives: readonly number[];
  /** Fresh tracks, which give the same samples at every call. */
  tracks(records: Records): Track[];
  journey?: Journey;
}

export interface ExcitationPlan {
  drives: Drives;
  placed: Placed[];
}

export function planExcitation(scenario: Scenario): ExcitationPlan {
  const drives = new Drives(scenario.structure);
  const placed = scenario.excitations.map(({ value, origin }, index) =>
    place(value, { scenario, drives, origin, index }),
  );
  return { drives, placed };
}

interface Context {
  scenario: Scenario;
  drives: Drives;
  origin: Origin;
  index: number;
}

function place(excitation: Excitation, context: Context): Placed {
  const { scenario, drives, origin, index } = context;
  const { rateHz } = scenario;
  const stream = (signal: number): Random => randomStream(scenario, 'excitation', index, signal);
  if (excitation.type === 'ambient') return placeAmbient(excitation, context, stream);
  if (excitation.type === 'moving-load') return placeMovingLoad(excitation, context);
  if (excitation.type === 'traffic') {
    const lane = new Lane(drives, excitation, origin);
    return { drives: lane.drives, tracks: () => [trafficTrack(lane, excitation, rateHz, stream(0))] };
  }
  const { start, lagSeconds } = excitation;
  const groups = drives.targetsOf(excitation, origin);
  const tracks = (records: Records): Track[] =>
    groups.flatMap((group, signal) =>
      (lagSeconds === 0 ? [group] : group.map((drive) => [drive])).map((together, order) => {
        const offset = Math.round((start + order * lagSeconds) * rateHz);
        return trackOf(waveformOf(excitation, context, records, stream(signal)), offset, together);
      }),
    );
  return { drives: groups.flat(), tracks };
}

function waveformOf(
  excitation: Extract<Excitation, { lagSeconds: number }>,
  context: Context,
  records: Records,
  random: Random,
): Waveform {
  const { rateHz, seconds } = context.scenario;
  switch (excitation.type) {
    case 'band-noise':
      return bandNoise({ ...excitation, levelAt: wanderOf(excitation, context) }, rateHz, random);
    case 'sine-sweep': {
      const isEndless = seconds === Infinity && excitation.fromHz !== excitation.toHz;
      const remaining = isEndless ? ENDLESS_SWEEP_SECONDS : seconds - excitation.start;
      return sineSweep(excitation, excitation.duration ?? remaining, rateHz);
    }
    case 'earthquake':
      return earthquake(excitation, rateHz, random);
    case 'impact':
      return impacts(excitation, rateHz);
    case 'ground-motion': {
      const record = records.get(excitation);
      if (!record) throw new Error('A scenario with a ground-motion file needs openRig, which reads the file');
      return groundMotion(excitation, record, rateHz);
    }
  }
}

function wanderOf(
  { wander, start }: ExcitationOf<'band-noise' | 'ambient'>,
  { scenario: { seed, startTime, rateHz }, index }: Context,
): ((sample: number) => number) | undefined {
  if (!wander) return undefined;
  const level = slowNoise(seed, 'level', index, wander.seconds);
  // The level is slow, so once in a tenth of a second is often enough.
  const stride = Math.ceil(rateHz / 10);
  let [known, factor] = [NaN, 1];
  return (sample) => {
    const held = sample - (sample % stride);
    if (held !== known) [known, factor] = [held, Math.exp(wander.spread * level(startTime + start + held / rateHz))];
    return factor;
  };
}

function placeAmbient(ambient: ExcitationOf<'ambient'>, context: Context, stream: (signal: number) => Random): Placed {
  const { rateHz } = context.scenario;
  const { rms, windShare, duration, start } = ambient;
  const topHz = USABLE_SHARE * rateHz;
  const gust = Math.tan((Math.PI * Math.min(GUST_HZ, topHz / 10)) / rateHz);
  // The second pole lies at the top of the band, where it does little.
  const wind = { bandHz: [0, WIND_TOP_HZ], colour: [bilinear([0, 0, 3 * gust], gust + 3, 3 * gust)] } as const;
  const traffic = { bandHz: ambient.bandHz ?? ([Math.min(TRAFFIC_LOW_HZ, topHz / 10), topHz] as const) };
  const drives = context.drives.everywhere();
  const signals = [
    { spectrum: wind, share: windShare * COMMON_WIND, group: drives },
    ...drives.map((drive) => ({ spectrum: wind, share: windShare * (1 - COMMON_WIND), group: [drive] })),
    ...drives.map((drive) => ({ spectrum: traffic, share: 1 - windShare, group: [drive] })),
  ];
  const tracks = (): Track[] =>
    signals.flatMap(({ spectrum, share, group }, signal) => {
      if (share === 0) return [];
      const settings = { ...spectrum, rms: rms * Math.sqrt(share), duration, levelAt: wanderOf(ambient, context) };
      return [trackOf(bandNoise(settings, rateHz, stream(signal)), Math.round(start * rateHz), group)];
    });
  return { drives, tracks };
}

function placeMovingLoad(load: ExcitationOf<'moving-load'>, { scenario, drives, origin }: Context): Placed {
  const { start, speed, vehicle, axles = [0] } = load;
  const force = vehicle ? GRAVITY * (vehicle.bodyMass + vehicle.wheelMass) : load.force;
  if (force === undefined || (vehicle && (load.force ?? load.axles))) {
    throw origin.errorAt([], 'give either "force", with "axles" if there are several, or "vehicle".');
  }
  const lane = new Lane(drives, load, origin);
  return {
    drives: lane.drives,
    tracks: () =>
      axles.map((behind) =>
        crossingTrack(lane, { entry: start + behind / speed, speed, forceAt: () => force }, scenario.rateHz),
      ),
    journey: vehicle && { lane, vehicle, entry: start, speed },
  };
}
