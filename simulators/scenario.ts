import { z } from 'zod';
import { InputError } from '../src/input/errors.js';
import { parseValue, readYamlFile, within, type Origin, type Parsed } from '../src/input/yaml-file.js';
import { defineStructure, loadStructure } from '../src/structure/load.js';
import type { Structure } from '../src/structure/structure.js';
import type { Excitation } from './excitation/schema.js';
import { checkScenario, checkValues } from './scenario-checks.js';
import { rigFields, scenarioSchema, type Description, type Scenario } from './scenario-schema.js';

export { rigFields, scenarioSchema, type Scenario };

export function loadScenario(path: string): Scenario {
  return buildScenario(readYamlFile(path, scenarioSchema));
}

/** Builds a scenario from an object with the keys of the YAML file. */
export function defineScenario(description: unknown): Scenario {
  return buildScenario(parseValue('scenario', description, scenarioSchema));
}

/** Checks and completes a description that passed a schema made from `rigFields`. */
export function buildScenario(
  { value, origin }: Parsed<Description>,
  structure = structureOf(value.structure, origin),
): Scenario {
  const { excitation, ...rest } = value;
  const excitations = listExcitations(excitation, within(origin, 'excitation'));
  const scenario = { ...rest, name: value.name ?? structure.name, structure, excitations, origin };
  checkValues(structure, () =>
    typeof value.structure === 'string'
      ? readYamlFile(origin.resolve(value.structure), z.unknown()).origin
      : within(origin, 'structure'),
  );
  checkScenario(scenario);
  return scenario;
}

export function listExcitations(given: Description['excitation'], origin: Origin): Parsed<Excitation>[] {
  return Array.isArray(given)
    ? given.map((value, i) => ({ value, origin: within(origin, i) }))
    : [{ value: given, origin }];
}

/** What the `structure` key of a scenario names or describes. */
export function structureOf(given: Description['structure'], origin: Origin): Structure {
  try {
    return typeof given === 'string' ? loadStructure(origin.resolve(given)) : defineStructure(given);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw origin.errorAt(['structure'], error.message.replace(/^structure: /, ''));
  }
}
