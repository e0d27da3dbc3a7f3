import { addEntry, compact, emptyTriplets, type Triplets } from '../../../numerics/sparse.js';
import { assemble, type Parameter, type Structure } from '../../../structure/structure.js';
import type { ModalModel } from '../../../updating/model-modes.js';
import { readersOf } from '../expansion.js';

/** What one unit of an unknown adds to the matrices. */
export interface Part {
  stiffness: Triplets;
  mass?: Triplets;
}

/** A structure whose matrices are linear in some unknowns, each of which is 0 as it stands. */
export interface LinearModel {
  size: number;
  stiffness: Triplets;
  mass: Triplets;
  parts: Part[];
  /** For each output, the weights with which it reads the DOFs. */
  readers: Float64Array[];
}

/** A mode as the outputs read it. */
export interface SensedMode {
  eigenvalue: number;
  shape: readonly number[];
}

/** Each unknown is the relative change of one group of stiffnesses. */
export function linearModel(model: ModalModel, values: number[], groups: readonly Parameter[][]): LinearModel {
  const { structure, mass } = model;
  const valueOf = (spring: Parameter): number => values[structure.parameters.indexOf(spring)];
  return {
    size: structure.dofs.length,
    stiffness: assemble(structure, 'stiffness', values),
    mass,
    parts: groups.map((group) => ({ stiffness: weightedSum(group.map((own) => [own.matrix, valueOf(own)])) })),
    readers: readersOf(model),
  };
}

export function weightedSum(terms: readonly (readonly [Triplets | undefined, number])[]): Triplets {
  const total = emptyTriplets();
  for (const [matrix, factor] of terms)
    matrix?.values.forEach((value, i) => addEntry(total, matrix.rows[i], matrix.columns[i], factor * value));
  return compact(total);
}

/** The model with each unknown moved by its change. */
export function changedModel(model: LinearModel, changes: readonly number[]): LinearModel {
  const moved = (kind: keyof Part): Triplets =>
    weightedSum([[model[kind], 1], ...model.parts.map((part, e) => [part[kind], changes[e]] as const)]);
  return { ...model, stiffness: moved('stiffness'), mass: moved('mass') };
}

/** For the methods that work on dense matrices. */
export function tooLarge({ dofs, parameters }: Structure, mostDofs: number, mostSprings: number): string | undefined {
  const springs = parameters.filter(({ kind, known }) => kind === 'stiffness' && !known).length;
  return dofs.length > mostDofs || springs > mostSprings
    ? `it takes at most ${mostDofs} degrees of freedom and ${mostSprings} stiffnesses, and there are ${dofs.length} and ${springs}. Use a coarser mesh, or group the members.`
    : undefined;
}
