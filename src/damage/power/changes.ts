import type { Parameter, Structure } from '../../structure/structure.js';
import { REFERENCES } from '../../updating/constants.js';
import { describeChange, type Change, type Measurement } from '../comparison.js';
import { referenceAt, type Reading, type Reference } from '../reference.js';
import type { PowerBaseline } from './baseline.js';
import { groupName } from './readings.js';

/** Sets one window's readings against the baseline. `exclusions` gives the reason for each parameter that is not judged. */
export function measureChanges(
  structure: Structure,
  baseline: PowerBaseline,
  readings: ReadonlyMap<string, Reading>,
  exclusions: ReadonlyMap<string, string>,
): Change[] {
  const changeOf = (parameters: readonly Parameter[]): Change => {
    const change = describeChange(structure, parameters);
    const exclusion = parameters.map(({ name }) => exclusions.get(name)).find(Boolean);
    const [reading, reference] = [readings.get(change.name), baseline.references[change.name]];
    if (exclusion || !reading || !reference) return { ...change, reason: exclusion ?? 'the sensors do not see it' };
    if (!(reference.value > REFERENCES.leastSureReference * reference.valueStd))
      return { ...change, reason: 'the baseline does not show its healthy value' };
    return { ...change, measurement: measure(reading, reference, baseline) };
  };
  const { reference, isolate } = baseline.settings;
  return structure.parameters.flatMap((parameter): Change[] => {
    const { name, kind, known } = parameter;
    // A stiffness that is not seen must be reported as such, unless the user asked to leave it out.
    if (!Object.hasOwn(baseline.references, name) && (kind !== 'stiffness' || known || name === reference || isolate))
      return [];
    const group = baseline.groups.find(({ names }) => names.includes(name));
    if (!group) return [changeOf([parameter])];
    const own = { ...changeOf([parameter]), group: groupName(group) };
    if (name !== group.names[0]) return [own];
    const members = group.names.map((other) => structure.parameters.find((candidate) => candidate.name === other)!);
    return [{ ...changeOf(members), includes: group.names, dilution: Math.min(...group.weights) }, own];
  });
}

/** At the nearest amplitude that the baseline has seen. */
export function healthyValue(
  reference: Reference,
  amplitude: number,
  { amplitudes }: PowerBaseline,
): { value: number; std: number } {
  return referenceAt(reference, Math.min(amplitudes[1], Math.max(amplitudes[0], amplitude)));
}

function measure(reading: Reading, reference: Reference, baseline: PowerBaseline): Measurement {
  const healthy = healthyValue(reference, reading.amplitude, baseline);
  const ratio = reading.value / healthy.value;
  // A weaker member has the same share of model error, which is then a smaller figure.
  const familiar = Math.min(reading.modelStd, reference.modelStd * Math.abs(ratio));
  const modelVariance = reading.modelStd ** 2 - familiar ** 2;
  const scatter = Math.max(reference.scatterStd * Math.abs(ratio), REFERENCES.lastingModelError * familiar);
  // It cancels only while the structure stays much as it was.
  const drift = reference.modelStd * (ratio - 1);
  return {
    severity: ratio - 1,
    randomStd: reading.randomStd / Math.abs(healthy.value),
    systematicStd:
      Math.sqrt(modelVariance + scatter ** 2 + drift ** 2 + (healthy.std * ratio) ** 2) / Math.abs(healthy.value),
    apparentLoss: 0,
    hiddenLoss: 0,
  };
}
