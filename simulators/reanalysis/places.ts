import { InputError } from '../../src/input/errors.js';
import { suggest } from '../../src/input/suggest.js';
import type { Structure } from '../../src/structure/structure.js';

/** Each DOF as a user names it: NODE:DIRECTION. */
export function placesOf({ dofs, nodes }: Structure): string[] {
  return dofs.map(({ node, direction }) => `${nodes[node].name}:${direction}`);
}

export function dofAt(structure: Structure, place: string): number {
  const places = placesOf(structure);
  if (places.includes(place)) return places.indexOf(place);
  throw new InputError(`"${place}" is no place where ${structure.name} is free to move. ${suggest(place, places)}`);
}

/** The index of a stiffness among the parameters. */
export function stiffnessNamed({ name: own, parameters }: Structure, name: string): number {
  const names = parameters.map((parameter) => (parameter.kind === 'stiffness' ? parameter.name : undefined));
  if (names.includes(name)) return names.indexOf(name);
  const known = names.filter((other) => other !== undefined);
  throw new InputError(`${own} has no stiffness "${name}". ${suggest(name, known)}`);
}
