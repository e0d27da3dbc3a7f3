import { times } from '../../../simulators/model/sparse-algebra.js';
import { SubstructuredSolver } from '../../../simulators/reanalysis/substructures.js';
import { addScaled } from '../../numerics/eigen-sparse-basis.js';
import { published, type Check, type ReferenceCase } from '../reference-case.js';
import { atMost, dofOf, largestDifference, loadOn, relativeDifference, staticsOf } from '../simulator-support.js';

const moved = (...directions: string[]): object[] => directions.map((direction) => ({ direction }));
const truss = {
  type: 'general',
  units: 'consistent',
  plane: 'xy',
  nodes: { 1: [0, 0], 2: [240, 0], 3: [480, 0], 4: [720, 0], 5: [240, 240], 6: [480, 240] },
  supports: [
    { node: 1, fix: 'pinned', base: moved('x', 'y') },
    { node: 4, fix: ['y'], base: moved('y') },
  ],
  elements: ['15', '12', '26', '56', '25', '23', '34', '46', '36'].map((ends) => ({
    type: 'plane-truss',
    nodes: [...ends],
    material: { E: 29_000, density: 1 },
    section: { A: 1 },
  })),
};
// x and y of nodes 2 to 6, in inches.
const EXACT = [0.1331034, 0.0514268, 0.1662069, 0.0626911, 0.1993103, 0.3, 0.1218391, 0.0845302, 0.0887356, 0.0957946];
const PUBLISHED = [0.133, 0.054, 0.165, 0.065, 0.198, 0.3, 0.121, 0.085, 0.089, 0.098];

export const cases: readonly ReferenceCase[] = [
  {
    method: 'domain-decomposition',
    name: 'Six-node truss in two parts, with supports that settle',
    source:
      'A textbook example, attributed to Nguyen, Finite Element Methods: Parallel-Sparse Statics and Eigen-Solutions',
    kind: 'published',
    run(): Check[] {
      const statics = staticsOf(truss);
      const { size, stiffness } = statics;
      const dofsOf = (nodes: string): number[] =>
        [...nodes].flatMap((node) => [dofOf(statics, node, 'x'), dofOf(statics, node, 'y')]);
      const motion = new Float64Array(size + 3);
      [...dofsOf('1'), dofOf(statics, '4', 'y')].forEach((support, i) => (motion[support] = [0.1, 0.2, 0.3][i]));
      const load = addScaled(loadOn(statics, ['2', '3'], 'y', -4), -1, times(stiffness, motion).subarray(0, size));
      const interiors = [dofsOf('5'), dofsOf('34').filter((dof) => dof < size)];
      const solver = new SubstructuredSolver(stiffness, { interiors, boundary: dofsOf('26') });
      const [direct, iterated, whole] = [solver.solve(load), solver.iterate(load, 1e-10), statics.solve(load)];
      motion.set(direct);
      const ours = dofsOf('23456').map((dof) => motion[dof]);
      return [
        atMost('difference from the exact displacements (in)', 1e-6, largestDifference(ours, EXACT)),
        published(
          atMost('difference from the published displacements (in)', 0.003, largestDifference(ours, PUBLISHED)),
        ),
        atMost('direct solution against the undivided one', 1e-10, relativeDifference(direct, whole)),
        atMost('iterated solution against the undivided one', 1e-10, relativeDifference(iterated.x, whole)),
        atMost('iterations', 4, iterated.iterations),
      ];
    },
  },
];
