import { Matrix } from 'ml-matrix';
import { strainsOf, totalStiffness, type RealModes, type Strains } from '../damage/opinions/strains/strain-modes.js';
import { addEntry, emptyTriplets, toDense, type Triplets } from '../numerics/sparse.js';
import { defineStructure } from '../structure/load.js';
import { lowestModes } from '../updating/eigenproblem.js';
import type { Check } from './reference-case.js';

export function atLeast(quantity: string, expected: number, ours: number): Check {
  return { quantity, expected, ours, tolerance: 0, bound: 'at least' };
}

/** Springs from the rows that give their stretches. */
export function springsOf(rows: number[][], stiffnesses: number[]): Strains[] {
  return rows.flatMap(
    (row, i) => strainsOf(Matrix.columnVector(row).mmul(Matrix.rowVector(row)).mul(stiffnesses[i])) ?? [],
  );
}

/** Plane beams between nodes that count from 0. The coordinates are x, y and rz of each free node in turn. */
export function beamsOf(nodes: number[][], clamped: number[], ends: number[][], EA: number, EI: number): Strains[] {
  const member = { type: 'plane-frame', material: { E: EA, density: 1 }, section: { A: 1, I: EI / EA } };
  const { parameters, dofs } = defineStructure({
    type: 'general',
    units: 'consistent',
    plane: 'xy',
    nodes: Object.fromEntries(nodes.entries()),
    supports: [{ nodes: clamped, fix: 'fixed' }],
    elements: ends.map((pair) => ({ ...member, nodes: pair })),
  });
  return parameters
    .filter(({ kind }) => kind === 'stiffness')
    .flatMap(({ matrix }) => strainsOf(new Matrix(toDense(matrix, dofs.length))) ?? []);
}

/** @param factors By the members' places; 1 for any other. */
export function assembled(members: readonly Strains[], factors: Record<number, number> = {}): Matrix {
  return totalStiffness(
    members.map(({ rows, weights }, e) => ({ rows, weights: Matrix.mul(weights, factors[e] ?? 1) })),
  );
}

/** The lowest modes. */
export function exactModes(stiffness: Matrix, mass: Matrix, count = mass.rows): RealModes {
  const solution = lowestModes({ size: mass.rows, stiffness: tripletsOf(stiffness), mass: tripletsOf(mass) }, count);
  if (!solution) throw new Error('The structure cannot stand.');
  const { pairs } = solution;
  return {
    eigenvalues: pairs.map(({ value }) => value),
    shapes: new Matrix(pairs.map(({ vector }) => vector)).transpose(),
  };
}

function tripletsOf(matrix: Matrix): Triplets {
  const triplets = emptyTriplets();
  matrix.to2DArray().forEach((row, i) => row.forEach((entry, j) => addEntry(triplets, i, j, entry)));
  return triplets;
}
