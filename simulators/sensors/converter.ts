import type { Random } from '../../src/numerics/random.js';
import { randomStream } from '../random-streams.js';
import type { Scenario } from '../scenario-schema.js';
import { PRESETS, type Hardware } from './schema.js';

const SECONDS_PER_HOUR = 3600;

/** The settings that apply to the structure's channel with this index. */
export function hardwareOf({ sensors, structure }: Scenario, channel: string, index: number): Hardware {
  const isAccelerometer = structure.sensors[index]?.quantity === 'acceleration';
  const layers: Hardware[] = [isAccelerometer ? sensors : {}, sensors.channels[channel] ?? {}];
  return layers.reduce((all, layer) => ({ ...all, ...(layer.preset && PRESETS[layer.preset]), ...layer }), {});
}

/** The flaws that a sound sensor and its converter have. */
export class Converter {
  readonly noiseRms: number;
  private readonly hardware: Hardware;
  private readonly rateHz: number;
  private readonly drift: Random;
  private readonly dropout: Random;
  private offset: number;
  /** The first sample of the dropout that is under way or comes next. */
  private dropoutFrom: number;

  constructor(scenario: Scenario, channel: string, index: number) {
    const { seed, rateHz } = scenario;
    this.hardware = hardwareOf(scenario, channel, index);
    const { noiseDensity = 0, bias = 0 } = this.hardware;
    this.rateHz = rateHz;
    this.noiseRms = noiseDensity * Math.sqrt(rateHz / 2);
    this.drift = randomStream(scenario, 'sensor-drift', index);
    this.dropout = randomStream(scenario, 'sensor-dropout', index);
    this.offset = bias * randomStream({ seed }, 'sensor-bias', index).normal();
    this.dropoutFrom = this.samplesToDropout();
  }

  addBias(values: Float64Array): void {
    const step = (this.hardware.biasDrift ?? 0) / Math.sqrt(SECONDS_PER_HOUR * this.rateHz);
    if (step === 0 && this.offset === 0) return;
    for (let i = 0; i < values.length; i++) values[i] += this.offset += step && step * this.drift.normal();
  }

  /** Clips, rounds and loses samples. `values` begin at sample `first`. */
  digitise(values: Float64Array, first: number): void {
    const { range, resolution, dropouts } = this.hardware;
    if (range) for (let i = 0; i < values.length; i++) values[i] = Math.max(-range, Math.min(range, values[i]));
    if (resolution) for (let i = 0; i < values.length; i++) values[i] = resolution * Math.round(values[i] / resolution);
    const length = Math.ceil((dropouts?.seconds ?? 0) * this.rateHz);
    while (this.dropoutFrom < first + values.length) {
      values.fill(NaN, Math.max(0, this.dropoutFrom - first), Math.max(0, this.dropoutFrom + length - first));
      if (this.dropoutFrom + length > first + values.length) break;
      this.dropoutFrom += length + this.samplesToDropout();
    }
  }

  private samplesToDropout(): number {
    const { dropouts } = this.hardware;
    if (!dropouts) return Infinity;
    return Math.ceil((-Math.log(1 - this.dropout.uniform()) * SECONDS_PER_HOUR * this.rateHz) / dropouts.perHour);
  }
}
