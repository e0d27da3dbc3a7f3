import { Cholesky } from '../numerics/cholesky.js';
import { inner } from '../numerics/dense/products.js';
import { factorSkyline } from '../numerics/skyline.js';
import { timesVector } from '../numerics/sparse.js';
import { assemble } from '../structure/structure.js';
import type { MeasuredMode } from './measured-mode.js';
import type { ModalModel, ModelMode } from './model-modes.js';

/** Mass-normalised with the structure's masses, and with the sign of the model's mode. */
export interface ExpandedMode extends MeasuredMode {
  /** ω², in rad²/s². */
  eigenvalue: number;
  /** Over the DOFs. What the sensors leave open is taken from the healthy model. */
  vector: Float64Array;
}

/** Takes a mode in any scale, and its place among the model's modes. */
export type Expander = (mode: MeasuredMode, modelMode: number) => ExpandedMode;

/** Bends a mode of the model through the measured entries with the least strain energy, and mass-normalises it. */
export function createExpander(model: ModalModel & { values: number[]; modes: ModelMode[] }): Expander {
  const { structure, values, modes, mass, readers } = model;
  const stiffness = factorSkyline(assemble(structure, 'stiffness', values), structure.dofs.length);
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
      eigenvalue: Math.exp(mode.logValue),
      shape: mode.shape.map((entry) => (entry * fitted) / length),
      shapeStd: mode.shapeStd.map((std) => (std * Math.abs(fitted)) / length),
      vector: vector.map((entry) => entry / length),
    };
  };
}
