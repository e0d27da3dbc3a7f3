import { median, standardDeviation } from '../numerics/statistics.js';
import { durationSeconds, lastSeconds, selectChannels, type Samples } from '../signal/samples.js';
import { channelsOf, inputChannelsOf, type Structure } from '../structure/structure.js';
import { SENSORS } from '../updating/constants.js';

/** The rms of the inputs and of the responses, in a whole window and in its last quarter. */
export type Levels = Record<'inputs' | 'responses', { whole: number; final: number }>;

export function levelsIn(structure: Structure, window: Samples): Levels {
  const inputs = inputChannelsOf(structure);
  const end = lastSeconds(window, durationSeconds(window) / 4);
  const levelsOf = (channels: readonly string[]): Levels['inputs'] => {
    const [whole, final] = [window, end].map((own) =>
      median(selectChannels(own, channels).data.map(standardDeviation)),
    );
    return { whole, final };
  };
  return {
    inputs: levelsOf(inputs),
    responses: levelsOf(channelsOf(structure).filter((own) => !inputs.includes(own))),
  };
}

/** An input that stands still while the structure comes to rest is padding. One that has failed leaves it shaking. */
export function findPadded(windows: readonly Levels[]): boolean[] {
  const [input, response] = (['inputs', 'responses'] as const).map((key) =>
    windows.reduce((most, own) => Math.max(most, own[key].whole || 0), 0),
  );
  return windows.map(
    ({ inputs, responses }) => inputs.final < 1e-6 * input && responses.final < SENSORS.restingLevel * response,
  );
}
