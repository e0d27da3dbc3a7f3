import { ritzVectors } from '../../../simulators/reduction/ritz.js';
import { inner } from '../../numerics/dense/products.js';
import { published, type Check, type ReferenceCase } from '../reference-case.js';
import { atMost, dofOf, largestDifference, loadOn, near, staticsOf, systemOn } from '../simulator-support.js';

const beam = {
  type: 'beam',
  units: 'consistent',
  length: 10,
  elements: 10,
  supports: 'free',
  theory: 'timoshenko',
  massMatrix: 'lumped',
  material: { E: 100_000, nu: 0.3, density: 0.1 / 386 },
  section: { shape: 'rectangle', width: 0.5, depth: 1 },
  sensors: [{ node: '10' }],
  loads: [{ node: '10' }],
};
// From the loaded end.
const BALANCED_LOAD = [803, -335, -276, -218, -159, -100, -41, 18, 76, 135, 97];
const FIRST_VECTOR = [54.5, 28.8, 4.35, -15.9, -29, -33.2, -27.9, -14.4, 5.31, 28.4, 52.4];

function check(energyTolerance: number, publishedHz: number[]): Check[] {
  const statics = staticsOf(beam);
  const load = loadOn(statics, ['10'], 'z', 1000);
  const vectors = ritzVectors(statics, [load], { energyTolerance, reachOmega: 0 });
  const rigid = statics.known.length;
  const deflections = (vector: Float64Array): number[] =>
    BALANCED_LOAD.map((_, i) => vector[dofOf(statics, String(10 - i), 'z')]);
  const first = deflections(vectors[rigid]);
  const products = vectors.flatMap((a, i) => vectors.map((b, j) => inner(a, statics.timesMass(b)) - Number(i === j)));
  const omegas = systemOn(statics, 5000, vectors).omegas.slice(rigid);
  return [
    published(near('elastic vectors', publishedHz.length, vectors.length - rigid, 0)),
    ...publishedHz.map((hz, i) => published(near(`frequency ${i + 1} (Hz)`, hz, omegas[i] / (2 * Math.PI), 0.002))),
    published(
      atMost(
        'error of the balanced load (lbf)',
        0.5,
        largestDifference(deflections(statics.balance(load)), BALANCED_LOAD),
      ),
    ),
    published(
      atMost(
        'error of the first vector',
        0.1,
        largestDifference(
          first.map((value) => value * Math.sign(first[0])),
          FIRST_VECTOR,
        ),
      ),
    ),
    atMost('departure from orthonormality', 1e-10, Math.max(...products.map(Math.abs))),
  ];
}

const TABLE: [tolerance: number, frequenciesHz: number[]][] = [
  [0.01, [193.0, 500.6, 942.7]],
  [0.001, [193.0, 500.6, 908.2, 1367.7, 2017.6]],
];

export const cases: readonly ReferenceCase[] = TABLE.map(([tolerance, frequenciesHz]) => ({
  method: 'ritz-vectors',
  name: `Free-free beam under an end force, tolerance ${tolerance}`,
  source: 'Yiu, report UCB/SEMM-90/06 (1990)',
  kind: 'published',
  run: () => check(tolerance, frequenciesHz),
}));
