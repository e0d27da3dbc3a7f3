import type { TargetMode } from '../damage/opinions/modal-problem.js';
import { weightedSum } from '../numerics/sparse.js';
import { completeModes } from '../updating/eigenproblem.js';
import { buildModalModel } from '../updating/model-modes.js';
import { linearModel, type LinearModel } from '../updating/linear-model.js';
import { inner } from '../numerics/dense/products.js';
import { defineStructure } from '../structure/load.js';

export const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, i) => from + i);

/** With each stiffness as an unknown. */
export function modelOf(description: unknown): LinearModel {
  const model = buildModalModel(defineStructure(description));
  return linearModel(
    model,
    model.nominal,
    model.springs.map((spring) => [spring]),
  );
}

export function sensorsAt(nodes: readonly number[], direction: string): object[] {
  return nodes.map((node) => ({ node, direction, channel: `${direction}${node}` }));
}

/** One change per part, from those of some members, which are counted from 1. */
export function changesOf({ parts }: LinearModel, byMember: Partial<Record<number, number>>): number[] {
  return parts.map((_, e) => byMember[e + 1] ?? 0);
}

/** The lowest modes, mass-normalised. A free structure needs a `shift` of about its lowest eigenvalue. */
export function exactModes(model: LinearModel, count: number, shift = 0): (TargetMode & { vector: Float64Array })[] {
  const stiffness = weightedSum([
    [model.stiffness, 1],
    [model.mass, shift],
  ]);
  const basis = completeModes({ ...model, stiffness });
  if (!basis) throw new Error('The structure cannot stand.');
  const { compliances, vectors } = basis;
  return vectors.slice(0, count).map((scaled, r) => {
    const vector = scaled.map((entry) => entry / Math.sqrt(compliances[r]));
    return {
      eigenvalue: 1 / compliances[r] - shift,
      vector,
      shape: model.readers.map((reader) => inner(reader, vector)),
    };
  });
}

export function hertzOf({ eigenvalue }: TargetMode): number {
  return Math.sqrt(eigenvalue) / (2 * Math.PI);
}

/** A shear building or chain, with a sensor on each of the given masses, which are counted from 1. */
export function chainOf(masses: readonly number[], stiffness: number, sensed: readonly number[]): object {
  return {
    type: 'chain',
    masses: masses.map((mass, i) => ({ mass, ...(sensed.includes(i + 1) && { channel: `mass${i + 1}` }) })),
    springs: masses.map(() => ({ stiffness })),
  };
}
