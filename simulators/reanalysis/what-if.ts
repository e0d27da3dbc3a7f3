import { InputError } from '../../src/input/errors.js';
import { isRotation } from '../../src/structure/geometry.js';
import type { Structure } from '../../src/structure/structure.js';
import { Equations } from '../model/equations.js';
import { Statics } from '../model/statics.js';
import { dofAt, placesOf, stiffnessNamed } from './places.js';
import { Reanalysis } from './reanalysis.js';

/** A stiffness by its name, and its change: −0.1 is a loss of 10%. */
export interface StiffnessChange {
  name: string;
  severity: number;
}

export interface Deflection {
  place: string;
  unit: 'm' | 'rad';
  healthy: number;
  changed: number;
}

const TOLERANCE = 1e-10;
const MOST_LISTED = 24;

/** Throws InputError for a structure that has no static deflection. */
export function supportedStatics(structure: Structure): Statics {
  const unknown = structure.parameters.find(({ kind, value }) => kind === 'stiffness' && value === undefined);
  if (unknown) throw new InputError(`${structure.name}: ${unknown.name} has no value. Give it, or run "calibrate".`);
  const statics = new Statics(new Equations(structure));
  const hasTemporarySupports = statics.stiffness !== statics.equations.stiffness;
  if (hasTemporarySupports) throw new InputError(`${structure.name} is free, so no load is carried. Add supports.`);
  return statics;
}

/** The deflection of the changed structure under any load, with no new factorisation. */
export function changedSolver(
  statics: Statics,
  changes: readonly StiffnessChange[],
): (load: Float64Array) => Float64Array {
  const { structure } = statics.equations;
  const factors = new Map(changes.map(({ name, severity }) => [stiffnessNamed(structure, name), 1 + severity]));
  const solve = new Reanalysis(statics, 'auto', 0).solverFor({ stiffnessScale: 1, factors });
  return (load) => {
    const { x, residual } = solve(load, TOLERANCE);
    if (residual <= TOLERANCE) return x;
    throw new InputError(`With these changes ${structure.name} is nearly a mechanism. Give smaller losses.`);
  };
}

/** @param at By default all places, or in a large structure the loaded ones and those that move furthest. */
export function whatIf(
  statics: Statics,
  loads: readonly { place: string; force: number }[],
  changes: readonly StiffnessChange[],
  at?: readonly string[],
): Deflection[] {
  const { structure } = statics.equations;
  const load = new Float64Array(statics.size);
  for (const { place, force } of loads) load[dofAt(structure, place)] += force;
  const [healthy, changed] = [statics.solve(load), changedSolver(statics, changes)(load)];

  const places = placesOf(structure);
  const turns = (dof: number): boolean => isRotation(structure.dofs[dof].direction);
  const furthest = (motion: Float64Array): string => {
    const sizes = motion.map((own, dof) => (turns(dof) ? 0 : Math.abs(own)));
    return places[sizes.reduce((best, size, dof) => (size > sizes[best] ? dof : best), 0)];
  };
  const notable = [...loads.map(({ place }) => place), furthest(healthy), furthest(changed)];
  return [...new Set(at ?? (places.length <= MOST_LISTED ? places : notable))].map((place) => {
    const dof = dofAt(structure, place);
    return { place, unit: turns(dof) ? 'rad' : 'm', healthy: healthy[dof], changed: changed[dof] };
  });
}
