// One model for shear buildings, frames and walls: a line of columns whose joints are held by springs, on a base that
// may rock, known as a fishbone model. Twist is a second such line.
import { z } from 'zod';
import { addEntry, compact, emptyTriplets, type Triplets } from '../numerics/sparse.js';
import { outer } from './lumped.js';
import type { Combination, Dof, Member, Parameter, Structure } from './structure.js';

export const buildingFormSchema = z.object({
  /** `rigid` beams make a shear building, and `absent` ones a wall. */
  beams: z.enum(['rigid', 'flexible', 'absent']),
  /** A squat wall deforms in shear as well (Timoshenko). */
  shears: z.boolean(),
  rocks: z.boolean(),
  twists: z.boolean(),
});
export type BuildingForm = z.infer<typeof buildingFormSchema>;

/** What each parameter of a fishbone stands for. Its name is this, and the number of its storey. */
export const PARTS = {
  columns: 'k',
  mass: 'm',
  bending: 'bending',
  beams: 'beams',
  foundation: 'foundation',
  twist: 'twist',
  twistBeams: 'twist-beams',
  inertia: 'inertia',
  eccentricity: 'eccentricity',
} as const;
export type Part = keyof typeof PARTS;

/** The indices of a part's parameters, bottom to top. */
export function partOf({ parameters }: Structure, part: Part): number[] {
  return parameters.flatMap(({ name }, j) => (name.replace(/\d+$/, '') === PARTS[part] ? [j] : []));
}

/** Whether some floor has a sensor at each side. */
export function seesTwist({ sensors }: Structure): boolean {
  return sensors.some(({ side }) => side);
}

/** The sensors stand this far from the centre. That sets the unit of length across the plan, so nothing is assumed. */
const SENSOR_OFFSET = 0.5;

/**
 * A building in the given form, with its base held. Every stiffness is in N/m: that of the storey between rigid beams,
 * or a spring against rotation over the storey's height squared. Only the masses have values.
 */
export function buildFishbone(building: Structure, { beams, shears, rocks, twists }: BuildingForm): Structure {
  const floors = building.dofs.map((_, i) => i);
  const elevations = building.nodes.map(({ position }) => position[2]);
  const heights = floors.map((i) => elevations[i + 1] - elevations[i]);
  const dofs: Dof[] = [...building.dofs];
  const addDof = (node: number, direction: Dof['direction']): Combination => [
    { coordinate: dofs.push({ node, direction }) - 1, weight: 1 },
  ];
  const rocking = rocks ? addDof(0, 'ry') : [];
  const sways = floors.map((coordinate) => [{ coordinate, weight: 1 }]);
  const turns = twists ? floors.map((i) => addDof(i + 1, 'rz')) : [];

  /** Each storey's independent strains, scaled so that their squares add up to its strain energy. */
  const lineOf = (motions: Combination[], tilt: Combination): { strains: Combination[][]; joints: Combination[] } => {
    const joints = floors.map((i) => (beams === 'rigid' ? [] : addDof(i + 1, 'ry')));
    const strains = floors.map((i) => {
      const [height, below] = [heights[i], i > 0 ? joints[i - 1] : []];
      const drift = [...motions[i], ...times(i > 0 ? motions[i - 1] : [], -1), ...times(tilt, -height)];
      const shear = [...drift, ...times([...joints[i], ...below], -height / 2)];
      return [shear, times([...joints[i], ...times(below, -1)], height / Math.sqrt(12))];
    });
    return { strains, joints: joints.map((joint, i) => times(joint, heights[i])) };
  };
  const members: Member[] = [...building.members];
  const addMember = (name: string, node: number): number => members.push({ name, type: 'spring', nodes: [node] }) - 1;
  const spring = (name: string, member: number, matrix: Triplets): Parameter => {
    return { name, kind: 'stiffness', unit: 'N/m', members: [member], matrix };
  };
  const storeys = (
    part: Part,
    matrixOf: (floor: number) => Triplets,
    memberOf = (i: number): number => i,
  ): Parameter[] => floors.map((i) => spring(`${PARTS[part]}${i + 1}`, memberOf(i), matrixOf(i)));

  const sway = lineOf(sways, rocking);
  const masses = partOf(building, 'mass').map((j) => building.parameters[j]);
  const parameters = [...storeys('columns', (i) => energyOf(sway.strains[i].slice(0, shears ? 1 : 2))), ...masses];
  if (shears) parameters.push(...storeys('bending', (i) => energyOf(sway.strains[i].slice(1))));
  const beamsAt = (i: number): number => addMember(`beams of floor ${i + 1}`, i + 1);
  if (beams === 'flexible') parameters.push(...storeys('beams', (i) => outer(sway.joints[i]), beamsAt));
  if (rocks)
    parameters.push(spring(PARTS.foundation, addMember('foundation', 0), outer(times(rocking, elevations.at(-1)!))));
  if (twists) {
    const twist = lineOf(turns, []);
    const coupling = (i: number): Triplets =>
      energyOf([...sway.strains[i], ...twist.strains[i]], [...twist.strains[i], ...sway.strains[i]]);
    parameters.push(
      ...storeys('twist', (i) => energyOf(twist.strains[i])),
      ...(beams === 'flexible' ? storeys('twistBeams', (i) => outer(twist.joints[i])) : []),
      ...storeys('eccentricity', coupling).map((own, i) => ({ ...own, unit: '', multiplies: i })),
      ...masses.map((own, i) => ({ ...own, name: `${PARTS.inertia}${i + 1}`, matrix: outer(turns[i]) })),
    );
  }
  const sensors = building.sensors.map((sensor) => {
    const floor = sensor.reads[0].coordinate;
    if (floor >= floors.length) return { ...sensor, reads: [{ coordinate: dofs.length, weight: 1 }] };
    return { ...sensor, reads: [...sensor.reads, ...times(turns[floor] ?? [], (sensor.side ?? 1) * SENSOR_OFFSET)] };
  });
  return { ...building, members, dofs, parameters, sensors };
}

function times(combination: Combination, factor: number): Combination {
  return combination.map(({ coordinate, weight }) => ({ coordinate, weight: weight * factor }));
}

function energyOf(left: readonly Combination[], right = left): Triplets {
  const total = emptyTriplets();
  for (const { rows, columns, values } of left.map((strain, i) => outer(strain, right[i])))
    values.forEach((value, i) => addEntry(total, rows[i], columns[i], value));
  return compact(total);
}
