import { mac } from '../../modal/shape.js';
import { inner } from '../../numerics/dense/products.js';
import { mean, median, sum } from '../../numerics/statistics.js';
import { fitChange, type ChangeProblem } from '../../updating/change-fit.js';
import { MODEL_ERROR } from '../../updating/constants.js';
import { inflated, widened, type MeasuredMode } from '../../updating/measured-mode.js';
import type { SensedMode } from '../../updating/model-modes.js';
import { commonShift, pairByMac } from '../../updating/pairing.js';
import type { Direction } from '../../updating/prediction.js';

/** A record's modes beside the baseline's, each with the error that its change has. */
export interface Matched {
  problem: ChangeProblem;
  /** For each of the problem's modes, its place among the record's. */
  places: (number | undefined)[];
  /** χ² for each degree of freedom, when anything may have changed. */
  misfit: number;
  /** The rms change of ln ω² beyond what all modes share. */
  unevenness: number;
  /** The same problem for a model with this error. */
  withModelError(modelError: number): ChangeProblem;
}

export interface Matching {
  current: readonly MeasuredMode[];
  /** Healthy modes that the model lacks. What looks like one of them is left out. */
  unmodelled: readonly MeasuredMode[];
  /** For each of the problem's modes: by how much a healthy record may differ. */
  scatters: readonly (readonly [logStd: number, shapeStd: number])[];
  modelError: number;
}

const MOST_ROUNDS = 4;

/** Pairs and fits by turns, since a mode that a change has bent is known again once the others have moved the model.
 * @param directions All that may have changed. */
export function matchModes(
  healthy: ChangeProblem,
  matching: Matching,
  directions: readonly Direction[],
): Matched | undefined {
  const { current, unmodelled } = matching;
  const known = healthy.modes.map((own) => own.healthy);
  const shift = commonShift(
    current,
    [...known, ...unmodelled].sort((a, b) => a.logValue - b.logValue),
  );
  const shifted = (mode: SensedMode): SensedMode => ({ ...mode, logValue: mode.logValue + shift });
  let expected = known.map(shifted);
  let matched: Matched | undefined;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const pairs = pairByMac(current, [...expected, ...unmodelled.map(shifted)]);
    const places = known.map((_, m) => pairs.find((pair) => pair.expected === m)?.measured);
    if (places.every((place, m) => place === matched?.places[m])) break;
    const { problem, unevenness } = withErrors(healthy, matching, places);
    const fit = fitChange(problem, directions);
    if (!fit) break;
    // What no cause can explain is the error of the model or of a mode, and that mode then counts for less.
    const degrees = problem.model.outputs.length * fit.redundancy();
    const misfits = fit.chiSquares.map((chiSquare) => (chiSquare + 1) / (degrees + 1));
    const withModelError = (modelError: number): ChangeProblem => {
      const modes = withErrors(healthy, { ...matching, modelError }, places).problem.modes.map((own, m) => {
        return { ...own, current: own.current && inflated(own.current, Math.sqrt(Math.max(1, misfits[m]))) };
      });
      return { ...problem, modes };
    };
    const misfit = median(misfits.filter((_, m) => places[m] !== undefined));
    matched = { problem: withModelError(matching.modelError), withModelError, places, misfit, unevenness };
    expected = fit.predicted;
  }
  return matched;
}

/** The errors of both records, and the share of the change that the model may get wrong. */
function withErrors(
  problem: ChangeProblem,
  { current, scatters, modelError }: Matching,
  places: readonly (number | undefined)[],
): Pick<Matched, 'problem' | 'unevenness'> {
  const found = problem.modes.map(({ healthy }, m) => {
    const place = places[m];
    if (place === undefined) return undefined;
    // A sensor that is out of step makes a shape complex, and bends its real part by as much.
    const { complexity = 0, shapeStd: stated } = current[place];
    const usual = (healthy.complexity ?? complexity) ** 2 + inner(stated, stated);
    const own = widened(
      widened(current[place], ...scatters[m]),
      0,
      Math.sqrt(Math.max(0, complexity ** 2 - 2 * usual)),
    );
    const shapeStd = own.shapeStd.map((std, s) => Math.hypot(std, healthy.shapeStd[s]));
    const logStd = Math.hypot(own.logStd, healthy.logStd);
    const bend = Math.sqrt(Math.max(0, 1 - mac(own, healthy) - inner(shapeStd, shapeStd)) / shapeStd.length);
    return { mode: { ...own, logStd, shapeStd }, shift: own.logValue - healthy.logValue, bend };
  });
  const present = found.filter((own) => own !== undefined);
  const weights = present.map(({ mode }) => 1 / mode.logStd ** 2);
  const common =
    inner(
      weights,
      present.map(({ shift }) => shift),
    ) / sum(weights);
  const unevenness = Math.sqrt(
    mean(present.map(({ mode, shift }) => Math.max(0, (shift - common) ** 2 - (2 * mode.logStd) ** 2))),
  );
  // What a rough model leaves out takes no part in a change of all its members, which is then not quite even.
  const ofCommon = common * (modelError - MODEL_ERROR.least);
  const modes = problem.modes.map((own, m) => {
    const { mode, bend = 0 } = found[m] ?? {};
    const errors = [
      Math.hypot(modelError * unevenness, ofCommon),
      Math.hypot(modelError * bend, ofCommon / 4),
    ] as const;
    return { ...own, current: mode && widened(mode, ...errors) };
  });
  return { problem: { ...problem, modes }, unevenness };
}
