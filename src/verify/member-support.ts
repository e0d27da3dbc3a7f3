import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import { strainsOf, totalStiffness, type RealModes, type Strains } from '../damage/opinions/strains/strain-modes.js';
import { toDense } from '../numerics/sparse.js';
import { congruence, risingEigen } from '../numerics/symmetric-matrix.js';
import { defineStructure } from '../structure/load.js';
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
  const scale = inverse(new CholeskyDecomposition(mass).lowerTriangularMatrix);
  const { values, vectors } = risingEigen(congruence(scale, stiffness));
  const shapes = scale.transpose().mmul(vectors.subMatrix(0, mass.rows - 1, 0, count - 1));
  return { eigenvalues: values.slice(0, count), shapes };
}
