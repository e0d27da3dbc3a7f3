import type { Dense } from '../dense/matrix.js';
import { partOf, reserveBlock, takeBlock, transposed, zeroBlock } from '../wasm/blocks.js';
import { doubles, inWorkspace, kernels, put, putIntegers, reserve, reserveZeros, take } from '../wasm/workspace.js';
import type { Equations, Segment } from './equations.js';
import { layoutOf, type Layout } from './layout.js';

/** Each adds to the one before. The slope takes time in proportion to the equations, the others to their square. */
export type Depth = 'slope' | 'curvature' | 'details';

export interface Weighting {
  /** For each bin, one weight for all equations, in place of the best ones. */
  even?: Float64Array;
  /** Whether the likeliest noise is taken out of the motion. */
  isCleaned: boolean;
  depth: Depth;
}

/**
 * The normal equations of the free parameters and the transient coefficients. Symmetric matrices have their lower
 * triangle.
 */
export interface BinSums {
  /** |residual|² of each bin. */
  binCosts: Float64Array;
  noiseSquares: Float64Array;
  noiseShares: Float64Array;
  /** Parameters, then transient coefficients: one row in all, or with details one for each bin. */
  gradients: Dense;
  second?: SecondDerivatives;
  noiseHessian?: Dense;
}

export interface SecondDerivatives {
  hessian: Dense;
  /** A row of transient coefficients for each parameter. */
  coupling: Dense;
  transientHessian: Dense;
}

/** Weighs the equations at each bin so that sensor noise gives residuals of unit variance, and sums over the bins. */
export function sumBins(
  equations: Equations,
  free: readonly number[],
  values: Float64Array,
  { spectra, transient, noiseStd }: Segment,
  { even, isCleaned, depth }: Weighting,
): BinSums {
  return inWorkspace(() => {
    const layout = layoutOf(equations, free, values);
    describeEquations(equations, layout, values);
    describeUnknowns(equations, layout, free, values, spectra.omega.at(-1)!);
    const [bins, channels, count, transients] = [spectra.omega.length, noiseStd.length, free.length, transient.length];
    const withDetails = depth === 'details';
    const [binCosts, noiseSquares, noiseShares] = [reserve(bins), reserveZeros(channels), reserveZeros(channels)];
    const gradients = zeroBlock(withDetails ? bins : 1, count + transients);
    const whole = depth === 'slope' ? undefined : reserveBlock(count + transients, count + transients);
    const noiseHessian = withDetails ? reserveBlock(count, count) : undefined;
    kernels().sweep(
      bins,
      ...[spectra.omega, spectra.values, noiseStd, transient].map(put),
      even ? put(even) : 0,
      isCleaned,
      ...[binCosts, noiseSquares, noiseShares],
      ...[gradients, whole, noiseHessian].map((block) => block?.address ?? 0),
      count,
    );
    return {
      binCosts: take(binCosts, bins),
      noiseSquares: take(noiseSquares, channels),
      noiseShares: take(noiseShares, channels),
      gradients: takeBlock(gradients),
      second: whole && {
        hessian: takeBlock(partOf(whole, 0, 0, count, count)),
        coupling: takeBlock(transposed(partOf(whole, count, 0, transients, count))),
        transientHessian: takeBlock(partOf(whole, count, count, transients, transients)),
      },
      noiseHessian: noiseHessian && takeBlock(noiseHessian),
    };
  });
}

function describeEquations(
  { measured, hiddenCount }: Equations,
  { rowStarts, columns, terms }: Layout,
  values: Float64Array,
): void {
  const polynomials = reserveZeros(3 * columns.length);
  const [heap, base] = [doubles(), polynomials >> 3];
  for (const { term, places } of terms) {
    const factor = term.parameter === undefined ? 1 : values[term.parameter];
    for (let i = 0; i < places.length; i++) heap[base + places[i]] += factor * term.matrix.values[i];
  }
  const sensors: number[] = [];
  for (const { gain, delay, power } of measured) sensors.push(values[gain], values[delay], power);
  const pattern = [rowStarts, columns].map(putIntegers);
  kernels().setEquations(rowStarts.length - 1, measured.length, hiddenCount, ...pattern, polynomials, put(sensors));
}

function describeUnknowns(
  { measured }: Equations,
  { directions, band, elimination }: Layout,
  free: readonly number[],
  values: Float64Array,
  topOmega: number,
): void {
  const { count, entries, summandColumns, summandWeights, begun, unknowns } = directions;
  const gains = new Set(measured.map(({ gain }) => gain));
  const factors = new Float64Array(unknowns.length / 2).fill(1);
  free.forEach(
    (parameter, j) => (factors[j] = gains.has(parameter) ? 1 / values[parameter] : topOmega ** unknowns[2 * j + 1]),
  );
  kernels().setDirections(
    count,
    entries.length / 5,
    ...[entries, summandColumns].map(putIntegers),
    put(summandWeights),
  );
  kernels().setUnknowns(free.length, factors.length, putIntegers(unknowns), put(factors));
  if (band) kernels().useBand(...[...band, begun].map(putIntegers));
  else kernels().useElimination(...elimination!.map(putIntegers));
}
