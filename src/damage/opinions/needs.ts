import { inputChannelsOf, type Dof, type Sensor, type Structure } from '../../structure/structure.js';
import { modalMethod } from '../ambient/method.js';

/** The methods that need the joints measured use dense matrices, and are rerun to find their errors. */
const MOST = { joints: 80, dofs: 400 };

/** What a method may need, each with what a structure lacks of it. */
const NEEDS = {
  'measured input': (structure) => {
    if (structure.loads.some(({ channel }) => channel === undefined))
      return 'a load is not measured. Name a channel for each force.';
    return inputChannelsOf(structure).length > 0
      ? undefined
      : 'it needs a measured input. Name a channel for the base motion or the force.';
  },
  modes: (structure) => modalMethod.lacks(structure, {}),
  // The masses are always given, so any identified mode can be scaled.
  'mass-normalised modes': (structure) => modalMethod.lacks(structure, {}),
  rotations: (structure) =>
    structure.sensors.some((sensor) => readsRotation(structure, sensor))
      ? undefined
      : 'it needs measured rotations. Add sensors in rx, ry or rz.',
  'sensors at every joint': lacksJointSensors,
  'a full model': (structure) => {
    const unknown = structure.parameters.find(({ kind, value }) => kind === 'stiffness' && value === undefined);
    // Shapes at two places or more fix the stiffnesses that were left out; frequencies alone do not.
    if (unknown && outputsOf(structure).length < 2)
      return `with one sensor it needs every stiffness, and ${unknown.name} has no value. Give the values.`;
    return modalMethod.lacks(structure, {});
  },
} satisfies Record<string, (structure: Structure) => string | undefined>;

export type Need = keyof typeof NEEDS;

export interface Requirements {
  needs: readonly Need[];
  /** What else the description lacks, as a sentence with the remedy. It is asked only once `needs` are met. */
  lacks?(structure: Structure): string | undefined;
}

export function lackOfNeed(need: Need, structure: Structure): string | undefined {
  return NEEDS[need](structure);
}

/** What the description lacks for a method, as a sentence with the remedy. */
export function lackOf(method: Requirements, structure: Structure): string | undefined {
  for (const need of method.needs) {
    const lack = lackOfNeed(need, structure);
    if (lack !== undefined) return lack;
  }
  return method.lacks?.(structure);
}

/** For the methods that work on dense matrices. */
export function tooLarge({ dofs, parameters }: Structure, mostDofs: number, mostSprings: number): string | undefined {
  const springs = parameters.filter(({ kind, known }) => kind === 'stiffness' && !known).length;
  return dofs.length > mostDofs || springs > mostSprings
    ? `it takes at most ${mostDofs} degrees of freedom and ${mostSprings} stiffnesses, and there are ${dofs.length} and ${springs}. Use a coarser mesh, or group the members.`
    : undefined;
}

/** The sensors that measure no input. */
export function outputsOf(structure: Structure): Sensor[] {
  const inputs = inputChannelsOf(structure);
  return structure.sensors.filter(({ channel }) => !inputs.includes(channel));
}

/** What a structure lacks for the methods that read each member's strain from the sensors at its ends. */
function lacksJointSensors(structure: Structure): string | undefined {
  const lack = modalMethod.lacks(structure, {});
  if (lack !== undefined) return lack;
  const joints = jointsOf(structure);
  const outputs = outputsOf(structure);
  if (joints.length > MOST.joints || structure.dofs.length > MOST.dofs)
    return `it takes up to ${MOST.joints} degrees of freedom at joints, and ${MOST.dofs} in all. Use fewer members.`;
  const read = new Set(outputs.flatMap(({ reads }) => reads.map(({ coordinate }) => coordinate)));
  const unread = joints.find(({ coordinate }) => !read.has(coordinate));
  const need = 'it needs every motion of every joint measured';
  if (unread) return `${need}. Add a sensor in ${unread.direction} at node "${structure.nodes[unread.node].name}".`;
  return outputs.length < joints.length ? `${need}, which takes ${joints.length} sensors. Add the rest.` : undefined;
}

export function jointsOf({ dofs, members }: Structure): (Dof & { coordinate: number })[] {
  const ends = new Set(members.flatMap(({ nodes }) => nodes));
  return dofs.flatMap((dof, coordinate) => (ends.has(dof.node) ? { ...dof, coordinate } : []));
}

function readsRotation({ dofs }: Structure, { reads }: Sensor): boolean {
  return reads.length > 0 && reads.every(({ coordinate }) => dofs.at(coordinate)?.direction.startsWith('r'));
}
