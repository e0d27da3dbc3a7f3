// Whether a structure has changed, asked with no model of it.
import { readdirSync } from 'node:fs';
import { dataPath } from '../../test/support/external.js';
import type { Case } from './grade.js';

/** The same records as in `cases`, with their channels in place of their structure. */
export function withoutStructure(cases: Case[]): Case[] {
  return cases.flatMap(({ set, name, structure, record, baseline, flags = [], truth }) => {
    if (structure?.type !== 'building' || truth.hasDrifted) return [];
    const channels = structure.storeys.flatMap((storey) => storey.channels ?? storey.channel ?? []);
    const inputs = structure.base ? ['--inputs', structure.base.channel] : [];
    const { losses = {}, masses = {}, isSlight } = truth;
    return {
      set: `Change: ${set.includes(', wind') || set.includes(', base') ? 'simulated families' : set.replace(', as building', '')}`,
      name: name.replace(', building', ''),
      record,
      baseline,
      flags: [...flags, '--channels', channels.join(), ...inputs],
      truth: { isChanged: Object.keys({ ...losses, ...masses }).length > 0, isSlight },
    };
  });
}

/** Each record against each other reference file, and against all of them. No flag but the rate. */
export function settlementChanges(): Case[] {
  const path = (name) => dataPath(`z24-bridge-settlement/${name}`);
  const names = readdirSync(path('')).filter((name) => name.endsWith('.npy'));
  const references = names.filter((name) => name.startsWith('reference'));
  return names.flatMap((name) => {
    const others = references.filter((other) => other !== name);
    return [others, ...others.map((other) => [other])].map((baseline) => ({
      set: 'Change: Z24 bridge, settlement',
      name: `${name} against ${baseline.join(' ')}`,
      record: [path(name)],
      baseline: baseline.map(path),
      flags: ['--rate', '100'],
      truth: { isChanged: !references.includes(name) },
    }));
  });
}
