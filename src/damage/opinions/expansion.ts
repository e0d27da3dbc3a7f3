import { Cholesky } from '../../numerics/cholesky.js';
import { inner } from '../../numerics/dense/products.js';
import { factorSkyline } from '../../numerics/skyline.js';
import type { Triplets } from '../../numerics/sparse.js';
import { assemble } from '../../structure/structure.js';
import type { ModalModel } from '../../updating/model-modes.js';
import type { CalibratedModel, MeasuredMode } from './opinion.js';

/** A mode at the sensors, in any scale. */
export type PartialMode = Omit<MeasuredMode, 'vector'>;
export type Expander = (mode: PartialMode, modelMode: number) => MeasuredMode;

/** For each output, the weights with which it reads the DOFs. */
export function readersOf({ structure, outputs }: ModalModel): Float64Array[] {
  return outputs.map(({ reads }) => {
    const weights = new Float64Array(structure.dofs.length + structure.bases.length);
    reads.forEach(({ coordinate, weight }) => (weights[coordinate] += weight));
    return weights.slice(0, structure.dofs.length);
  });
}

/** The matrix times a vector over the DOFs, with the bases held. */
export function timesVector({ rows, columns, values }: Triplets, vector: ArrayLike<number>): Float64Array {
  const product = new Float64Array(vector.length);
  values.forEach((value, i) => {
    if (Math.max(rows[i], columns[i]) < vector.length) product[rows[i]] += value * vector[columns[i]];
  });
  return product;
}

/** Bends a mode of the model through the measured entries with the least strain energy, and mass-normalises it. */
export function createExpander(model: CalibratedModel): Expander {
  const { structure, values, modes, mass } = model;
  const stiffness = factorSkyline(assemble(structure, 'stiffness', values), structure.dofs.length);
  const readers = readersOf(model);
  const deflections = readers.map((reader) => stiffness.solve(reader));
  const flexibility = readers.flatMap((reader) => deflections.map((deflection) => inner(reader, deflection)));
  const forcesFor = new Cholesky(Float64Array.from(flexibility), readers.length);
  return (mode, modelMode) => {
    const { vector: start } = modes[modelMode];
    const expected = readers.map((reader) => inner(reader, start));
    const fitted = inner(expected, expected) / inner(expected, mode.shape);
    const forces = forcesFor.solve(expected.map((entry, s) => fitted * mode.shape[s] - entry));
    const vector = start.map((entry, i) => deflections.reduce((total, own, s) => total + forces[s] * own[i], entry));
    const length = Math.sqrt(inner(vector, timesVector(mass, vector)));
    return {
      ...mode,
      shape: mode.shape.map((entry) => (entry * fitted) / length),
      shapeStd: mode.shapeStd.map((std) => (std * Math.abs(fitted)) / length),
      vector: vector.map((entry) => entry / length),
    };
  };
}
