import { Matrix } from 'ml-matrix';
import { factorSolver } from '../../damage/opinions/disassembly/weights.js';
import type { Strains } from '../../damage/opinions/strains/strain-modes.js';
import { assembled, beamsOf, exactModes, springsOf } from '../member-support.js';
import type { Check, ReferenceCase } from '../reference-case.js';
import { atMost, largestDifference } from '../simulator-support.js';

function recover(parts: Strains[], truth: Record<number, number>, modeCount: number, tolerance: number): Check[] {
  const mass = Matrix.diag(parts[0].rows.getRow(0).map((_, i) => (i % 3 === 2 ? 0.1 : 1)));
  const [modelled, measured] = [{}, truth].map((factors) => exactModes(assembled(parts, factors), mass, modeCount));
  const errors = {
    shapes: Matrix.ones(mass.rows, modeCount).mul(1e-3),
    logValues: modelled.eigenvalues.map(() => 1e-3),
  };
  const found = factorSolver(parts, mass, modelled, errors)(measured);
  const expected = parts.map((_, j) => truth[j] ?? 1);
  return [atMost(`largest error of a factor, from ${modeCount} modes`, tolerance, largestDifference(found, expected))];
}

function cantilever(): Check[] {
  const nodes = [0, 1, 2].map((x) => [x, 0]);
  const ends = [0, 1].map((i) => [i, i + 1]);
  const stretches = [
    [1, 0, 0, 0, 0, 0],
    [-1, 0, 0, 1, 0, 0],
  ];
  // The beams keep a little axial stiffness, without which the model would be a mechanism.
  const parts = [...springsOf(stretches, [1000, 1000]), ...beamsOf(nodes, [0], ends, 1, 10)];
  return recover(parts, { 0: 0.9, 3: 0.7 }, 4, 1e-9);
}

function ladder(): Check[] {
  const nodes = [0, 1].flatMap((y) => [0, 1, 2, 3].map((x) => [x, y]));
  const ends = ['01', '12', '23', '45', '56', '67', '15', '26'].map((pair) => [...pair].map(Number));
  const upwards = [1, 4, 10, 13].map((dof) => Matrix.eye(18).getRow(dof));
  const parts = [...springsOf(upwards, [10, 10, 10, 10]), ...beamsOf(nodes, [0, 4], ends, 1000, 10)];
  return recover(parts, { 0: 6, 1: 6, 2: 6, 3: 6 }, 6, 1e-6);
}

const common = {
  method: 'disassembly',
  source: 'After Hemez and Pagnacco (2000), with a few modes in place of a measured flexibility',
  kind: 'substitute',
} as const;

export const cases: readonly ReferenceCase[] = [
  { ...common, name: 'Cantilever with one loss in stretching and one in bending', run: cantilever },
  { ...common, name: 'Ladder with four springs six times too soft', run: ladder },
];
