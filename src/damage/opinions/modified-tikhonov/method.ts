import { TIKHONOV } from '../../../updating/constants.js';
import type { Opinion } from '../opinion.js';
import { compareResponses, lacksForResponse } from '../response/compare.js';
import { boundedStep } from './step.js';

export const modifiedTikhonov: Opinion = {
  name: 'modified-tikhonov',
  summary: 'Bounded fit to a short record',
  needs: ['measured input', 'a full model'],
  lacks: lacksForResponse,
  errors: 'own',
  examine(evidence) {
    const { estimates, doubt, current } = compareResponses(evidence, {
      periods: TIKHONOV.periods,
      stepOf: (normal, sinceHealthy) => boundedStep(normal, sinceHealthy, [-1, TIKHONOV.mostGain]),
    });
    return { estimates, doubt, details: { iterations: current.iterations, unexplained: current.unexplained } };
  },
};
