import { InputError } from '../../src/input/errors.js';
import { suggest } from '../../src/input/suggest.js';
import type { Channel } from './blocks.js';
import { matchChannels, type NamedChannel } from './channel-names.js';
import { conversionOf, isPerCount } from './labels.js';
import type { RecordChannel } from './record.js';
import { quoted, type Reading } from './track.js';
import { parseUnitOption } from './unit-option.js';

const MOST_LISTED = 4;

/** Gives each channel the unit that the user names for it, or else the file's, or else the one given for the rest. */
export function withUnits(record: string, channels: NamedChannel[], reading: Reading): Channel[] {
  const { rest, named } = parseUnitOption(reading.options.unit);
  const given = new Map(
    named.flatMap(({ channel, unit }) => matchChannels(channel, channels).map((found) => [found, unit])),
  );
  for (const { channel } of named.filter((entry) => matchChannels(entry.channel, channels).length === 0)) {
    const text = `--unit names ${quoted(channel)}, which is not there. ${suggest(
      channel,
      channels.map(({ name }) => name),
    )}`;
    // The same flag serves every record of a command, and they need not all have the same channels.
    if (given.size === 0) throw new InputError(`${record}: ${text}`);
    reading.note(record, text);
  }
  const united = channels.map((channel): Channel => {
    const { unit, assumedUnit, description } = channel.track.channels[channel.index];
    const isCalibrated = /^(counts?|lsb|raw|adc|v|volts?)$/i.test(unit ?? '') && isPerCount(rest ?? '');
    const statedUnit = given.get(channel) ?? (isCalibrated ? rest : (unit ?? rest)) ?? null;
    if (given.has(channel) && unit !== undefined && unit !== statedUnit)
      reading.note(
        record,
        `${quoted(channel.name)} is read in ${statedUnit}, as --unit says, and not in the file's ${unit}.`,
      );
    const conversion = conversionOf(statedUnit ?? '');
    const info: RecordChannel = {
      name: channel.name,
      unit: conversion?.si ?? statedUnit ?? assumedUnit ?? null,
      rateHz: channel.track.rateHz,
      statedUnit,
      ...(description && { description }),
    };
    return { ...channel, info, factor: conversion?.factor ?? 1 };
  });
  if (rest !== undefined && !united.some(({ info }) => info.statedUnit === rest)) {
    reading.note(
      record,
      `every channel states its own unit, so --unit ${rest} does not apply (--unit NAME=${rest} overrules the file).`,
    );
  }
  noteLikelyUnits(record, united, reading);
  return united;
}

/** Says where a unit is only assumed. Beside a channel in g, one with no unit is as likely to be in g as in m/s². */
export function checkUnits(record: string, chosen: Channel[], areNamed: boolean, reading: Reading): void {
  const converted = chosen.find(({ info, factor }) => info.unit === 'm/s2' && factor !== 1);
  const bare = chosen.filter(({ info }) => info.statedUnit === null);
  if (converted && bare.length > 0) {
    const text = `${quoted(converted.name)} is in ${converted.info.statedUnit}, but ${quoted(bare[0].name)} states no unit. Give its unit with --unit.`;
    if (areNamed) throw new InputError(`${record}: ${text}`);
    reading.note(record, text);
  }
  const assumed = bare.filter(({ info, track, index }) => info.unit !== null && !track.channels[index].isPlain);
  if (assumed.length > 0) {
    reading.note(
      record,
      `m/s2 is only assumed for ${listed(assumed)}. Peaks, displacements, forces and energies depend on it (--unit says otherwise).`,
    );
  }
}

function noteLikelyUnits(record: string, channels: Channel[], reading: Reading): void {
  const remarks = {
    g: 'rest near 1, as gravity does in g. If that is their unit, give --unit g',
    counts: 'are whole numbers, like raw counts. If 16384 counts make 1 g, say, give --unit g/16384',
  };
  for (const [kind, remark] of Object.entries(remarks)) {
    const alike = channels.filter(
      ({ info, track, index }) => info.statedUnit === null && track.channels[index].looksLike === kind,
    );
    if (alike.length > 0) reading.note(record, `the values of ${listed(alike)} ${remark}.`);
  }
}

function listed(channels: Channel[]): string {
  const names = channels.slice(0, MOST_LISTED).map(({ info }) => quoted(info.name));
  return names.join(', ') + (channels.length > MOST_LISTED ? ` and ${channels.length - MOST_LISTED} more` : '');
}
