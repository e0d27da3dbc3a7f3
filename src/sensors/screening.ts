import { restsAtZero, surveyChannel } from '../signal/quality.js';
import { sampleCount, selectChannels, type Samples } from '../signal/samples.js';
import type { SensorFault } from './fault.js';

/**
 * Finds the faults that a channel's values show by themselves.
 * @param inputs Channels that may rest for a while, as a force does between blows.
 */
export function screenChannels(
  samples: Samples,
  channels: readonly string[],
  inputs: readonly string[],
): SensorFault[] {
  const { data } = selectChannels(samples, channels);
  const qualities = data.map(surveyChannel);
  const timeAt = (index: number): string => `${(samples.startTime + index / samples.rateHz).toFixed(3)} s`;
  // Exact data can rest on every channel at once. That is a quiet structure, not a fault.
  const othersMove = (from: number, length: number): boolean =>
    data.some((values) => values.subarray(from, from + length).some((value) => Math.abs(value - values[from]) > 0));

  return channels.flatMap((channel, c): SensorFault[] => {
    const { missing, dead, stuck, clipped } = qualities[c];
    const found = (fault: SensorFault['fault'], detail: string): SensorFault[] => [
      { channel, fault, detail: `Channel "${channel}" ${detail}.` },
    ];
    if (missing > 0) {
      const first = data[c].findIndex((value) => !Number.isFinite(value));
      return found(
        'missing',
        `has a gap or NaN: ${missing} of ${sampleCount(samples)} samples are missing, the first at ${timeAt(first)}`,
      );
    }
    if (dead) return othersMove(0, data[c].length) ? found('dead', `is dead: it stays at ${data[c][0]}`) : [];
    if (clipped > 0) return found('clipped', `is clipped: ${clipped} samples sit at the end of its range`);
    const isAtRest =
      stuck &&
      (inputs.includes(channel)
        ? restsAtZero(data[c], stuck.from)
        : stuck.from === 0 && data[c][0] === 0 && restsAtZero(data[c], stuck.length));
    if (stuck && !isAtRest && othersMove(stuck.from, stuck.length)) {
      return found('stuck', `is stuck: it repeats one value ${stuck.length} times from ${timeAt(stuck.from)}`);
    }
    return [];
  });
}
