import { inverse, Matrix } from 'ml-matrix';
import { modalFlexibility, stiffnessOf } from '../../damage/opinions/strains/strain-modes.js';
import {
  extractFlexibilities,
  flexibilityGains,
  projectedFlexibilities,
} from '../../damage/opinions/substructural-flexibility/extraction.js';
import { risingEigen } from '../../numerics/symmetric-matrix.js';
import { assembled, beamsOf, exactModes, springsOf } from '../member-support.js';
import { published, type Check, type ReferenceCase } from '../reference-case.js';
import { atMost, near } from '../simulator-support.js';

const STRETCHES = [
  [1, 0, 0],
  [-1, 1, 0],
  [0, -1, 1],
  [0, 0, 1],
];

/** @param flexibility As published, row after row. */
function chain(stiffnesses: number[], flexibility: number[], tolerance: number): Check[] {
  const unit = stiffnesses.map(() => 1);
  const members = springsOf(STRETCHES.slice(0, unit.length), unit).map(({ rows }) => rows);
  const { flexibilities } = extractFlexibilities(members, Matrix.from1DArray(3, 3, flexibility));
  return stiffnesses.map((expected, e) => {
    const found = stiffnessOf({ rows: members[e], weights: inverse(flexibilities[e]) }).max();
    return published(near(`stiffness of spring ${e + 1}`, expected, found, tolerance));
  });
}

function ladder(): Check[] {
  const nodes = [0, 10].flatMap((y) => [0, 10, 20, 30].map((x) => [x, y]));
  const ends = ['01', '12', '23', '45', '56', '67', '15', '26'].map((pair) => [...pair].map(Number));
  const beams = beamsOf(nodes, [0], ends, 1e7, 1e7 / 12);
  const members = beams.map(({ rows }) => rows);
  const stiffnesses = [1, 0.5].map((factor) => assembled(beams, { 1: factor }));
  const [healthy, current] = stiffnesses.map((k) => extractFlexibilities(members, inverse(k)).flexibilities);
  const gains = flexibilityGains(healthy, current);
  const mass = Matrix.diag(nodes.slice(1).flatMap(() => [1, 1, 10]));
  const [before, after] = stiffnesses.map((k) =>
    projectedFlexibilities(members, modalFlexibility(exactModes(k, mass, 4))),
  );
  const rough = flexibilityGains(before, after);
  const { values } = risingEigen(inverse(healthy[1]));
  return [
    ...[1.6666e5, 5.2e5, 2e6].map((value, i) =>
      published(near(`stiffness eigenvalue ${i + 1} of beam 2`, value, values[i], 4e-4)),
    ),
    near('index of the halved beam', 1, gains[1], 1e-3),
    atMost('largest index of the others', 1e-3, Math.max(...gains.toSpliced(1, 1).map(Math.abs))),
    near('index of the halved beam from four modes', 0.7243, rough[1], 1e-3),
    near('largest index of the others from four modes', 0.3217, Math.max(...rough.toSpliced(1, 1)), 1e-3),
  ];
}

const common = { method: 'substructural-flexibility', source: 'Alvin and Park (1999)', kind: 'published' } as const;
const INDETERMINATE = [120, 20, 10, 20, 22, 11, 10, 11, 11.1].map((entry) => entry / 1120);

export const cases: readonly ReferenceCase[] = [
  {
    ...common,
    name: 'Determinate chain',
    run: () => chain([1, 10, 100], [1, 1, 1, 1, 1.1, 1.1, 1, 1.1, 1.11], 1e-9),
  },
  { ...common, name: 'Indeterminate chain', run: () => chain([1, 10, 100, 100], INDETERMINATE, 1e-4) },
  {
    ...common,
    source: 'The eigenvalues of Alvin and Park (1999), in a ladder of our own layout',
    kind: 'substitute',
    name: 'Ladder of eight beams',
    run: ladder,
  },
];
