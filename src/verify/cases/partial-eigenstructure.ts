import { assignEigenstructure, type Assignment } from '../../damage/opinions/partial-eigenstructure/assign.js';
import { unitColumns } from '../../numerics/least-squares.js';
import { changedModel, type LinearModel } from '../../updating/linear-model.js';
import { createRandom, type Random } from '../../numerics/random.js';
import type { Check, ReferenceCase } from '../reference-case.js';
import { atMost, largestDifference, near } from '../simulator-support.js';
import { changesOf, exactModes, hertzOf, modelOf, range, sensorsAt } from '../updating-support.js';

const SOURCE = 'After Cobb and Liebst (1997), whose laboratory truss is not described in full';
const DAMAGES: Record<number, number>[] = [{ 9: 0.5 }, { 15: 0.3 }, { 6: 0.4, 19: 0.25 }, { 9: 0.9 }];
const TRIALS = 10;

function truss(): LinearModel {
  const bar = { type: 'plane-truss', material: { E: 70e9, density: 2700 }, section: { A: 1e-4 } };
  const bays = range(1, 9).flatMap((b) => [
    [2 * b - 1, 2 * b + 1],
    [2 * b, 2 * b + 2],
    [2 * b - 1, 2 * b + 2],
    [2 * b + 1, 2 * b + 2],
  ]);
  return modelOf({
    type: 'general',
    plane: 'xy',
    massMatrix: 'lumped',
    nodes: Object.fromEntries(range(0, 18).map((i) => [i + 1, [0.5 * Math.floor(i / 2), 0.5 * (i % 2)]])),
    supports: [{ nodes: [1, 2], fix: 'pinned' }],
    elements: [
      ...bays.map((nodes) => ({ ...bar, nodes })),
      ...range(3, 19).map((node) => ({ type: 'mass', node, mass: 0.5 })),
    ],
    sensors: [...sensorsAt([5, 9, 13, 17], 'y'), ...sensorsAt([7, 8, 17, 18], 'x')],
  });
}

function assign(
  model: LinearModel,
  losses: number[],
  options: { noise?: Random; mostIterations?: number } = {},
): Assignment {
  const { noise, mostIterations = 100 } = options;
  const healthy = exactModes(model, 5);
  const modes = exactModes(
    changedModel(
      model,
      losses.map((loss) => -loss),
    ),
    5,
  ).map(({ eigenvalue, shape }, r) => ({
    eigenvalue: eigenvalue * (1 + 0.001 * (noise?.normal() ?? 0)) ** 2,
    shape: shape.map((entry) => entry * (1 + 0.01 * (noise?.normal() ?? 0))),
    healthy: healthy[r],
  }));
  return assignEigenstructure(model, modes, { tolerance: noise ? 1e-4 : 1e-7, mostIterations });
}

export const cases: readonly ReferenceCase[] = [
  {
    method: 'partial-eigenstructure',
    name: 'A plane truss of 32 members, from five exact modes',
    source: SOURCE,
    kind: 'substitute',
    run(): Check[] {
      const model = truss();
      const everywhere = { ...model, readers: unitColumns(model.size) };
      const frequencies = exactModes(model, 5).map(hertzOf);
      return [
        ...[15.6247, 73.1158, 127.8063, 160.9737, 247.9118].map((hz, r) =>
          near(`frequency ${r + 1} (Hz)`, hz, frequencies[r], 1e-5),
        ),
        ...DAMAGES.flatMap((damage) => {
          const losses = changesOf(model, damage);
          const name = Object.entries(damage)
            .map(([member, loss]) => `member ${member} at ${loss}`)
            .join(', ');
          const fromAll = assign(everywhere, losses, { mostIterations: 2 });
          return [
            atMost(
              `${name}: largest error from 8 sensors`,
              1e-3,
              largestDifference(assign(model, losses).losses, losses),
            ),
            atMost(`${name}: the same from all DOFs, in two solves`, 1e-8, largestDifference(fromAll.losses, losses)),
          ];
        }),
      ];
    },
  },
  {
    method: 'partial-eigenstructure',
    name: 'The same truss, with 0.1% noise on the frequencies and 1% on the shapes',
    source: SOURCE,
    kind: 'substitute',
    run(): Check[] {
      const model = truss();
      const found = range(0, TRIALS).filter((trial) => {
        const { losses } = assign(model, changesOf(model, DAMAGES[0]), { noise: createRandom(trial) });
        return losses[8] === Math.max(...losses) && Math.abs(losses[8] - 0.5) <= 0.05;
      });
      const quantity = `share of ${TRIALS} trials with member 9 first, at 0.5 ± 0.05`;
      return [{ quantity, expected: 0.8, ours: found.length / TRIALS, tolerance: 0, bound: 'at least' }];
    },
  },
];
