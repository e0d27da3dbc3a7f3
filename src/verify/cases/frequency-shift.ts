import { buildModalModel, solveModes } from '../../updating/model-modes.js';
import { changedModel } from '../../updating/linear-model.js';
import { likeliest, tryPlaces } from '../../damage/opinions/frequency-shift/locate.js';
import { fitSurrogates } from '../../damage/opinions/frequency-shift/surrogate.js';
import { defineStructure } from '../../structure/load.js';
import type { Check, ReferenceCase } from '../reference-case.js';
import { exactModes, modelOf } from '../updating-support.js';

const MODES = 8;
/** The true beam has twice the model's 30 members, so a damage two of its members long may lie off the model's grid. */
const DAMAGES = [
  { first: 4, loss: 0.37 },
  { first: 20, loss: 0.12 },
  { first: 44, loss: 0.63 },
  { first: 13, loss: 0.25 },
  { first: 35, loss: 0.45 },
];

const cantilever = (elements: number): object => ({
  type: 'beam',
  length: 1,
  elements,
  supports: 'cantilever',
  material: { E: 70e9, density: 2700 },
  section: { shape: 'rectangle', width: 0.03, depth: 0.005 },
  sensors: [{ node: elements, direction: 'z', channel: 'tip' }],
});

export const cases: readonly ReferenceCase[] = [
  {
    method: 'frequency-shift',
    name: 'A cantilever with eight exact frequencies, damaged on and off the grid',
    source: 'After Ihesiulor, Shankar, Zhang and Ray (2013), with a loss of stiffness in place of a delamination',
    kind: 'substitute',
    run(): Check[] {
      const model = buildModalModel(defineStructure(cantilever(30)));
      const unchanged = model.springs.map(() => 0);
      const surrogates = fitSurrogates(model, unchanged, solveModes(model, unchanged).slice(0, MODES), MODES - 1);
      const truth = modelOf(cantilever(60));
      const healthy = exactModes(truth, MODES);
      return DAMAGES.flatMap(({ first, loss }) => {
        const changes = truth.parts.map((_, e) => (e === first || e === first + 1 ? -loss : 0));
        const shifts = exactModes(changedModel(truth, changes), MODES).map(({ eigenvalue }, r) =>
          Math.log(eigenvalue / healthy[r].eigenvalue),
        );
        const { alone, across } = tryPlaces(
          model,
          surrogates,
          shifts,
          shifts.map(() => 1e-3),
        );
        const { position, severity } = likeliest([...alone, ...across]);
        const name = `a loss of ${loss} at ${((first + 1) / 60).toFixed(3)} of the length`;
        return [
          { quantity: `${name}: place`, expected: (first + 1) / 60, ours: position[0], tolerance: 0.033 },
          { quantity: `${name}: size`, expected: loss, ours: -severity, tolerance: 0.01 },
        ];
      });
    },
  },
];
