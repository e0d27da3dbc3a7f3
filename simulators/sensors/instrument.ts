import type { Random } from '../../src/numerics/random.js';
import { randomStream } from '../random-streams.js';
import type { Scenario } from '../scenario-schema.js';
import { Converter } from './converter.js';
import type { SensorFault } from './schema.js';

const DEFAULT_RESCALING = 1.5;

interface Episode {
  fault: SensorFault;
  from: number;
  to: number;
}

/** What one sensor makes of the true motion. */
export class Instrument {
  private readonly noise: Random;
  private readonly faultNoise: Random;
  private readonly converter: Converter;
  private episodes: Episode[];
  private lastValue = 0;

  /** @param spread The standard deviation of the clean channel. It is asked for only when it is needed. */
  constructor(
    private readonly scenario: Scenario,
    channel: string,
    index: number,
    private readonly spread: () => number,
  ) {
    this.noise = randomStream(scenario, 'sensor-noise', index);
    this.faultNoise = randomStream(scenario, 'sensor-fault', index);
    this.converter = new Converter(scenario, channel, index);
    const sampleAt = (seconds: number): number => Math.round(seconds * scenario.rateHz);
    this.episodes = scenario.sensors.faults
      .filter((fault) => fault.channel === channel)
      .map((fault) => ({ fault, from: sampleAt(fault.at), to: sampleAt(fault.at + (fault.duration ?? Infinity)) }));
  }

  /** Replaces the faults that have begun by sample `from`. Those scheduled for later still come. */
  setFault(fault: SensorFault | undefined, from: number): void {
    this.episodes = this.episodes.filter((episode) => episode.from > from);
    if (fault) this.episodes.push({ fault, from: -Infinity, to: Infinity });
  }

  /** Turns the true `values`, which begin at sample `first`, into readings. */
  read(values: Float64Array, first: number): void {
    const { noise } = this.scenario.sensors;
    const rms = Math.hypot(noise > 0 ? noise * this.spread() : 0, this.converter.noiseRms);
    if (rms > 0) addNoise(values, rms, this.noise);
    this.converter.addBias(values);
    for (const { fault, from, to } of this.episodes) {
      const start = Math.max(0, from - first);
      const part = values.subarray(start, Math.max(0, to - first));
      if (part.length > 0) this.spoil(part, fault, start > 0 ? values[start - 1] : this.lastValue);
    }
    this.lastValue = values[values.length - 1];
    this.converter.digitise(values, first);
  }

  private spoil(values: Float64Array, { type, size }: SensorFault, previous: number): void {
    switch (type) {
      case 'dead':
        return void values.fill(0);
      case 'stuck':
        return void values.fill(previous);
      case 'clipped': {
        const limit = (size ?? 1) * this.spread();
        return values.set(values.map((value) => Math.max(-limit, Math.min(limit, value))));
      }
      case 'noisy':
        return addNoise(values, (size ?? 1) * this.spread(), this.faultNoise);
      case 'reversed':
        return values.set(values.map((value) => -value));
      case 'rescaled':
        return values.set(values.map((value) => value * (size ?? DEFAULT_RESCALING)));
    }
  }
}

function addNoise(values: Float64Array, rms: number, random: Random): void {
  for (let i = 0; i < values.length; i++) values[i] += rms * random.normal();
}
