// The modes of a structure's description as its sensors see them, and their sensitivities. Those of the shapes are
// sums over the other modes (Fox and Kapoor, 1968), with the static part of the modes that are left out.
import { inner } from '../numerics/dense/products.js';
import { addEntry, emptyTriplets, timesVector, type Triplets } from '../numerics/sparse.js';
import { median } from '../numerics/statistics.js';
import {
  assemble,
  coefficientsOf,
  inputChannelsOf,
  type Parameter,
  type Sensor,
  type Structure,
} from '../structure/structure.js';
import { lowestModes } from './eigenproblem.js';

export interface ModalModel {
  structure: Structure;
  /** The stiffnesses that are estimated. */
  springs: Parameter[];
  /** The sensors that are no inputs, in the order of each shape. */
  outputs: Sensor[];
  /** For each output, the weights with which it reads the DOFs. */
  readers: Float64Array[];
  /** A value for every parameter. Stiffnesses that the user left out start alike. */
  nominal: number[];
  /** At the nominal values. */
  mass: Triplets;
  modeCount: number;
}

/** A mode's motion at the outputs, or the derivative of one. */
export interface SensedMode {
  /** ln ω², which moves as the logarithm of the stiffness does. */
  logValue: number;
  shape: number[];
}

export interface ModelMode extends SensedMode {
  /** Over the DOFs and mass-normalised, and the same times the mass matrix. */
  vector: Float64Array;
  inertia: Float64Array;
  /** The derivative by the coefficient of one of the structure's parameters. */
  sensitivity(parameter: number): SensedMode;
  /** For each spring, the derivative by the logarithm of its stiffness. */
  springSensitivities(): SensedMode[];
}

const MOST_MODES = 24;
/** Modes closer than this share of ω² mix freely, and their derivatives would be boundless. */
const CLOSE = 0.005;

export function buildModalModel(structure: Structure): ModalModel {
  const inputs = inputChannelsOf(structure);
  const stiffnesses = structure.parameters.filter(({ kind }) => kind === 'stiffness');
  const given = stiffnesses.flatMap(({ value }) => value ?? []);
  const usual = given.length > 0 ? median(given) : 1;
  const nominal = structure.parameters.map(({ kind, value }) => value ?? (kind === 'stiffness' ? usual : 0));
  const outputs = structure.sensors.filter(({ channel }) => !inputs.includes(channel));
  const readers = outputs.map(({ reads }) => {
    const reader = new Float64Array(structure.dofs.length);
    for (const { coordinate, weight } of reads) if (coordinate < reader.length) reader[coordinate] += weight;
    return reader;
  });
  return {
    structure,
    springs: stiffnesses.filter(({ known }) => !known),
    outputs,
    readers,
    nominal,
    mass: assemble(structure, 'mass', nominal),
    modeCount: Math.min(structure.dofs.length, MOST_MODES),
  };
}

/** @param logFactors For each spring, the logarithm of its stiffness over the nominal one. */
export function solveModes(model: ModalModel, logFactors: readonly number[]): ModelMode[] {
  const values = [...model.nominal];
  model.springs.forEach((spring, j) => (values[model.structure.parameters.indexOf(spring)] *= Math.exp(logFactors[j])));
  return modesAt(model, values);
}

/** The lowest modes for one value of each parameter, or none if the structure cannot stand. */
export function modesAt(model: ModalModel, values: ArrayLike<number>): ModelMode[] {
  const { structure, springs, readers, modeCount } = model;
  const [stiffness, mass] = [emptyTriplets(), emptyTriplets()];
  const coefficients = coefficientsOf(structure, values);
  structure.parameters.forEach(({ kind, matrix }, j) => {
    const total = kind === 'mass' ? mass : kind === 'stiffness' ? stiffness : undefined;
    if (total)
      matrix.values.forEach((unit, i) => addEntry(total, matrix.rows[i], matrix.columns[i], unit * coefficients[j]));
  });
  const solution = lowestModes({ size: structure.dofs.length, stiffness, mass }, modeCount);
  if (!solution) return [];
  const { pairs } = solution;
  const readings = pairs.map(({ vector }) => readers.map((reader) => inner(reader, vector)));
  let flexibilities: Float64Array[] | undefined;
  const force = new Float64Array(structure.dofs.length);

  return pairs.map(({ value, vector }, i): ModelMode => {
    const sensitivity = (parameter: number, factor = 1): SensedMode => {
      const { kind, matrix } = structure.parameters[parameter];
      timesVector(matrix, vector, force.fill(0));
      const scale = kind === 'mass' ? -value * factor : factor;
      flexibilities ??= readers.map((reader) => solution.deflect(reader));
      const moved = flexibilities.map((flexibility) => -inner(flexibility, force));
      pairs.forEach((other, r) => {
        const gap = value - other.value;
        const share = inner(other.vector, force) * (1 / other.value + gap / (gap ** 2 + (CLOSE * value) ** 2));
        for (let s = 0; s < moved.length; s++) moved[s] += share * readings[r][s];
      });
      return { logValue: (scale * inner(vector, force)) / value, shape: moved.map((own) => scale * own) };
    };
    return {
      logValue: Math.log(value),
      vector,
      inertia: timesVector(mass, vector),
      shape: readings[i],
      sensitivity,
      springSensitivities: () =>
        springs.map((spring) => structure.parameters.indexOf(spring)).map((j) => sensitivity(j, values[j])),
    };
  });
}

/** Which of a changed model's modes an earlier one has become, by their overlap through the mass. */
export function successorOf({ inertia }: ModelMode, modes: readonly ModelMode[]): number {
  const overlaps = modes.map(({ vector }) => Math.abs(inner(vector, inertia)));
  return overlaps.indexOf(Math.max(...overlaps));
}
