/** Evenly spaced samples of some channels, in SI units. NaN marks a sample that is missing. */
export interface Samples {
  /** Sample time of the first sample, in seconds: Unix time where the source has a date, else from its start. */
  startTime: number;
  rateHz: number;
  channels: readonly string[];
  /** One array per channel, all of one length. */
  data: readonly Float64Array[];
}

/** What a source emits. A block that starts later than the last one ended leaves a gap. */
export interface Block extends Samples {
  source: string;
  /** The device's count of its blocks, where it has one. Blocks that follow in count have no gap between them. */
  sequence?: number;
}

export function sampleCount(samples: Samples): number {
  return samples.data[0]?.length ?? 0;
}

export function durationSeconds(samples: Samples): number {
  return sampleCount(samples) / samples.rateHz;
}

/** The time at which the next sample is due. */
export function endTime(samples: Samples): number {
  return samples.startTime + durationSeconds(samples);
}

/** A view, not a copy, of samples `from` up to but not including `to`. */
export function sliceSamples<T extends Samples>(samples: T, from: number, to: number): T {
  return {
    ...samples,
    startTime: samples.startTime + from / samples.rateHz,
    data: samples.data.map((values) => values.subarray(from, to)),
  };
}

/** A view of the named channels, in that order. The caller has checked that they exist. */
export function selectChannels<T extends Samples>(samples: T, channels: readonly string[]): T {
  const data = channels.map((name) => {
    const index = samples.channels.indexOf(name);
    if (index < 0) throw new Error(`The samples have no channel "${name}".`);
    return samples.data[index];
  });
  return { ...samples, channels, data };
}

/** Joins blocks of one rate and channel list, in time order, with NaN in the gaps between them. */
export function joinSamples(blocks: readonly Samples[]): Samples {
  const { startTime, rateHz, channels } = blocks[0];
  let length = 0;
  const offsets = blocks.map((block, i) => {
    // Counting from the previous block keeps a slightly wrong rate from adding up to a false gap.
    const skipped = i === 0 ? 0 : Math.max(0, Math.round((block.startTime - endTime(blocks[i - 1])) * rateHz));
    length += skipped + sampleCount(block);
    return length - sampleCount(block);
  });
  const data = channels.map((_, channel) => {
    const values = new Float64Array(length).fill(NaN);
    blocks.forEach((block, i) => values.set(block.data[channel], offsets[i]));
    return values;
  });
  return { startTime, rateHz, channels, data };
}

export function lastSeconds(samples: Samples, seconds: number): Samples {
  const count = sampleCount(samples);
  return sliceSamples(samples, Math.max(0, count - Math.round(seconds * samples.rateHz)), count);
}

/** Separate records of one rate, end to end. A gap keeps each from seeming to drive the next. */
export function joinApart(records: readonly Samples[]): Samples {
  let end = records[0].startTime;
  return joinSamples(
    records.map((record) => {
      const placed = { ...record, startTime: end };
      end = endTime(placed) + Math.min(1, durationSeconds(record) / 10);
      return placed;
    }),
  );
}
