import { weightedSum, type Triplets } from '../numerics/sparse.js';
import { assemble, type Parameter } from '../structure/structure.js';
import type { ModalModel } from './model-modes.js';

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

/** Each unknown is the relative change of one group of stiffnesses. */
export function linearModel(model: ModalModel, values: number[], groups: readonly Parameter[][]): LinearModel {
  const { structure, mass } = model;
  const valueOf = (spring: Parameter): number => values[structure.parameters.indexOf(spring)];
  return {
    size: structure.dofs.length,
    stiffness: assemble(structure, 'stiffness', values),
    mass,
    parts: groups.map((group) => ({ stiffness: weightedSum(group.map((own) => [own.matrix, valueOf(own)])) })),
    readers: model.readers,
  };
}

/** The model with each unknown moved by its change. */
export function changedModel(model: LinearModel, changes: readonly number[]): LinearModel {
  const moved = (kind: keyof Part): Triplets =>
    weightedSum([[model[kind], 1], ...model.parts.map((part, e) => [part[kind], changes[e]] as const)]);
  return { ...model, stiffness: moved('stiffness'), mass: moved('mass') };
}
