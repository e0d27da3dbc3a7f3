import { endTime, type Block } from '../../src/signal/samples.js';
import { channelsOf } from '../../src/structure/structure.js';
import type { OpenRecord } from '../../drivers/files/record.js';
import { quantitiesOf } from '../../drivers/wire/channel-map.js';
import { blocksOf, type VirtualRig } from '../rig.js';
import type { Scenario } from '../scenario-schema.js';

/** Samples for virtual devices to send. */
export interface Recording {
  /** Names the default topic. */
  name: string;
  channels: readonly string[];
  /** The channels that are sent in the devices' unit. The others stay as they are. */
  accelerations: readonly string[];
  /** Channels such as a temperature, of which a JSON block carries one value. */
  slow: readonly string[];
  /** The sample time to start at, where the user has chosen one. */
  startTime?: number;
  /** Left out if it is not known. */
  seconds?: number;
  /** Of all the channels, in time order. */
  blocks: AsyncIterable<Block> | Iterable<Block>;
}

export function rigRecording(rig: VirtualRig, { structure, seconds, startTime }: Scenario): Recording {
  const quantities = quantitiesOf(structure);
  return {
    name: structure.name,
    channels: rig.channels,
    accelerations: rig.channels.filter((name) => quantities.get(name) === 'm/s2'),
    slow: rig.channels.filter((name) => !channelsOf(structure).includes(name)),
    startTime,
    seconds: Number.isFinite(seconds) ? seconds : undefined,
    blocks: blocksOf(rig),
  };
}

/** Reads the record once to learn its length. */
export async function fileRecording(record: OpenRecord, name: string): Promise<Recording> {
  let first: Block | undefined;
  let last: Block | undefined;
  for await (const block of record.blocks()) {
    first ??= block;
    last = block;
  }
  const channels = first?.channels ?? [];
  return {
    name,
    channels,
    accelerations: channels.filter((channel) => (record.channel(channel).unit ?? 'm/s2') === 'm/s2'),
    slow: [],
    seconds: first && last && endTime(last) - first.startTime,
    blocks: record.blocks(),
  };
}
