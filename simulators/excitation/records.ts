import { openRecord } from '../../drivers/files/open.js';
import { readSamples } from '../../drivers/files/read.js';
import { InputError } from '../../src/input/errors.js';
import type { Origin } from '../../src/input/yaml-file.js';
import type { Samples } from '../../src/signal/samples.js';
import type { Scenario } from '../scenario-schema.js';
import type { Excitation, ExcitationOf } from './schema.js';

/** The recorded motion of each ground-motion excitation. */
export type Records = ReadonlyMap<Excitation, Samples>;

export async function readRecords({ excitations }: Scenario): Promise<Records> {
  const records = new Map<Excitation, Samples>();
  for (const { value, origin } of excitations) {
    if (value.type !== 'ground-motion') continue;
    try {
      records.set(value, await readMotion(value, origin));
    } catch (error) {
      throw error instanceof InputError ? origin.errorAt(['file'], error.message) : error;
    }
  }
  return records;
}

async function readMotion(
  { file, channel, rateHz, unit }: ExcitationOf<'ground-motion'>,
  origin: Origin,
): Promise<Samples> {
  const record = await openRecord(origin.resolve(file), { rateHz, unit });
  const names = record.channels.map(({ name }) => name);
  if (channel === undefined && names.length > 1) {
    throw new InputError(`${record.name} has several channels. Add "channel", with one of: ${names.join(', ')}.`);
  }
  const name = channel ?? names[0];
  const samples = await readSamples(record, [name]);
  const found = record.channel(name).unit;
  if (found !== 'm/s2') {
    throw new InputError(
      found === null
        ? `${record.name} states no unit. Add "unit", such as g or m/s2.`
        : `${record.name} is in ${found}. Use a record of acceleration.`,
    );
  }
  const gap = samples.data[0].findIndex((value) => !Number.isFinite(value));
  if (gap >= 0) {
    throw new InputError(`${record.name} lacks samples ${gap / samples.rateHz} s in. Use a record without gaps.`);
  }
  return samples;
}
