import { assessTests } from '../../src/damage/assess.js';
import { powerMethod } from '../../src/damage/power/method.js';
import { DEFAULT_THRESHOLDS } from '../../src/damage/settings.js';
import { judge } from '../../src/damage/verdict.js';
import { readRecords } from '../../src/pipeline/baselines.js';
import { defineStructure, loadStructure } from '../../src/structure/load.js';
import { channelsOf } from '../../src/structure/structure.js';

export const assess = (description, baseline, record, options = {}) =>
  assessTests(defineStructure(description), [baseline], [record], options);

/** Learns once, and returns a function that judges one window. */
export function watcherOf(description, records, settings = {}) {
  const structure = defineStructure(description);
  const baseline = powerMethod.learn(structure, records, settings);
  if (baseline.obstacle) throw new Error(baseline.reason);
  // Through JSON, as the store keeps it.
  const stored = JSON.parse(JSON.stringify(baseline));
  return (window) => judge(powerMethod.compare(structure, stored, window), 'power', DEFAULT_THRESHOLDS);
}

export const springsOf = ({ parameters }) => parameters.filter(({ kind }) => kind === 'stiffness');
export const damagedOf = ({ parameters }) => parameters.filter(({ damaged }) => damaged).map(({ name }) => name);
export const named = ({ parameters }, name) => parameters.find((parameter) => parameter.name === name);

/** The largest error of a stiffness severity. One without an estimate counts as infinite. */
export const worstError = (result, truth) =>
  Math.max(...springsOf(result).map(({ name, severity = Infinity }) => Math.abs(severity - (truth[name] ?? 0))));

/** One case of the scorecard, without starting the command. */
export async function assessCase({ structure: described, record, baseline, flags = [] }) {
  const flag = (name) => (flags.includes(name) ? flags[flags.indexOf(name) + 1] : undefined);
  const structure = typeof described === 'string' ? loadStructure(described) : defineStructure(described);
  const read = (paths) =>
    readRecords(paths, channelsOf(structure), { rateHz: flag('--rate') && Number(flag('--rate')) }, () => {});
  const options = { method: flag('--method'), bandHz: flag('--band')?.split(':').map(Number) };
  return assessTests(structure, await read(baseline), await read(record), options);
}
