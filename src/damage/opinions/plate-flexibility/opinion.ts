import { extentOf } from '../../../numerics/extent.js';
import { evenNodes } from '../../../numerics/spline.js';
import type { Structure } from '../../../structure/structure.js';
import { percent } from '../../../input/percent.js';
import { MOST_LEAVE_ONE_OUT_ERROR } from '../../../updating/constants.js';
import type { CalibratedModel, Evidence, Findings, Opinion } from '../opinion.js';
import { nameOf } from '../strains/members.js';
import { flexuralIndices, lineCurvatures, type Bending } from './indices.js';
import { layOut, panelsOf, stationsOf, type Layout, type Panel } from './layout.js';

const LEAST_SENSORS = 9;
const CELLS_PER_INTERVAL = 6;

interface Plan extends Layout {
  panels: Panel[];
  /** For x and for y: the panel of each fine cell in each lane, or −1 where there is none. */
  lanes: number[][][];
}

const plans = new WeakMap<CalibratedModel, Plan>();

export const plateFlexibility: Opinion = {
  name: 'plate-flexibility',
  summary: 'A damage map of a slab',
  needs: ['modes'],
  lacks,
  errors: 'perturbed-modes',
  examine,
};

function lacks(structure: Structure): string | undefined {
  const { members, nodes } = structure;
  const plates = members.filter(({ type }) => type === 'plate');
  if (panelsOf(structure).length < 2 || new Set(plates.map((plate) => nodes[plate.nodes[0]].position[2])).size > 1)
    return 'it needs one slab of two panels or more. Use "type: plate".';
  const count = stationsOf(structure).filter(({ coordinate }) => coordinate !== undefined).length;
  return count < LEAST_SENSORS
    ? `it needs ${LEAST_SENSORS} sensors or more in z on the slab, and there are ${count}. Add some.`
    : undefined;
}

function examine(evidence: Evidence): Findings {
  const [model, pairs] = [evidence.model(), evidence.pairs()];
  const plan = plans.get(model) ?? planOf(evidence);
  plans.set(model, plan);
  const { axes, spans, panels, lanes, leaveOneOutError } = plan;
  const states = (['healthy', 'current'] as const).map((state) =>
    pairs.map((pair) => ({ eigenvalue: pair[state].eigenvalue, shape: plan.onGrid(pair[state].vector) })),
  );
  const bendings = lanes.flatMap((ownLanes, axis): Bending[] => {
    if (!spans[axis]) return [];
    const grid = { along: axes[axis], across: axes[1 - axis] };
    const loads = evenNodes(grid.along, 4).slice(1, -1);
    const [healthy, current] = states.map((modes) => {
      const turned = modes.map((mode) => (axis === 0 ? mode : { ...mode, shape: mode.shape.transpose() }));
      return lineCurvatures(grid, turned, loads, ownLanes[0].length);
    });
    return ownLanes.flatMap((unknowns, lane) =>
      [lane, lane + 1].flatMap((line) =>
        loads.map((_, load) => ({ healthy: healthy[line][load], current: current[line][load], unknowns })),
      ),
    );
  });
  const indices = flexuralIndices(bendings, panels.length);
  const crossed = new Set(bendings.flatMap(({ unknowns }) => unknowns));
  const isRough = (leaveOneOutError ?? 0) > MOST_LEAVE_ONE_OUT_ERROR;
  return {
    estimates: panels.flatMap(({ parameter }, p) => {
      const figure = crossed.has(p)
        ? { score: Math.max(0, indices[p] - 1) }
        : { reason: 'it lies outside the sensors' };
      return parameter.known ? [] : { ...nameOf(evidence.structure, parameter), ...figure };
    }),
    doubt: isRough ? 'The sensors are too far apart to follow the curvature of the modes.' : undefined,
    notes:
      leaveOneOutError === undefined
        ? []
        : [
            `The sensors form no grid. Shapes were interpolated, with a leave-one-out error of ${percent(leaveOneOutError)}.`,
          ],
    details: {
      map: panels.flatMap(({ parameter, boxes }, p) => {
        const [x, y] = [0, 1].map((axis) => extentOf(boxes.flatMap((box) => box[axis])));
        return crossed.has(p) ? { name: parameter.name, x, y, index: indices[p] } : [];
      }),
    },
  };
}

function planOf(evidence: Evidence): Plan {
  const shapes = evidence.pairs().map(({ modelMode }) => evidence.model().modes[modelMode].vector);
  const layout = layOut(evidence.structure, shapes);
  const panels = panelsOf(evidence.structure);
  const middles = (ends: number[]): number[] => ends.slice(1).map((end, i) => (end + ends[i]) / 2);
  const panelAt = (place: number[]): number =>
    panels.findIndex(({ boxes }) =>
      boxes.some((box) => box.every(([from, to], axis) => place[axis] >= from && place[axis] < to)),
    );
  const lanes = layout.axes.map((along, axis) => {
    const cells = middles(evenNodes(along, CELLS_PER_INTERVAL * (along.length - 1)));
    return middles(layout.axes[1 - axis]).map((lane) =>
      cells.map((cell) => panelAt(axis === 0 ? [cell, lane] : [lane, cell])),
    );
  });
  return { ...layout, panels, lanes };
}
