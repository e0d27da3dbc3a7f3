import { mean, median } from '../../numerics/statistics.js';
import { assemble } from '../../structure/structure.js';
import { completeModes } from '../../updating/eigenproblem.js';
import { isFailure, type Failure } from '../result.js';
import type { Band } from '../settings.js';
import { findObstacle, freeSprings, isAdequate, isExact } from './adequacy.js';
import { better, estimateFromAfar } from './cold-start.js';
import { errorOf, estimate, randomStd, type Estimate } from './estimate.js';
import { excitedUpToHz, type Stretch } from './excitation.js';
import { estimable, type Model } from './model.js';
import { chooseScale } from './scale.js';
import { scoreOf } from '../../numerics/errors-in-variables/score.js';
import { BANDS, EXCITATION } from '../../updating/constants.js';

export interface Calibrated extends Estimate {
  /** The model fits down to the noise in all of the motion, and not only in a part that it was fitted to. */
  isProven: boolean;
}

const MOST_BANDS = 5;

/**
 * Fits the healthy structure. Where the model is exact it takes the whole excited band. Real frames are not lumped
 * masses, and their higher modes mislead, so otherwise it takes the band in which the stiffnesses are surest.
 */
export function calibrate(model: Model, stretches: readonly Stretch[]): Calibrated | Failure {
  const { free } = chooseScale(model);
  const nominal = Float64Array.from(model.unknowns, (unknown) => unknown.nominal);
  const fixedBand = model.settings.bandHz;
  const excited = fixedBand ?? excitedBand(stretches);
  let first = estimateFromAfar(model, stretches, excited, nominal, free);
  for (let share = 0.5; !fixedBand && share > 0.03 && !isFailure(first) && findObstacle(first); share /= 2) {
    const narrower = estimateFromAfar(model, stretches, [excited[0], share * excited[1]], nominal, free);
    if (isFailure(narrower) || !findObstacle(narrower)) first = isFailure(narrower) ? first : narrower;
  }
  if (isFailure(first)) return first;
  const obstacle = findObstacle(first);
  if (obstacle || isExact(first)) return obstacle ?? { ...first, isProven: true };

  const candidates: Estimate[] = [];
  const bands = fixedBand ? [fixedBand] : candidateBands(first, excited);
  for (const band of bands) {
    const warm = estimate(model, stretches, band, { values: first.fit.values, free });
    const plain =
      !isFailure(warm) && isAdequate(warm)
        ? warm
        : better(warm, estimateFromAfar(model, stretches, band, nominal, free));
    if (isFailure(plain) || findObstacle(plain)) continue;
    const corrected = correct(plain);
    // With hidden DOFs, a correction may only be making up for a coarse mesh, which it stops doing after damage.
    const isTrusted = isAdequate(corrected) && (corrected === plain || model.equations.hiddenCount === 0);
    if (isTrusted && (candidates.length === 0 || typicalError(corrected, []) < BANDS.sureEnough))
      return { ...corrected, isProven: band === bands[0] };
    candidates.push(corrected);
  }
  const [surest = first] = candidates.toSorted((a, b) => typicalError(a, candidates) - typicalError(b, candidates));
  return { ...surest, isProven: surest.band === bands[0] && isAdequate(surest) };
}

export function excitedBand(stretches: readonly Stretch[]): Band {
  const usable = EXCITATION.usableShareOfRate * Math.min(...stretches.map(({ rateHz }) => rateHz));
  return [
    0,
    Math.min(usable, median(stretches.map((stretch) => BANDS.beyondExcited * excitedUpToHz(stretch) || usable))),
  ];
}

/** From the widest band to the one around the first mode. */
function candidateBands({ model, fit }: Estimate, excited: Band): Band[] {
  // A part of a structure has no modes of its own.
  const modes = model.settings.isolate ? [] : naturalFrequenciesHz(model, fit.values);
  if (modes.length === 0) return [1, 1 / 2, 1 / 4].map((share) => [excited[0], share * excited[1]]);
  const widest = Math.min(excited[1], BANDS.highestOverLastMode * modes.at(-1)!);
  const tops: number[] = [];
  for (let i = 1; i < modes.length; i++) {
    const between = Math.sqrt(modes[i - 1] * modes[i]);
    if (between * 1.1 < widest && between > BANDS.bandRatio * (tops.at(-1) ?? 0)) tops.push(between);
  }
  const lowHz = Math.min(modes[0], widest) * BANDS.lowestShareOfFirstMode;
  return [...tops.slice(0, MOST_BANDS - 1), widest].reverse().map((top) => [lowHz, top]);
}

function naturalFrequenciesHz({ structure, unknowns }: Model, values: Float64Array): number[] {
  // A spring that the sensors cannot see has no value, and takes a typical one.
  const typical = median(values.filter((value, j) => unknowns[j].role === 'stiffness' && value > 0));
  const filled = values.map((value, j) => (unknowns[j].role === 'stiffness' && !(value > 0) ? typical : value));
  const [stiffness, mass] = (['stiffness', 'mass'] as const).map((kind) => assemble(structure, kind, filled));
  const size = structure.dofs.length;
  return (completeModes({ size, stiffness, mass })?.compliances ?? [])
    .filter((compliance, _, all) => compliance > 1e-12 * all[0])
    .map((compliance) => 1 / (2 * Math.PI * Math.sqrt(compliance)));
}

/** Adds, one at a time, the corrections and sensor calibrations that the data plainly ask for. */
function correct(plain: Estimate): Estimate {
  const { model, stretches, band } = plain;
  const allButFirst = (role: 'gain' | 'delay' | 'mass'): number[] => estimable(model, role).slice(1);
  const offers = [
    allButFirst('delay'),
    allButFirst('gain'),
    estimable(model, 'drag'),
    estimable(model, 'viscosity'),
    estimable(model, 'coupling'),
    allButFirst('mass'),
  ];
  let current = plain;
  let remaining = offers
    .map((offer) => offer.filter((j) => !plain.fit.problem.free.includes(j)))
    .filter((offer) => offer.length > 0);
  while (remaining.length > 0) {
    const { fit } = current;
    const scores = scoreOf(fit, remaining);
    const ranked = remaining
      .map((offer, i) => ({ offer, merit: scores[i] - 2 * offer.length }))
      .filter(({ merit }) => merit > BANDS.significant ** 2)
      .sort((a, b) => b.merit - a.merit);
    if (ranked.length === 0) break;
    const [{ offer }] = ranked;
    const trial = estimate(model, stretches, band, {
      values: fit.values,
      free: [...fit.problem.free, ...offer],
      noiseStd: fit.segments[0].noiseStd,
    });
    if (!isFailure(trial) && helps(trial, current, offer)) current = trial;
    remaining = remaining.filter((other) => other !== offer);
  }
  return current;
}

/** A correction that leaves the stiffnesses less sure is trading against them, not improving the model. */
function helps(trial: Estimate, base: Estimate, offer: readonly number[]): boolean {
  const isSure = offer.some(
    (j) => Math.abs(trial.fit.values[j] - base.fit.values[j]) > BANDS.significant * randomStd(trial, [[j, 1]]),
  );
  const isSensor = ['gain', 'delay'].includes(trial.model.unknowns[offer[0]].role);
  const allowed = isSensor || isAdequate(trial) ? BANDS.mostInflation : 1;
  return !findObstacle(trial) && isSure && typicalError(trial, []) < allowed * typicalError(base, []);
}

/** The mean error of a stiffness, counting any disagreement with narrower bands beyond their own errors. */
function typicalError(result: Estimate, candidates: readonly Estimate[]): number {
  const narrower = candidates.filter(({ band }) => band[1] < result.band[1]);
  return mean(
    freeSprings(result).map((j) => {
      const gaps = narrower.map(
        (other) => Math.abs(other.fit.values[j] - result.fit.values[j]) - 2 * errorOf(other, j),
      );
      return Math.min(0.2, Math.hypot(errorOf(result, j), Math.max(0, ...gaps)) / Math.abs(result.fit.values[j]));
    }),
  );
}
