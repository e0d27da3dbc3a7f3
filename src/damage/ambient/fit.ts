// Sensitivity-based model updating (Mottershead, Link and Friswell, 2011): Gauss-Newton steps on the logarithms of
// the stiffnesses, with each mode weighted by its uncertainty. Each shape's scale and each sensor's gain are free too.
import { Cholesky } from '../../numerics/cholesky.js';
import { inner } from '../../numerics/dense/products.js';
import { mean, sum } from '../../numerics/statistics.js';
import { solveModes, type ModalModel, type ModelMode } from '../../updating/model-modes.js';
import { matchModes, scaleTo, type Likeness, type Match, type Sighting } from './sightings.js';

/** A mode of the model, with what the real one was found to have beyond it, and how well that is known. */
export interface Template {
  mode: ModelMode;
  offset: Sighting;
}

export interface Problem {
  model: ModalModel;
  start: readonly number[];
  /** How far the logarithm of one stiffness may be expected to move from `start`, apart from the others. */
  priorStd: number;
  /** With their modes at `start`. */
  templates: readonly Template[];
  seen: readonly Sighting[];
  /** Modes that the structure is known to have and the model lacks. What looks like one of them is left out. */
  decoys: readonly Likeness[];
  /** Indices of the outputs that count. */
  used: readonly number[];
  /** How far ln ω² may be from the template's, where that differs from the usual limit. */
  widestShift?: number;
}

export interface Fit {
  problem: Problem;
  logFactors: number[];
  logStds: number[];
  /** The same without the error that all stiffnesses share. */
  ownStds: number[];
  /** For each template, at `logFactors`. */
  modes: ModelMode[];
  predicted: Likeness[];
  matches: Match[];
  chiSquare: number;
  /** How many figures were fitted, and how many more than it takes to fix the stiffnesses. */
  dataCount: number;
  redundancy: number;
}

/** Sensors drift by about this share. */
const GAIN_STD = 0.02;
const FREE = 1e3;
const LONGEST_STEP = 0.5;
const SETTLED_STEP = 1e-3;
const MOST_STEPS = 12;
const MOST_ROUNDS = 8;

/**
 * Pairs the modes and fits them by turns, since a mode that a change has bent out of shape is known again once the
 * others have brought the model nearer.
 * @param firstPairs How many of the lowest pairs the first round takes. Each further round takes twice as many.
 */
export function fitModes(problem: Problem, firstPairs = Infinity): Fit | undefined {
  const { start, templates, seen, decoys, used, widestShift } = problem;
  let at: Position = { logFactors: [...start], modes: templates.map(({ mode }) => mode) };
  let fit: Fit | undefined;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const shift = mean(at.logFactors) - mean(start);
    const expected = [...predict(problem, at), ...decoys.map((own) => ({ ...own, logValue: own.logValue + shift }))];
    const matches = matchModes(seen, expected, used, widestShift)
      .filter((match) => match.expected < templates.length)
      .slice(0, firstPairs * 2 ** round);
    if (matches.length === 0) break;
    if (fit && describe(matches) === describe(fit.matches)) return { ...fit, matches };
    at = fit = fitMatches(problem, matches, at);
  }
  return fit;
}

/** χ² for each degree of freedom; near 1 where the modes differ from the fit by no more than their uncertainty. */
export function misfitOf({ chiSquare, redundancy }: Fit): number {
  return chiSquare / Math.max(1, redundancy);
}

type Position = Pick<Fit, 'logFactors' | 'modes'>;

function describe(matches: readonly Match[]): string {
  return matches.map(({ seen, expected }) => `${seen}:${expected}`).join();
}

function predict({ templates }: Problem, { modes }: Position): Likeness[] {
  return templates.map(({ offset }, r) => ({
    logValue: modes[r].logValue + offset.logValue,
    shape: modes[r].shape.map((entry, s) => entry + offset.shape[s]),
  }));
}

/** The unknowns are each spring's own change, the change common to all, the gains, and each shape's scale. */
function fitMatches(problem: Problem, matches: Match[], from: Position): Fit {
  const { model, start, priorStd, used } = problem;
  const springs = start.length;
  const priors = [...start.map(() => priorStd), FREE, ...used.map(() => GAIN_STD), ...matches.map(() => FREE)];
  let at = from;
  for (let steps = 1; ; steps++) {
    const rows = matches.flatMap((match, m) => equationsOf(problem, at, match, m, priors.length));
    const solver = new Cholesky(normalMatrix(rows, priors), priors.length);
    const solution = solver.solve(priors.map((_, a) => sum(rows.map(({ slopes, target }) => slopes[a] * target))));
    const step = start.map((own, j) => own + solution[j] + solution[springs] - at.logFactors[j]);
    const longest = Math.max(...step.map(Math.abs));
    const logFactors = at.logFactors.map((own, j) => own + step[j] * Math.min(1, LONGEST_STEP / longest));
    const modes = solveModes(model, logFactors);
    if (modes.length > 0) at = { logFactors, modes: at.modes.map((mode) => successor(mode, modes)) };
    if (longest > SETTLED_STEP && steps < MOST_STEPS && modes.length > 0) continue;

    const varianceOf = (weight: (unknown: number) => number): number => {
      const whitened = solver.forward(Float64Array.from(priors, (_, a) => weight(a)));
      return inner(whitened, whitened);
    };
    const variance = (...unknowns: number[]): number => varianceOf((a) => Number(unknowns.includes(a)));
    const gainCosts = used.map((_, u) => (solution[springs + 1 + u] / GAIN_STD) ** 2);
    const settled = sum(start.map((_, j) => 1 - variance(j) / priorStd ** 2)) + 1;
    const dataCount = matches.length * used.length;
    return {
      problem,
      ...at,
      logStds: start.map((_, j) => Math.hypot(Math.sqrt(variance(j, springs)), step[j])),
      ownStds: start.map((_, j) => Math.sqrt(varianceOf((a) => Number(a === j) - Number(a < springs) / springs))),
      predicted: predict(problem, at),
      matches,
      chiSquare: sum(rows.map(({ slopes, target }) => (target - inner(slopes, solution)) ** 2)) + sum(gainCosts),
      dataCount,
      redundancy: dataCount - settled,
    };
  }
}

/** slopes · unknowns = target, with an error of variance 1. */
interface Equation {
  slopes: Float64Array;
  target: number;
}

function equationsOf(problem: Problem, at: Position, match: Match, index: number, size: number): Equation[] {
  const { start, templates, used } = problem;
  const [seen, { offset }] = [problem.seen[match.seen], templates[match.expected]];
  const predicted = predict(problem, at)[match.expected];
  const slopes = at.modes[match.expected].springSensitivities();
  const moved = at.logFactors.map((own, j) => own - start[j]);
  const equation = (bySpring: number[], miss: number, std: number, others: [number, number][] = []): Equation => {
    const row = new Float64Array(size);
    row.set([...bySpring, sum(bySpring)]);
    for (const [unknown, slope] of others) row[start.length + 1 + unknown] = slope;
    return { slopes: row.map((slope) => slope / std), target: (miss + inner(bySpring, moved)) / std };
  };
  const scale = scaleTo(seen.shape, predicted.shape, used);
  const ofShape = used.map((s, u) =>
    equation(
      slopes.map(({ shape }) => scale * shape[s]),
      seen.shape[s] - scale * predicted.shape[s],
      Math.hypot(seen.shapeStd[s], scale * offset.shapeStd[s]),
      [u, used.length + index].map((unknown) => [unknown, scale * predicted.shape[s]]),
    ),
  );
  const byValue = slopes.map(({ logValue }) => logValue);
  return [equation(byValue, seen.logValue - predicted.logValue, Math.hypot(seen.logStd, offset.logStd)), ...ofShape];
}

function normalMatrix(rows: readonly Equation[], priorStds: readonly number[]): Float64Array {
  const size = priorStds.length;
  const matrix = new Float64Array(size * size);
  priorStds.forEach((std, a) => (matrix[a * size + a] = 1 / std ** 2));
  for (const { slopes } of rows)
    for (let a = 0; a < size; a++) for (let b = 0; b <= a; b++) matrix[a * size + b] += slopes[a] * slopes[b];
  return matrix;
}

/** The mode that `earlier` has become, with the same sign. */
export function successor(earlier: ModelMode, modes: readonly ModelMode[]): ModelMode {
  const overlaps = modes.map(({ vector }) => inner(vector, earlier.inertia));
  const best = overlaps.reduce((most, overlap, r) => (Math.abs(overlap) > Math.abs(overlaps[most]) ? r : most), 0);
  const mode = modes[best];
  if (overlaps[best] > 0) return mode;
  const flip = (entry: number): number => -entry;
  return {
    logValue: mode.logValue,
    vector: mode.vector.map(flip),
    inertia: mode.inertia.map(flip),
    shape: mode.shape.map(flip),
    sensitivity: mode.sensitivity,
    springSensitivities: () =>
      mode.springSensitivities().map(({ logValue, shape }) => ({ logValue, shape: shape.map(flip) })),
  };
}
