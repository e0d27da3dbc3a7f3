import { parse } from 'node:path';
import { z } from 'zod';
import { parseValue, readYamlFile, type Origin, type Parsed } from '../input/yaml-file.js';
import { buildGeneral } from './general/build.js';
import { generalSchema } from './general/schema.js';
import { beamSchema, buildBeam } from './general/short-beam.js';
import { buildPlate, plateSchema } from './general/short-plate.js';
import {
  buildBuilding,
  buildChain,
  buildingSchema,
  buildShearBuilding,
  chainSchema,
  shearBuildingSchema,
} from './lumped.js';
import { refuseMixedUnits } from './quantity.js';
import { channelsOf, type Structure } from './structure.js';

export const structureSchema = z.preprocess(
  refuseMixedUnits,
  z.discriminatedUnion('type', [
    buildingSchema,
    shearBuildingSchema,
    chainSchema,
    generalSchema,
    beamSchema,
    plateSchema,
  ]),
);
type Description = z.infer<typeof structureSchema>;

/** Reads a structure's YAML file. Without a `name`, the structure is called after the file. */
export function loadStructure(path: string): Structure {
  return build(readYamlFile(path, structureSchema), parse(path).name);
}

/** Builds a structure from an object with the keys of the YAML file. */
export function defineStructure(description: unknown): Structure {
  return build(parseValue('structure', description, structureSchema), 'structure');
}

function build({ value, origin }: Parsed<Description>, defaultName: string): Structure {
  const structure = buildOfType(value, value.name ?? defaultName, origin);
  const seen = new Set<string>();
  for (const channel of channelsOf(structure)) {
    if (seen.has(channel)) {
      throw origin.errorAt([], `channel "${channel}" is named twice. Give each sensor and force its own channel.`);
    }
    seen.add(channel);
  }
  return structure;
}

function buildOfType(description: Description, name: string, origin: Origin): Structure {
  switch (description.type) {
    case 'building':
      return buildBuilding(description, name, origin);
    case 'shear-building':
      return buildShearBuilding(description, name);
    case 'chain':
      return buildChain(description, name, origin);
    case 'general':
      return buildGeneral(description, name, origin);
    case 'beam':
      return buildBeam(description, name, origin);
    case 'plate':
      return buildPlate(description, name, origin);
  }
}
