import type { Structure } from '../../structure/structure.js';
import type { OnlineMethod } from '../method.js';
import type { FitSettings } from '../settings.js';
import { readModalBaseline } from './baseline.js';
import { compareModal } from './compare.js';
import { learnModalBaseline } from './learn.js';
import { buildModalModel, solveModes } from '../../updating/model-modes.js';
import { surveySpan } from '../../sensors/survey.js';

const MOST_SPRINGS = 200;
const MOST_DOFS = 5000;

/** Fits the members' stiffness to the identified frequencies and shapes. It needs no measured input. */
export const modalMethod: OnlineMethod = {
  name: 'modal',
  lacks,
  screen(structure, samples) {
    // A quiet stretch still counts: ambient modes emerge only from the average over minutes.
    const { sensors, seconds } = surveySpan(structure, samples);
    if (seconds === 0) return { obstacle: 'sensor', reason: 'The channels have no samples in common.' };
    return sensors.length > 0 ? { obstacle: 'sensor', reason: sensors[0].detail } : undefined;
  },
  learn: learnModalBaseline,
  compare: (structure, baseline, window) => compareModal(structure, readModalBaseline(structure, baseline), window),
};

function lacks(structure: Structure, { isolate, reference }: FitSettings): string | undefined {
  if (isolate || reference !== undefined)
    return 'it fits the whole structure and holds the masses. Leave out isolate and reference, or use the method "power".';
  const model = buildModalModel(structure);
  const { outputs, springs } = model;
  if (outputs.length === 0) return 'it needs a sensor on the structure. Name a channel for at least one floor or node.';
  if (springs.length === 0) return 'every stiffness is marked as known. Leave at least one to estimate.';
  if (springs.length > MOST_SPRINGS || structure.dofs.length > MOST_DOFS)
    return `it fits at most ${MOST_SPRINGS} stiffnesses and ${MOST_DOFS} degrees of freedom. Group the members, or use a coarser mesh.`;
  const unchanged = springs.map(() => 0);
  return solveModes(model, unchanged).length > 0 ? undefined : 'it needs a structure that its supports hold. Add some.';
}
