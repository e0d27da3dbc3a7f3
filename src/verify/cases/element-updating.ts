import { buildModalModel } from '../../updating/model-modes.js';
import { updateElements, type UpdateOptions } from '../../damage/opinions/element-updating/update.js';
import { changedModel, linearModel, type LinearModel } from '../../updating/linear-model.js';
import { addEntry, emptyTriplets, weightedSum } from '../../numerics/sparse.js';
import { defineStructure } from '../../structure/load.js';
import type { Check, ReferenceCase } from '../reference-case.js';
import { atMost, largestDifference, near } from '../simulator-support.js';
import { changesOf, exactModes, hertzOf, modelOf, range, sensorsAt } from '../updating-support.js';

const SOURCE = 'After Farhat and Hemez (1993), whose geometry and sensors are given only in figures';
const ACCELERATED: UpdateOptions = { mostIterations: 30, tolerance: 1e-7 };
const PLAIN: UpdateOptions = { plain: true, mostIterations: 50 };
/** About the free truss's lowest flexible eigenvalue. */
const SHIFT = 5e6;

/** The cantilever, with each element's E as the unknowns, and with each element's area. */
function cantilever(): { byModulus: LinearModel; byArea: LinearModel } {
  const [length, density, A] = [5, 1e-4, 2.5];
  const structure = defineStructure({
    type: 'general',
    units: 'consistent',
    plane: 'xy',
    nodes: Object.fromEntries(range(0, 21).map((i) => [i, [length * i, 0]])),
    supports: [{ node: 0, fix: 'fixed' }],
    elements: range(0, 20).map((i) => {
      return {
        type: 'plane-frame',
        nodes: [i, i + 1],
        split: true,
        material: { E: 1e5, density },
        section: { A, I: 0.5 },
      };
    }),
    sensors: [...sensorsAt([3, 6, 9, 12, 15, 18, 20], 'y'), ...sensorsAt([20], 'x')],
  });
  const modal = buildModalModel(structure);
  const springsOf = (member: number, suffix: string): typeof modal.springs =>
    modal.springs.filter(({ name, members }) => members[0] === member && name.endsWith(suffix));
  const masses = structure.members.map(({ nodes }) => {
    const mass = emptyTriplets();
    structure.dofs.forEach(({ node, direction }, i) => {
      if (nodes.includes(node))
        addEntry(mass, i, i, density * A * (direction === 'rz' ? length ** 3 / 24 : length / 2));
    });
    return mass;
  });
  const [whole, axial] = ['', 'axial'].map((suffix) => ({
    ...linearModel(
      modal,
      modal.nominal,
      range(0, 20).map((member) => springsOf(member, suffix)),
    ),
    mass: weightedSum(masses.map((mass) => [mass, 1])),
  }));
  return {
    byModulus: whole,
    byArea: { ...axial, parts: axial.parts.map((part, e) => ({ ...part, mass: masses[e] })) },
  };
}

function freeTruss(isDense: boolean): LinearModel {
  const bays = range(1, 11).flatMap((b) => [
    [2 * b - 1, 2 * b],
    [2 * b - 1, 2 * b + 1],
    [2 * b, 2 * b + 2],
    [2 * b - 1, 2 * b + 2],
    [2 * b, 2 * b + 1],
  ]);
  const every = (first: number, step: number): number[] =>
    range(first, 23).filter((node) => (node - first) % step === 0);
  return modelOf({
    type: 'general',
    units: 'consistent',
    plane: 'xy',
    free: true,
    massMatrix: 'lumped',
    nodes: Object.fromEntries(range(0, 22).map((i) => [i + 1, [10 * Math.floor(i / 2), 10 * (i % 2)]])),
    elements: [...bays, [21, 22]].map((nodes) => {
      return { type: 'plane-truss', nodes, material: { E: 4e7, density: 2.6e-4 }, section: { A: 1 } };
    }),
    sensors: [
      ...sensorsAt([...every(1, 2), ...(isDense ? every(2, 4) : [])], 'y'),
      ...sensorsAt([...every(2, 4), ...(isDense ? every(1, 4) : [])], 'x'),
    ],
  });
}

/** Updates a model that starts with the changes `from` to the modes of one that has the changes `to`. */
function update(
  model: LinearModel,
  { from = changesOf(model, {}), to = changesOf(model, {}), modes = 5, shift = 0 },
  options: UpdateOptions,
): { error: number; frequencyError: number; converged: boolean } {
  const measured = exactModes(changedModel(model, to), modes, shift);
  const { changes, converged } = updateElements(changedModel(model, from), measured, options);
  const found = changes.map((change, e) => from[e] + change);
  const misses = exactModes(changedModel(model, found), modes, shift).map(
    (mode, r) => hertzOf(mode) / hertzOf(measured[r]) - 1,
  );
  const frequencyError = Math.max(...misses.slice(shift > 0 ? 3 : 0).map(Math.abs));
  return { error: largestDifference(found, to), frequencyError, converged };
}

export const cases: readonly ReferenceCase[] = [
  {
    method: 'element-updating',
    name: 'A cantilever of 20 elements, with 8 sensors',
    source: SOURCE,
    kind: 'substitute',
    run(): Check[] {
      const { byModulus, byArea } = cantilever();
      const frequencies = exactModes(byModulus, 5).map(hertzOf);
      const soft = { from: byModulus.parts.map(() => -0.01) };
      return [
        ...[0.7901, 4.9234, 13.6881, 26.579, 43.4603].map((hz, r) =>
          near(`frequency ${r + 1} (Hz)`, hz, frequencies[r], 1e-4),
        ),
        atMost('every E at 0.99, plain scheme: largest error', 0.002, update(byModulus, soft, PLAIN).error),
        atMost('every E at 0.99, accelerated: largest error', 1e-4, update(byModulus, soft, ACCELERATED).error),
        atMost(
          'area 7 at 0.3, accelerated: largest error',
          1e-4,
          update(byArea, { from: changesOf(byArea, { 7: -0.7 }) }, ACCELERATED).error,
        ),
      ];
    },
  },
  {
    method: 'element-updating',
    name: 'A free truss of 51 members, with 17 or 29 sensors',
    source: SOURCE,
    kind: 'substitute',
    run(): Check[] {
      const [sparse, dense] = [false, true].map(freeTruss);
      const mistuned = { from: changesOf(sparse, { 23: 0.5, 44: -0.5 }), modes: 8, shift: SHIFT };
      const damaged = (model: LinearModel, left: number): ReturnType<typeof update> =>
        update(model, { to: changesOf(model, { 44: left - 1, 45: left - 1 }), modes: 9, shift: SHIFT }, ACCELERATED);
      const hopeless = damaged(sparse, 1e-6);
      return [
        near('first flexible frequency (Hz)', 354.41, hertzOf(exactModes(sparse, 4, SHIFT)[3]), 1e-4),
        atMost(
          'tuning, plain scheme: largest error of a frequency',
          0.005,
          update(sparse, mistuned, PLAIN).frequencyError,
        ),
        atMost('tuning, accelerated: largest error', 1e-4, update(sparse, mistuned, ACCELERATED).error),
        atMost('two diagonals at 0.5: largest error', 1e-4, damaged(sparse, 0.5).error),
        atMost('two diagonals at 0.1: largest error', 1e-4, damaged(sparse, 0.1).error),
        atMost('two diagonals gone, 29 sensors: largest error', 1e-4, damaged(dense, 1e-6).error),
        atMost(
          'two diagonals gone, 17 sensors: wrong, yet called converged',
          0,
          Number(hopeless.converged && hopeless.error > 1e-4),
        ),
      ];
    },
  },
];
