import { sum } from '../../numerics/statistics.js';
import { isFailure, type Failure } from '../result.js';
import type { Band } from '../settings.js';
import { findObstacle, isAdequate } from './adequacy.js';
import { channelPowers, transientCount } from '../../numerics/errors-in-variables/equations.js';
import { estimate, fitModel, noiseLevel, shortestSeconds, type Estimate } from './estimate.js';
import type { Stretch } from './excitation.js';
import { estimable, type Model } from './model.js';
import { takeBand } from './spectra.js';
import { sweep, type Stage } from '../../numerics/errors-in-variables/sweep.js';
import { sizesOf } from './unknowns.js';

const UNINFORMED = 100;
const SCAN_STEP = 1.1;
/** Stiffness is scanned over this factor each way from a given value; without one, over all that the band can show. */
const SCAN_GIVEN = 4;
const SCAN_UNKNOWN = 1000;
const CAUTIOUS_PRIOR = 0.3;

/**
 * Fits from values that may be far off or absent, and returns the best fit found.
 * @param rough A value for each unknown, NaN where there is none.
 * @param isRetry A fit that started at these values has failed already.
 */
export function estimateFromAfar(
  model: Model,
  stretches: readonly Stretch[],
  band: Band,
  rough: Float64Array,
  free: readonly number[],
  isRetry = false,
): Estimate | Failure {
  const masses = estimable(model, 'mass');
  const others = free.filter((j) => !masses.includes(j));
  const isGiven = estimable(model, 'stiffness').every((j) => rough[j] > 0);
  const linear =
    (own: readonly number[], ...warmUp: Stage[]) =>
    (): Float64Array =>
      fitModel(model, stretches, band, {
        values: rough.map((value) => value || 0),
        free: own,
        warmUp,
        priorWidth: UNINFORMED,
        maxRounds: 0,
      }).values;
  // With every motion measured the equations are linear in the unknowns, so no start is needed. Free masses then give
  // an exact start on clean data, but under noise they may collapse to zero, so held ones come first.
  const whenAllMeasured = [
    ...(isGiven ? [linear(others, 'weighted', 'weighted')] : []),
    linear(others, 'uniform', 'weighted', 'weighted'),
    ...(others.length < free.length ? [linear(free, 'uniform', 'weighted')] : []),
  ];
  const asGiven =
    isGiven && !isRetry
      ? [
          () =>
            withDamping(
              model,
              rough.map((value) => value || 0),
              free,
              band,
            ),
        ]
      : [];
  const attempts = [
    ...(model.equations.hiddenCount === 0 ? whenAllMeasured : asGiven),
    () => byScanning(model, stretches, band, rough, free),
  ];
  let best: Estimate | Failure | undefined;
  for (const attempt of attempts) {
    const values = attempt();
    const found = estimate(model, stretches, band, { values, free });
    best = best ? better(best, found) : found;
    if (isFailure(best) || isAdequate(best)) break;
  }
  return best!;
}

/** The share of the power that a few steps leave unexplained, or Infinity. Needs every motion measured. */
export function glanceFromAfar(
  model: Model,
  stretch: Stretch,
  band: Band,
  rough: Float64Array,
  free: readonly number[],
): number {
  const masses = estimable(model, 'mass');
  const isGiven = estimable(model, 'stiffness').every((j) => rough[j] > 0);
  const result = estimate(model, [stretch], band, {
    values: rough.map((value) => value || 0),
    free: free.filter((j) => !masses.includes(j)),
    warmUp: [...(isGiven ? [] : (['uniform'] as const)), 'weighted', 'weighted'],
    priorWidth: UNINFORMED,
    maxRounds: 3,
  });
  return (!isFailure(result) && noiseLevel(result)) || Infinity;
}

/** Of two fits to the same data, the usable one that leaves less unexplained. */
export function better(a: Estimate | Failure, b: Estimate | Failure): Estimate | Failure {
  if (isFailure(a) || isFailure(b)) return isFailure(a) ? b : a;
  const [aFails, bFails] = [findObstacle(a), findObstacle(b)];
  if (!aFails !== !bFails) return aFails ? b : a;
  return b.misfit < 0.98 * a.misfit ? b : a;
}

/** Scales all stiffnesses together until the modes line up, then takes the modes in from the lowest. */
function byScanning(
  model: Model,
  stretches: readonly Stretch[],
  band: Band,
  rough: Float64Array,
  free: readonly number[],
): Float64Array {
  const { structure, unknowns, equations, settings } = model;
  const springs = estimable(model, 'stiffness');
  const sizes = sizesOf(structure, unknowns, rough, 2 * Math.PI * band[1]);
  const isGiven = springs.every((j) => rough[j] > 0);
  const spectra = takeBand(stretches[0], band, equations, settings.timeStepping);
  const segment = {
    spectra,
    transient: new Float64Array(transientCount(equations)),
    noiseStd: channelPowers(spectra).map(Math.sqrt),
  };
  const scaled = (factor: number): Float64Array => {
    const values = rough.map((value, j) =>
      unknowns[j].role === 'stiffness' ? (springs.includes(j) ? factor : 1) * sizes[j] : value || 0,
    );
    return withDamping(model, values, free, band);
  };
  let best = { cost: Infinity, values: scaled(1) };
  for (
    let factor = 1 / (isGiven ? SCAN_GIVEN : SCAN_UNKNOWN);
    factor <= (isGiven ? SCAN_GIVEN : Math.sqrt(SCAN_UNKNOWN));
    factor *= SCAN_STEP
  ) {
    const values = scaled(factor);
    const cost = sweep({ equations, free: [] }, segment, values, 'weighted').leastCost;
    if (cost < best.cost) best = { cost, values };
  }
  let { values } = best;
  for (const share of [0.25, 0.5, 1]) {
    const part: Band = [band[0], band[0] + share * (band[1] - band[0])];
    if (stretches.some(({ seconds }) => seconds < shortestSeconds(model, part, free.length))) continue;
    const next = fitModel(model, stretches, part, { values, free, priorWidth: CAUTIOUS_PRIOR }).values;
    if (Number.isFinite(sum(next)) && springs.every((j) => next[j] > 0)) values = next;
  }
  return values;
}

/** Some damping broadens the resonances, so that a near miss still shows. */
function withDamping(
  { structure, unknowns }: Model,
  values: Float64Array,
  free: readonly number[],
  band: Band,
): Float64Array {
  const sizes = sizesOf(structure, unknowns, values, 2 * Math.PI * band[1]);
  const lacksDamping = (j: number): boolean =>
    free.includes(j) && ['damping', 'viscosity'].includes(unknowns[j].role) && !(values[j] > 0);
  return values.map((value, j) => (lacksDamping(j) ? sizes[j] : value));
}
