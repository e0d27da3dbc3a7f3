// After Jensen, Millas, Kusanovic and Papadimitriou, Computer Methods in Applied Mechanics and Engineering 279 (2014).
// Thousands of samples make the likelihood Gaussian about its peak, so it is taken as such, and costs no simulation.
import { percent } from '../../../input/percent.js';
import { STRONG_CORRELATION } from '../../../updating/constants.js';
import type { Opinion } from '../opinion.js';
import { compareResponses, lacksForResponse } from '../response/compare.js';
import { weighHypotheses } from './hypotheses.js';

const verdictFrom =
  'The verdict and severities come from a Gauss-Newton fit to the response, with Gaussian errors about its peak. Markov chain sampling gives only the odds between hypotheses.';

export const bayesian: Opinion = {
  name: 'bayesian',
  summary: 'Posterior per member, and odds between hypotheses',
  needs: ['measured input', 'a full model'],
  lacks: lacksForResponse,
  errors: 'own',
  examine(evidence) {
    const { estimates, severities, covariance, doubt } = compareResponses(evidence);
    if (doubt !== undefined) return { estimates, doubt, verdictFrom };
    const names = estimates.map(({ name }) => name);
    const hypotheses = weighHypotheses(names, severities, covariance);
    const correlations = names
      .flatMap((name, i) =>
        names.slice(0, i).map((other, j) => {
          const correlation = covariance[i][j] / Math.sqrt(covariance[i][i] * covariance[j][j]);
          return { between: [other, name], correlation };
        }),
      )
      .filter(({ correlation }) => Math.abs(correlation) > STRONG_CORRELATION);
    const likeliest = hypotheses.slice(0, 3).map(({ changed, probability }) => `${changed} ${percent(probability)}`);
    return {
      estimates,
      verdictFrom,
      notes: [`The odds on what changed: ${likeliest.join(', ')}.`],
      details: { hypotheses, correlations },
    };
  },
};
