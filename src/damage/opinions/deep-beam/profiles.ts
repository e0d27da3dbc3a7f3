// Dincal and Stubbs, "Nondestructive damage evaluation of deep beams" (2017).
import { Matrix } from 'ml-matrix';
import { inner } from '../../../numerics/dense/products.js';
import { evenNodes, splineWeights, trapezoidWeights } from '../../../numerics/spline.js';
import { mean } from '../../../numerics/statistics.js';
import { LEAST_STRAIN } from '../../../updating/constants.js';

const CELLS = 200;

export interface DeepBeam {
  /** Rising, with the supports. */
  stations: number[];
  /** The section's I / A. */
  gyrationSquared: number;
  /** Where the virtual load acts. */
  loadAt: number;
}

/** At the stations and at any scale. In a slender beam, the rotation is minus the slope. */
export interface BeamMode {
  eigenvalue: number;
  deflection: number[];
  rotation: number[];
}

/** For each fine cell: its middle, and its relative change of stiffness, or 0 where it is strained too little. */
export type Profile = { x: number; severity: number }[];

export interface Zone {
  centre: number;
  extent: number;
  severity: number;
}

export function stiffnessProfiles(
  beam: DeepBeam,
  healthy: readonly BeamMode[],
  current: readonly BeamMode[],
): { bending: Profile; shear: Profile } {
  const nodes = evenNodes(beam.stations, CELLS);
  const [before, after] = [healthy, current].map((modes) => strainsUnderLoad(beam, nodes, modes));
  return {
    bending: profileOf(nodes, before.bending, after.bending),
    shear: profileOf(nodes, before.shear, after.shear),
  };
}

/** At the inner nodes. */
function strainsUnderLoad(
  { stations, gyrationSquared, loadAt }: DeepBeam,
  nodes: number[],
  modes: readonly BeamMode[],
): { bending: number[]; shear: number[] } {
  const spline = splineWeights(stations, nodes).transpose();
  const atLoad = splineWeights(stations, [loadAt]).getRow(0);
  const lengths = trapezoidWeights(nodes);
  const deflections = new Matrix(modes.map(({ deflection }) => deflection)).mmul(spline);
  const rotations = new Matrix(modes.map(({ rotation }) => rotation)).mmul(spline);
  const squares = Matrix.pow(rotations, 2).mul(gyrationSquared).add(Matrix.pow(deflections, 2));
  const amplitudes = Matrix.rowVector(
    modes.map((mode, i) => inner(atLoad, mode.deflection) / (mode.eigenvalue * inner(lengths, squares.getRow(i)))),
  );
  const [w, phi] = [deflections, rotations].map((shapes) => amplitudes.mmul(shapes).getRow(0));
  const derivative = (values: number[]): number[] =>
    values.slice(2).map((next, n) => (next - values[n]) / (nodes[2] - nodes[0]));
  return { bending: derivative(phi), shear: derivative(w).map((slope, n) => slope + phi[n + 1]) };
}

/**
 * The forces are unchanged, so a ratio of stiffnesses is the inverse of that of the strains. A cell takes the mean of
 * its nodes. The paper solves for the cells instead, which sends a sawtooth along the beam from any zero of the strain.
 */
function profileOf(nodes: number[], healthy: number[], current: number[]): Profile {
  const peak = Math.max(...healthy.map(Math.abs));
  return nodes.slice(1).map((end, cell) => {
    const sides = [cell - 1, cell].filter((n) => n in healthy);
    const isSeen = sides.every((n) => Math.abs(healthy[n]) >= LEAST_STRAIN * peak && healthy[n] * current[n] > 0);
    return { x: (nodes[cell] + end) / 2, severity: isSeen ? mean(sides.map((n) => healthy[n] / current[n] - 1)) : 0 };
  });
}

/** The runs of cells that have lost stiffness, and at their worst at least `leastLoss` of it. */
export function zonesOf(profile: Profile, leastLoss: number): Zone[] {
  const runs: Profile[] = [[]];
  for (const cell of profile) {
    if (cell.severity < 0) runs[runs.length - 1].push(cell);
    else runs.push([]);
  }
  return runs.flatMap((run) => {
    const worst = run.toSorted((a, b) => a.severity - b.severity).at(0);
    if (!worst || worst.severity > -leastLoss) return [];
    return { centre: worst.x, extent: run.length * (profile[1].x - profile[0].x), severity: worst.severity };
  });
}
