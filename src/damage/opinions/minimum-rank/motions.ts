import { inverse, Matrix, pseudoInverse } from 'ml-matrix';
import { differentiate } from '../../../numerics/differentiate.js';
import { combine } from '../../../numerics/eigen-sparse-basis.js';
import { toDense } from '../../../numerics/sparse.js';
import { sampleCount, type Samples } from '../../../signal/samples.js';
import { assemble, type Combination, type Parameter, type Structure } from '../../../structure/structure.js';
import { strainsOf } from '../strains/strain-modes.js';

/** Members that deform in one way only. */
export interface Links {
  parameters: Parameter[];
  /** A row for each, which takes the motion of all coordinates to its stretch. */
  stretches: Matrix;
  /** Takes the loads on the DOFs to the least member forces that carry them. */
  carriers: Matrix;
}

/** One link's histories. */
export interface LinkMotion {
  stretch: Float64Array;
  rate: Float64Array;
  /** Its share of the applied and inertia forces, by `carriers`. */
  force: Float64Array;
}

/** Nothing where a member deforms in several ways, as a beam does. */
export function linksOf({ parameters: all, dofs, bases }: Structure): Links | undefined {
  const parameters = all.filter(({ kind }) => kind === 'stiffness');
  const rows = parameters.flatMap(({ matrix }) => {
    const strains = strainsOf(new Matrix(toDense(matrix, dofs.length + bases.length)));
    if (strains?.rows.rows !== 1) return [];
    const row = strains.rows.getRow(0);
    // The entries at one end of a member are its direction cosines.
    const lengths = dofs.map(({ node }) => Math.hypot(...dofs.map((dof, i) => (dof.node === node ? row[i] : 0))));
    return [row.map((entry) => entry / Math.max(...lengths))];
  });
  if (rows.length < parameters.length) return undefined;
  const own = new Matrix(rows.map((row) => row.slice(0, dofs.length)));
  return { parameters, stretches: new Matrix(rows), carriers: own.mmul(inverse(own.transpose().mmul(own), true)) };
}

/** Motion below `lowHz` is left out, as integration would drown it in drift. The record's ends are cut off. */
export function linkMotions(structure: Structure, links: Links, samples: Samples, lowHz: number): LinkMotion[] {
  const { dofs, bases, sensors, loads, parameters } = structure;
  const size = dofs.length + bases.length;
  const rowOf = (combination: Combination): number[] => {
    const row = new Array<number>(size).fill(0);
    combination.forEach(({ coordinate, weight }) => (row[coordinate] += weight));
    return row;
  };
  const taper = Math.min(Math.round(samples.rateHz / lowHz), Math.floor(sampleCount(samples) / 8));
  const derivative = (channel: string | undefined, order: number): Float64Array =>
    differentiate(samples.data[samples.channels.indexOf(channel ?? '')], order, lowHz / samples.rateHz, taper)
      .subarray(2 * taper, -2 * taper)
      .map((value) => value * samples.rateHz ** order);
  const [displacements, velocities, accelerations] = [0, 1, 2].map((order) =>
    sensors.map(({ channel, quantity }) => derivative(channel, quantity === 'acceleration' ? order - 2 : order)),
  );
  const fromSensors = pseudoInverse(new Matrix(sensors.map(({ reads }) => rowOf(reads))), 1e-9);
  const values = parameters.map(({ value = 0 }) => value);
  const mass = new Matrix(toDense(assemble(structure, 'mass', values), size).slice(0, dofs.length));
  const stretches = links.stretches.mmul(fromSensors);
  const inertias = links.carriers.mmul(mass).mmul(fromSensors).neg();
  const applied = loads.map(({ acts }) => links.carriers.mmul(Matrix.columnVector(rowOf(acts).slice(0, dofs.length))));
  const drives = [...accelerations, ...loads.map(({ channel }) => derivative(channel, 0))];
  return links.parameters.map((_, j) => ({
    stretch: combine(displacements, stretches.getRow(j)),
    rate: combine(velocities, stretches.getRow(j)),
    force: combine(drives, [...inertias.getRow(j), ...applied.map((shares) => shares.get(j, 0))]),
  }));
}
