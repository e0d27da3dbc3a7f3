import { modalProblem } from '../modal-problem.js';
import { tooLarge } from '../needs.js';
import type { Opinion } from '../opinion.js';
import { assignEigenstructure } from './assign.js';

/** Measured modes warrant no more. */
const LIMITS = { tolerance: 1e-3, mostIterations: 60 };

export const partialEigenstructure: Opinion = {
  name: 'partial-eigenstructure',
  summary: 'Members of a truss from a few sensors',
  needs: ['modes', 'a full model'],
  lacks: (structure) => tooLarge(structure, 100, 120),
  errors: 'perturbed-modes',
  examine(evidence) {
    const problem = modalProblem(evidence);
    const { losses, iterations, converged } = assignEigenstructure(problem.model, problem.modes, LIMITS);
    return {
      estimates: problem.describe(losses.map((loss) => -loss)),
      doubt: converged ? undefined : `The fit had not settled after ${iterations} iterations.`,
      details: { iterations, converged },
    };
  },
};
