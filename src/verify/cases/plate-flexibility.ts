import { Matrix } from 'ml-matrix';
import { buildModalModel, solveModes } from '../../updating/model-modes.js';
import {
  flexuralIndices,
  lineCurvatures,
  type Grid,
  type GridMode,
} from '../../damage/opinions/plate-flexibility/indices.js';
import { mean } from '../../numerics/statistics.js';
import { defineStructure } from '../../structure/load.js';
import { motionOf } from '../../structure/motion.js';
import { published, type Check, type ReferenceCase } from '../reference-case.js';
import { atMost, largestDifference, near } from '../simulator-support.js';

const CELLS = 800;
const TRUE_INDEX = 1 / 0.9;
const FREQUENCIES_HZ = [0.9205, 2.3017, 3.6923, 5.5749, 6.9955, 8.315];

const steps = (count: number, step: number, from = 0): number[] =>
  Array.from({ length: count }, (_, i) => from + i * step);

/** For the healthy and the damaged slab, its six lowest modes on any grid of its nodes. */
function slabModes(): (grid: Grid) => GridMode[][] {
  const patch = steps(11, 40).flatMap((row) => [row + 20, row + 21]);
  const structure = defineStructure({
    type: 'plate',
    size: [16, 10],
    thickness: 0.15,
    elements: [40, 20],
    edges: { west: 'simply-supported', east: 'simply-supported', south: 'free', north: 'free' },
    material: { E: 28.6e9, nu: 0.15, density: 2400 },
    groups: { patch },
  });
  const model = { ...buildModalModel(structure), modeCount: 6 };
  const states = [1, 0.9].map((factor) =>
    solveModes(
      model,
      model.springs.map(({ name }) => (name === 'k.patch' ? Math.log(factor) : 0)),
    ),
  );
  const nodes = new Map(structure.nodes.map(({ name }, node) => [name, node]));
  const dofAt = (x: number, y: number): number =>
    motionOf(structure, nodes.get(`${Math.round(x / 0.4)}/${Math.round(y / 0.5)}`) ?? -1, 'z').at(0)?.coordinate ?? -1;
  return ({ along, across }) =>
    states.map((modes) =>
      modes.map(({ logValue, vector }) => ({
        eigenvalue: Math.exp(logValue),
        shape: new Matrix(across.map((y) => along.map((x) => vector[dofAt(x, y)] ?? 0))),
      })),
    );
}

/** For each lane between two lines, its index at a place. */
function lanesOf(grid: Grid, states: GridMode[][]): ((x: number) => number)[] {
  const [healthy, current] = states.map((modes) => lineCurvatures(grid, modes, [4, 8, 12], CELLS));
  const unknowns = steps(CELLS, 1);
  return grid.across.slice(1).map((_, lane) => {
    const bendings = [lane, lane + 1].flatMap((line) =>
      healthy[line].map((curvature, load) => ({ healthy: curvature, current: current[line][load], unknowns })),
    );
    const indices = flexuralIndices(bendings, CELLS);
    return (x) => mean([-1, 0].map((side) => indices[Math.round((x * CELLS) / 16) + side]));
  });
}

function slab(): Check[] {
  const modesOn = slabModes();
  const fine = { along: steps(21, 0.8), across: steps(11, 1) };
  const [healthy, damaged] = modesOn(fine);
  const lanes = lanesOf(fine, [healthy, damaged]);
  const atPatch = (own: typeof lanes, count: number): number[] => own.slice(0, count).map((lane) => lane(8));
  const rescaled = damaged.map((mode, i) => ({ ...mode, shape: Matrix.mul(mode.shape, (-3) ** i) }));
  const far = [...steps(6, 0.8, 0.8), ...steps(6, 0.8, 11.2)].flatMap((x) => lanes.map((lane) => lane(x) - 1));
  const coarse = (quantity: string, expected: number, along: number[]): Check => {
    const grid = { along, across: steps(6, 2) };
    const ours = 100 * (1 - mean(atPatch(lanesOf(grid, modesOn(grid)), 3)) / TRUE_INDEX);
    return published({ quantity, expected, ours, tolerance: 1 });
  };
  return [
    ...FREQUENCIES_HZ.map((hz, i) =>
      published(near(`frequency ${i + 1}, Hz`, hz, Math.sqrt(healthy[i].eigenvalue) / (2 * Math.PI), 0.01)),
    ),
    published({ quantity: 'mean index in the patch', expected: 1.119, ours: mean(atPatch(lanes, 5)), tolerance: 0.01 }),
    atMost('largest change far from the patch', 0.01, Math.max(...far.map(Math.abs))),
    coarse('error with 11 × 6 sensors, %', 4.2, steps(11, 1.6)),
    coarse('error with 12 × 6 sensors that miss the patch, %', 7.65, [0, ...steps(10, 1.6, 0.8), 16]),
    atMost(
      'effect of rescaling the shapes',
      1e-6,
      largestDifference(atPatch(lanesOf(fine, [healthy, rescaled]), 10), atPatch(lanes, 10)),
    ),
  ];
}

export const cases: readonly ReferenceCase[] = [
  {
    method: 'plate-flexibility',
    name: 'One-way slab with a 10% loss in a patch',
    source: 'The figures of Kim, Stubbs and Park (2005); the width, the mesh and the place of the patch are ours',
    kind: 'substitute',
    run: slab,
  },
];
