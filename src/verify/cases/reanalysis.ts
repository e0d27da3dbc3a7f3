import type { Statics } from '../../../simulators/model/statics.js';
import { Reanalysis } from '../../../simulators/reanalysis/reanalysis.js';
import type { Direction } from '../../structure/structure.js';
import type { Check, Kind, ReferenceCase } from '../reference-case.js';
import {
  atMost,
  conditionOf,
  dofOf,
  loadOn,
  near,
  relativeDifference,
  solveDirectly,
  staticsOf,
} from '../simulator-support.js';

const BAY = 5;
const SOURCE = 'Li, Chen and Huang, "System reduction-based approximate reanalysis method"';
const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

interface Tower {
  kind: 'truss' | 'frame';
  bays: number;
  storeys: number;
  /** The new moduli of the bottom and top storeys, in GPa. All began at 200. */
  moduli: [number, number];
  expected: [column: number, direction: Direction, value: number][];
}

/** Node `i/j` is in column i of floor j, and the members of storey j share the parameter `kj`. */
function towerOf({ kind, bays, storeys }: Tower): Statics {
  const member =
    kind === 'truss'
      ? { type: 'plane-truss', section: { A: 2e-3 } }
      : { type: 'plane-frame', section: { A: 0.03, I: 2.25e-4 } };
  const byStorey = range(storeys).map((j) =>
    [
      ...range(bays + 1).map((i) => [`${i}/${j}`, `${i}/${j + 1}`]),
      ...range(bays).map((i) => [`${i}/${j + 1}`, `${i + 1}/${j + 1}`]),
      ...range(kind === 'truss' ? bays : 0).map((i) => [`${i}/${j}`, `${i + 1}/${j + 1}`]),
    ].map((nodes) => ({ ...member, name: nodes.join('-'), nodes, material: 'steel' })),
  );
  return staticsOf({
    type: 'general',
    plane: 'xy',
    units: 'consistent',
    materials: { steel: { E: 200e9, density: 7850 } },
    nodes: Object.fromEntries(
      range(storeys + 1).flatMap((j) => range(bays + 1).map((i) => [`${i}/${j}`, [BAY * i, BAY * j]])),
    ),
    supports: [{ nodes: range(bays + 1).map((i) => `${i}/0`), fix: 'fixed' }],
    elements: byStorey.flat(),
    groups: Object.fromEntries(byStorey.map((members, j) => [j + 1, members.map(({ name }) => name)])),
  });
}

function checkTower(tower: Tower, kind: Kind): Check[] {
  const {
    storeys,
    moduli: [bottom, top],
    expected,
  } = tower;
  const statics = towerOf(tower);
  const condition = conditionOf(statics, (name) =>
    name.startsWith('k') ? (bottom + ((top - bottom) * (Number(name.slice(1)) - 1)) / (storeys - 1)) / 200 : 1,
  );
  const load = loadOn(
    statics,
    range(storeys).map((j) => `0/${j + 1}`),
    'x',
    20_000,
  );
  const { x, iterations } = new Reanalysis(statics, 'conjugate-gradients', 0).solverFor(condition)(load, 1e-12);
  return [
    ...expected
      .map(([column, direction, value]) =>
        near(
          `${direction} at the top ${column === 0 ? 'left' : 'right'}`,
          value,
          x[dofOf(statics, `${column}/${storeys}`, direction)],
          1e-6,
        ),
      )
      .map((check) => ({ ...check, kind })),
    atMost('difference from a direct solution', 1e-8, relativeDifference(x, solveDirectly(statics, condition, load))),
    atMost('iterations', 45, iterations),
  ];
}

function checkStack(): Check[] {
  const statics = staticsOf({
    type: 'shear-building',
    storeys: range(5).map(() => ({ mass: 1, stiffness: 1e6, damping: 0 })),
  });
  const condition = conditionOf(statics, (name) => ({ k2: 0.7, k4: 0.5 })[name]);
  const { x, iterations } = new Reanalysis(statics, 'woodbury', 0).solverFor(condition)(
    new Float64Array(5).fill(1000),
    1e-12,
  );
  return [
    ...[5, 10.714286, 13.714286, 17.714286, 18.714286].map((mm, i) =>
      near(`floor ${i + 1} (mm)`, mm, 1000 * x[i], 1e-6),
    ),
    atMost('solves', 1, iterations),
  ];
}

function towerCase(kind: Kind, tower: Tower): ReferenceCase {
  const name = `A ${tower.kind} of ${tower.bays} bays and ${tower.storeys} storeys, with every member changed`;
  return { method: 'reanalysis', name, source: SOURCE, kind, run: () => checkTower(tower, kind) };
}

export const cases: readonly ReferenceCase[] = [
  towerCase('published', {
    kind: 'truss',
    bays: 31,
    storeys: 64,
    moduli: [350, 50],
    expected: [
      [0, 'x', 0.2327843],
      [0, 'y', 0.03694581],
      [31, 'x', 0.2117298],
      [31, 'y', -0.06198756],
    ],
  }),
  towerCase('published', {
    kind: 'truss',
    bays: 31,
    storeys: 128,
    moduli: [350, 50],
    expected: [
      [0, 'x', 2.485152],
      [0, 'y', 0.3272211],
      [31, 'x', 2.462131],
      [31, 'y', -0.439327],
    ],
  }),
  towerCase('published', {
    kind: 'truss',
    bays: 31,
    storeys: 192,
    moduli: [350, 50],
    expected: [
      [0, 'x', 11.67079],
      [0, 'y', 1.161943],
      [31, 'x', 11.64704],
      [31, 'y', -1.418954],
    ],
  }),
  towerCase('published', {
    kind: 'frame',
    bays: 50,
    storeys: 20,
    moduli: [360, 40],
    expected: [
      [50, 'x', 3.44408e-2],
      [50, 'y', -3.476257e-4],
      [50, 'rz', -1.044827e-4],
    ],
  }),
  towerCase('substitute', {
    kind: 'truss',
    bays: 3,
    storeys: 4,
    moduli: [350, 50],
    expected: [
      [0, 'x', 7.304204e-3],
      [0, 'y', 4.930303e-4],
      [3, 'x', 5.226368e-3],
      [3, 'y', -1.486644e-3],
    ],
  }),
  {
    method: 'reanalysis',
    name: 'Five storeys with two weakened, by the Woodbury formula',
    source: 'Closed form: each storey drifts by its shear over its stiffness',
    kind: 'substitute',
    run: checkStack,
  },
];
