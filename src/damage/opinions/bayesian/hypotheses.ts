import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { inner } from '../../../numerics/dense/products.js';
import { createRandom } from '../../../numerics/random.js';
import { sum } from '../../../numerics/statistics.js';
import { symmetricPart } from '../../../numerics/symmetric-matrix.js';
import { samplePosterior } from '../../../numerics/transitional-mcmc.js';
import { HYPOTHESIS_WIDTH, LARGEST_LOSS } from '../../../updating/constants.js';

export interface Hypothesis {
  /** The parameters that it lets change, joined by "+", or `none`, `all alike` or `any`. */
  changed: string;
  probability: number;
  /** Against no change. */
  logEvidence: number;
  /** The posterior mean and standard deviation of each change that it allows. */
  severities?: number[];
  stds?: number[];
}

const SAMPLES = 300;
const SUSPECTS = { alone: 8, inPairs: 3 };

/** The odds between hypotheses, the likeliest first, where the measured changes have Gaussian errors. */
export function weighHypotheses(names: readonly string[], measured: number[], covariance: number[][]): Hypothesis[] {
  const size = names.length;
  const errors = new CholeskyDecomposition(symmetricPart(new Matrix(covariance)));
  const precision = errors.solve(Matrix.eye(size)).to2DArray();
  const pull = precision.map((row) => inner(row, measured));

  const sampled = (
    changed: string,
    patterns: number[][],
    range: readonly [number, number],
  ): Omit<Hypothesis, 'probability'> => {
    const linear = patterns.map((pattern) => inner(pattern, pull));
    const square = patterns.map((a) =>
      patterns.map((b) =>
        inner(
          a,
          precision.map((row) => inner(row, b)),
        ),
      ),
    );
    const { means, stds, logEvidence } = samplePosterior(
      (values) => values.reduce((total, value, i) => total + value * (linear[i] - inner(square[i], values) / 2), 0),
      patterns.map(() => range),
      SAMPLES,
      createRandom(1),
    );
    return { changed, logEvidence, severities: means, stds };
  };
  const lossIn = (members: number[]): Omit<Hypothesis, 'probability'> =>
    sampled(
      members.map((e) => names[e]).join('+'),
      members.map((e) => names.map((_, j) => Number(j === e))),
      [-LARGEST_LOSS, 0],
    );
  const sigmasOf = (e: number): number => pull[e] / Math.sqrt(precision[e][e]);
  const suspects = [...names.keys()].sort((a, b) => sigmasOf(a) - sigmasOf(b));
  const leading = [...names.keys()]
    .sort((a, b) => measured[a] / Math.sqrt(covariance[a][a]) - measured[b] / Math.sqrt(covariance[b][b]))
    .slice(0, SUSPECTS.inPairs)
    .sort((a, b) => a - b);
  const widened = new CholeskyDecomposition(
    symmetricPart(new Matrix(covariance)).add(Matrix.eye(size).mul(HYPOTHESIS_WIDTH ** 2)),
  );
  const hypotheses = [
    { changed: 'none', logEvidence: 0 },
    ...suspects.slice(0, SUSPECTS.alone).map((e) => lossIn([e])),
    ...leading.flatMap((a, i) => leading.slice(i + 1).map((b) => lossIn([a, b]))),
    ...(size > 1 ? [sampled('all alike', [names.map(() => 1)], [-HYPOTHESIS_WIDTH, HYPOTHESIS_WIDTH])] : []),
    { changed: 'any', logEvidence: logDensity(measured, widened) - logDensity(measured, errors) },
  ].sort((a, b) => b.logEvidence - a.logEvidence);
  const odds = hypotheses.map(({ logEvidence }) => Math.exp(logEvidence - hypotheses[0].logEvidence));
  return hypotheses.map((hypothesis, h) => ({ ...hypothesis, probability: odds[h] / sum(odds) }));
}

/** Of a Gaussian about zero, without its constant. */
function logDensity(values: number[], covariance: CholeskyDecomposition): number {
  const weighted = covariance.solve(Matrix.columnVector(values)).to1DArray();
  return -inner(values, weighted) / 2 - sum(covariance.lowerTriangularMatrix.diag().map(Math.log));
}
