import { modalProblem } from '../modal-problem.js';
import { tooLarge } from '../needs.js';
import type { Opinion } from '../opinion.js';
import { updateElements } from './update.js';

/** Measured modes warrant no more. */
const LIMITS = { tolerance: 1e-3, mostIterations: 20 };

export const elementUpdating: Opinion = {
  name: 'element-updating',
  summary: 'Model correction from sparse modes',
  needs: ['mass-normalised modes', 'a full model'],
  lacks: (structure) => tooLarge(structure, 100, 120),
  errors: 'perturbed-modes',
  examine(evidence) {
    const problem = modalProblem(evidence);
    const { changes, iterations, converged } = updateElements(problem.model, problem.modes, LIMITS);
    return {
      estimates: problem.describe(changes),
      doubt: converged ? undefined : `The fit had not settled after ${iterations} iterations.`,
      details: { iterations, converged },
    };
  },
};
