import type { KeyPath } from '../src/input/schema-issue.js';
import { suggest } from '../src/input/suggest.js';
import type { Origin, Parsed } from '../src/input/yaml-file.js';
import { channelsOf, type Structure } from '../src/structure/structure.js';
import type { Excitation } from './excitation/schema.js';
import { USABLE_SHARE } from './excitation/waveforms.js';
import type { Scenario } from './scenario-schema.js';
import { setUp } from './setup.js';

export function describeUnknown(what: string, name: string, known: readonly string[]): string {
  return `the structure has no ${what} "${name}". ${suggest(name, known)}`;
}

/** Buildings and chains may leave out what only a simulation needs. */
export function checkValues(structure: Structure, originOfStructure: () => Origin): void {
  const unknown = structure.parameters.find(({ value }) => value === undefined);
  if (unknown) {
    const { kind, name, members, unit } = unknown;
    const remedy = `Add it, in ${unit}${kind === 'damping' ? ', or write 0 for none' : ''}.`;
    throw originOfStructure().errorAt(
      [structure.type === 'chain' ? 'springs' : 'storeys', members[0]],
      `a simulation needs the ${kind} of ${structure.members[members[0]].name} (${name}). ${remedy}`,
    );
  }
  if (structure.sensors.length === 0) {
    throw originOfStructure().errorAt([], 'the structure has no sensor. Give it at least one channel.');
  }
}

export function checkScenario(scenario: Scenario): void {
  const { seconds, rateHz, reduction, origin } = scenario;
  if (seconds * rateHz < 1) throw origin.errorAt(['seconds'], 'the run is shorter than one sample. Lengthen it.');
  if (reduction.modes !== undefined && reduction.method !== 'auto' && reduction.method !== 'modes') {
    throw origin.errorAt(['reduction', 'modes'], 'this belongs to the method "modes". Remove it, or use that method.');
  }
  checkNames(scenario);
  for (const excitation of scenario.excitations) checkExcitation(excitation, scenario);
  if (setUp(scenario).active.length === 0) {
    throw origin.errorAt(['excitation'], 'nothing moves the structure. Add an excitation.');
  }
}

function checkNames({ structure, damage, nonlinear, sensors, temperature, origin }: Scenario): void {
  const finder = (what: string, known: string[]) => (name: string, keys: KeyPath) => {
    if (!known.includes(name)) throw origin.errorAt(keys, describeUnknown(what, name, known));
  };
  const channels = channelsOf(structure);
  const findChannel = finder('channel', channels);
  const findParameter = finder(
    'parameter',
    structure.parameters.map(({ name }) => name),
  );
  damage.forEach(({ parameter }, i) => findParameter(parameter, ['damage', i, 'parameter']));
  nonlinear.forEach(({ parameter, type }, i) => {
    findParameter(parameter, ['nonlinear', i, 'parameter']);
    const weakens = (law: { type: string }): boolean => law.type === 'softening' || law.type === 'yielding';
    if (weakens({ type }) && nonlinear.slice(0, i).some((law) => law.parameter === parameter && weakens(law))) {
      throw origin.errorAt(['nonlinear', i], `${parameter} already softens or yields. Keep one of the two.`);
    }
  });
  sensors.faults.forEach(({ channel }, i) => findChannel(channel, ['sensors', 'faults', i, 'channel']));
  for (const channel of Object.keys(sensors.channels)) findChannel(channel, ['sensors', 'channels', channel]);
  if (!temperature) return;
  if (channels.includes(temperature.channel)) {
    throw origin.errorAt(
      ['temperature', 'channel'],
      `the structure has a channel "${temperature.channel}". Choose another name.`,
    );
  }
  for (const name of Object.keys(temperature.stiffnessPerDegree)) {
    findParameter(name, ['temperature', 'stiffnessPerDegree', name]);
  }
}

function checkExcitation({ value, origin }: Parsed<Excitation>, { rateHz, seconds }: Scenario): void {
  const limit = (key: string, hz: number, share: number): void => {
    if (hz <= share * rateHz) return;
    const bound = share === 0.5 ? 'the Nyquist frequency' : 'the top of the usable band';
    throw origin.errorAt([key], `${hz} Hz is above ${bound}, ${share * rateHz} Hz. Lower it, or raise rateHz.`);
  };
  if (value.start >= seconds) throw origin.errorAt(['start'], `the run ends after ${seconds} s. Start before that.`);
  if ('bandHz' in value && value.bandHz) {
    const [lowHz, highHz] = value.bandHz;
    limit('bandHz', highHz, 0.5);
    limit('bandHz', lowHz, USABLE_SHARE);
    if (Math.min(lowHz || Infinity, Math.min(highHz, USABLE_SHARE * rateHz) - lowHz) < 1e-6 * rateHz) {
      const remedy = 'Widen it, and start it at 0 or further from 0.';
      throw origin.errorAt(['bandHz'], `the band is finer than a millionth of the sample rate. ${remedy}`);
    }
  }
  if (value.type === 'sine-sweep') for (const key of ['fromHz', 'toHz'] as const) limit(key, value[key], USABLE_SHARE);
  if (value.type === 'impact' && (value.everySeconds ?? Infinity) < value.contactSeconds) {
    throw origin.errorAt(['everySeconds'], 'the blows would overlap. Leave more time than contactSeconds.');
  }
}
