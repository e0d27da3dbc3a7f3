// Bayesian model updating (Beck and Yuen, 2004) with the pairing and the model's accuracy among the unknowns.
// Equation numbers are those of docs/estimator.md.
import jStat from 'jstat';
import { mac } from '../modal/shape.js';
import { inner } from '../numerics/dense/products.js';
import { stack } from '../numerics/least-squares.js';
import { mean, sum } from '../numerics/statistics.js';
import { partOf, seesTwist, type BuildingForm, type Part } from '../structure/fishbone.js';
import type { Structure } from '../structure/structure.js';
import { ACCURACIES, MODEL_ERROR, PAIRING } from './constants.js';
import { mostProbable, posteriorFactor, type Linearisation } from './gauss-newton.js';
import { widened, type MeasuredMode } from './measured-mode.js';
import {
  columnsAlong,
  follow,
  lengthOf,
  moved,
  predictModes,
  rowsOf,
  type Point,
  type PredictedMode,
} from './prediction.js';
import { uncertainModel, type UncertainModel } from './priors.js';

/** How far the model is expected to miss a mode, in ln ω² and in each entry of a shape of length 1. */
export type Accuracy = readonly [logStd: number, shapeStd: number];

export interface Calibration {
  model: UncertainModel;
  point: Point;
  /** The unknowns, along the model's directions. */
  amounts: Float64Array;
  /** All the model's modes. */
  modes: PredictedMode[];
  /** By the measured mode's index. */
  pairs: { measured: number; mode: PredictedMode }[];
  accuracy: Accuracy;
  /** Equation (6): −2 ln of the probability of the modes, given this model and pairing. */
  criterion: number;
}

/** The healthy modes by rising frequency, and how much each moves, as a share of the most. */
export interface HealthyModes {
  modes: readonly MeasuredMode[];
  shares: readonly number[];
}

const MOST_ITERATIONS = 12;
const MOST_STRAYS = 2;
const MOST_REVISED = 4;
const FRAMINGS = [
  { beams: 'rigid', shears: false },
  { beams: 'flexible', shears: false },
  { beams: 'absent', shears: false },
  { beams: 'absent', shears: true },
] as const;

/** Finds the model that best explains the modes. Undefined if none has a shape that the model allows. */
export function calibrate(structure: Structure, healthy: HealthyModes, asDescribed = false): Calibration | undefined {
  const inForm = (form?: BuildingForm): Calibration[] =>
    fromLowestModes(uncertainModel(structure, form, asDescribed), healthy);
  if (structure.type !== 'building' || asDescribed) return bestWithoutStrays(inForm(), healthy);
  const hasSides = seesTwist(structure);
  const planar = FRAMINGS.flatMap((framing) =>
    [false, true].flatMap((rocks) => best(inForm({ ...framing, rocks, twists: hasSides })) ?? []),
  ).sort((a, b) => a.criterion - b.criterion);
  // To one sensor on each floor, twist looks like a second set of sway modes. One further mode could be anything.
  const mayTwist = !hasSides && planar.some(({ pairs }, i) => i === 0 && healthy.modes.length >= pairs.length + 2);
  const twisting = (mayTwist ? planar.slice(0, 2) : [])
    .flatMap(({ model }) => inForm({ ...model.form!, twists: true }))
    .filter((own) => own.pairs.filter(({ mode }) => shareOf(own.model, mode, 'inertia') > 0.5).length >= 2);
  return bestWithoutStrays([...planar, ...twisting], healthy);
}

/** The output whose sign, if changed, lets the model explain the modes far better. That evidence rests on the model. */
export function findReversedOutput(
  structure: Structure,
  healthy: HealthyModes,
  found: Calibration | undefined,
): number | undefined {
  const model = uncertainModel(structure);
  const [lowest] = predictModes(model, model.centre);
  const flipped = (output: number): MeasuredMode[] =>
    healthy.modes.map((mode) => ({ ...mode, shape: mode.shape.with(output, -mode.shape[output]) }));
  const likeness = (modes: readonly MeasuredMode[]): number =>
    mac(lowest, modes[healthy.shares.indexOf(1)] ?? modes[0]);
  const likenesses = model.outputs.map((_, s) => likeness(flipped(s)));
  const output = likenesses.indexOf(Math.max(...likenesses));
  if (model.outputs.length < 3 || likenesses[output] <= likeness(healthy.modes)) return undefined;
  const other = calibrate(structure, { ...healthy, modes: flipped(output) });
  return other && other.criterion + PAIRING.reversalCost < (found?.criterion ?? 0) ? output : undefined;
}

/** The share of a mode's strain energy, or of its kinetic energy, that lies in one part of a building. */
export function shareOf({ structure }: UncertainModel, mode: PredictedMode, part: Part): number {
  return Math.abs(sum(partOf(structure, part).map((j) => mode.sensitivity(j)[0])));
}

function bestWithoutStrays(candidates: readonly Calibration[], healthy: HealthyModes): Calibration | undefined {
  const leading = candidates.toSorted((a, b) => a.criterion - b.criterion).slice(0, MOST_REVISED);
  return best(leading.map((own) => withoutStrays(own, healthy)));
}

function best(candidates: readonly Calibration[]): Calibration | undefined {
  return candidates.toSorted((a, b) => a.criterion - b.criterion).at(0);
}

/** Starts from each way in which one of the model's lowest modes can be one of the lowest that really move. */
function fromLowestModes(model: UncertainModel, healthy: HealthyModes): Calibration[] {
  const lowest = predictModes(model, model.centre).slice(0, PAIRING.anchors);
  const moving = [...healthy.modes.keys()].filter((i) => healthy.shares[i] > PAIRING.leastShare);
  const anchors = moving.slice(0, PAIRING.anchors).flatMap((measured) => {
    const mode = lowest.find((own) => mac(own, healthy.modes[measured]) > PAIRING.leastMac);
    return mode ? [{ measured, mode }] : [];
  });
  const found: Calibration[] = [];
  for (const anchor of anchors) {
    // A pairing that holds this pair already would only be found again.
    if (
      found.some(({ pairs }) =>
        pairs.some(({ measured, mode }) => measured === anchor.measured && mode.rank === anchor.mode.rank),
      )
    )
      continue;
    const shift = model.isScaleGiven ? 0 : healthy.modes[anchor.measured].logValue - anchor.mode.logValue;
    const centre = model.centre.map((entry, j) => (model.scale.includes(j) ? entry + shift : entry));
    const amounts = new Float64Array(model.directions.length);
    const start = refit({ model: { ...model, centre }, amounts, pairs: [anchor], accuracy: ACCURACIES[2] }, healthy);
    if (start) found.push(pairUpwards(start, healthy));
  }
  return found;
}

/** Takes in one mode after another, so that the model is fitted to the lower ones when it predicts the next. */
function pairUpwards(start: Calibration, healthy: HealthyModes, barred: readonly number[] = []): Calibration {
  let current = withBestAccuracy(start, start.pairs, healthy);
  for (let rank = 0, mayRepeat = true; rank < current.modes.length; rank++) {
    const { pairs, modes } = current;
    const rivals = pairs.some(({ mode }) => mode.rank === rank)
      ? []
      : [...healthy.modes.entries()].filter(([i]) => !barred.includes(i));
    const trial = best(
      rivals
        .filter(([i, own]) => pairs.every(({ measured }) => measured !== i) && mac(own, modes[rank]) > PAIRING.leastMac)
        .map(([measured]) => withBestAccuracy(current, [...pairs, { measured, mode: modes[rank] }], healthy)),
    );
    const next = trial && trial.criterion < current.criterion + PAIRING.worthTrying ? refit(trial, healthy) : undefined;
    if (next && next.criterion < current.criterion) current = next;
    // A mode that was passed over may be recognised now that the others are in.
    if (rank === current.modes.length - 1 && mayRepeat) [rank, mayRepeat] = [-1, false];
  }
  const pairs = current.pairs.toSorted((a, b) => a.measured - b.measured);
  return refit(withBestAccuracy(current, pairs, healthy), healthy) ?? current;
}

/** A stray mode that looks like one of the model's misleads the pairs above it, so the worst pairs are tried without. */
function withoutStrays(found: Calibration, healthy: HealthyModes): Calibration {
  if (found.pairs.length === healthy.modes.length || ACCURACIES.findIndex((own) => own === found.accuracy) < 2)
    return found;
  const trials = found.pairs
    .slice(1)
    .sort((a, b) => mac(a.mode, healthy.modes[a.measured]) - mac(b.mode, healthy.modes[b.measured]))
    .slice(0, MOST_STRAYS)
    .flatMap(({ measured: stray }) => {
      const pairs = found.pairs.filter(({ measured }) => measured < stray);
      const start = refit({ ...found, pairs, accuracy: ACCURACIES[2] }, healthy);
      return start ? pairUpwards(start, healthy, [stray]) : [];
    });
  return best([found, ...trials])!;
}

function withBestAccuracy(from: Calibration, pairs: Calibration['pairs'], healthy: HealthyModes): Calibration {
  // One more mode seldom makes a model much more accurate.
  const finest = pairs.length > from.pairs.length ? ACCURACIES.findIndex((own) => own === from.accuracy) - 1 : 0;
  return best(ACCURACIES.slice(Math.max(0, finest)).map((accuracy) => rated({ ...from, pairs, accuracy }, healthy)))!;
}

type Trial = Pick<Calibration, 'model' | 'amounts' | 'pairs' | 'accuracy'>;
type Fitted = Omit<Calibration, 'criterion'>;

function refit(trial: Trial, healthy: HealthyModes): Calibration | undefined {
  const { centre, directions } = trial.model;
  const evaluate = (amounts: Float64Array, near?: Fitted): (Fitted & Linearisation) | undefined => {
    const point = moved(centre, directions, amounts);
    const modes = predictModes(trial.model, point);
    if (modes.length === 0) return undefined;
    const pairs = (near ?? trial).pairs.map(({ measured, mode }) => ({ measured, mode: follow(mode, modes) }));
    if (new Set(pairs.map(({ mode }) => mode.rank)).size < pairs.length) return undefined;
    const fitted = { ...trial, point, amounts, modes, pairs };
    return { ...fitted, ...linearise(fitted, healthy) };
  };
  const found = mostProbable(trial.amounts, evaluate, (step) => lengthOf(centre, directions, step), MOST_ITERATIONS);
  return found && rated(found.at, healthy);
}

function linearise(
  { model, pairs, accuracy }: Trial,
  healthy: Pick<HealthyModes, 'modes'>,
): Linearisation & { logDeterminant: number } {
  const rows = pairs.map(({ measured, mode }) => rowsOf(widened(healthy.modes[measured], ...accuracy), mode));
  const residual = stack(rows.map((own) => own.residual));
  const addEntry = (column: Float64Array, entry: number, weight: number): void =>
    rows.forEach((own, m) => own.addTo(column, m * own.residual.length, pairs[m].mode.sensitivity(entry), weight));
  return {
    residual,
    jacobian: () => columnsAlong(model.directions, residual.length, addEntry),
    logDeterminant: sum(rows.map(({ logDeterminant }) => logDeterminant)),
  };
}

/** Equation (6), at the best fit that a linear step from here would reach. */
function rated(fitted: Fitted, healthy: HealthyModes): Calibration {
  const { amounts, pairs, modes, model } = fitted;
  const linear = linearise(fitted, healthy);
  const jacobian = linear.jacobian();
  const factor = posteriorFactor(jacobian);
  const gained = factor.forward(amounts.map((amount, k) => inner(jacobian[k], linear.residual) - amount));
  const cost = inner(linear.residual, linear.residual) + inner(amounts, amounts) - inner(gained, gained);

  // A mode that the model lacks could lie anywhere, with any shape. The more it moves, the less likely that is.
  const size = model.outputs.length;
  const logSphere = (size / 2) * Math.log(Math.PI) - jStat.gammaln(size / 2);
  const asUnmodelled = (measured: number): number =>
    2 *
    (Math.log(PAIRING.logRange) +
      logSphere -
      Math.log(PAIRING.unmodelledChance) * healthy.shares[measured] +
      Math.log(PAIRING.weakModeOdds));
  const top = Math.max(
    ...healthy.modes.map(({ logValue }, i) => (healthy.shares[i] > PAIRING.leastShare ? logValue : -Infinity)),
  );
  const unseen = modes.filter(({ logValue, rank }) => logValue < top && pairs.every(({ mode }) => mode.rank !== rank));
  const ofPairing =
    sum(pairs.map(({ measured }) => size * Math.log(2 * Math.PI) - asUnmodelled(measured))) -
    2 * Math.log(PAIRING.unseenChance) * unseen.length -
    (model.form?.twists && !seesTwist(model.structure) ? 2 * Math.log(PAIRING.twistChance) : 0);
  return { ...fitted, criterion: cost + factor.logDeterminant + linear.logDeterminant + ofPairing };
}

/** Of one entry of the calibrated point. */
export function stdOf(calibration: Calibration, healthy: Pick<HealthyModes, 'modes'>, entry: number): number {
  const weights = calibration.model.directions.map((direction) => direction.find(([own]) => own === entry)?.[1] ?? 0);
  return Math.hypot(...posteriorFactor(linearise(calibration, healthy).jacobian()).forward(Float64Array.from(weights)));
}

/** Equation (7): the share of a change that the model may put in the wrong place. */
export function modelErrorOf({ pairs }: Calibration, healthy: HealthyModes): number {
  const misses = pairs.map(({ measured, mode }) => {
    const own = healthy.modes[measured];
    const ofShape = Math.max(0, 1 - mac(own, mode) - inner(own.shapeStd, own.shapeStd));
    return ofShape + (MODEL_ERROR.ofFrequency * (own.logValue - mode.logValue)) ** 2;
  });
  return Math.sqrt(MODEL_ERROR.least ** 2 + mean(misses));
}
