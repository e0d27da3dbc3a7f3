import { mean, sum } from '../../numerics/statistics.js';
import { explain, type Explained } from './explain.js';
import { fitModes, misfitOf, type Fit, type Problem, type Template } from './fit.js';
import { solveModes, type ModalModel } from '../../updating/model-modes.js';
import { macOf, type Sighting } from './sightings.js';

/** No description is truer than this, in ln ω² and in a shape whose largest entry is 1. */
const CLOSE = { logStd: 0.03, widestShift: undefined };
const MODEL_SHAPE_STD = 0.04;
/** A frame whose beams bend has the shapes of a shear building, but not its ratios of frequencies. */
const BY_SHAPE = { logStd: 0.5, widestShift: 1.5 };
const FEWEST_FOR_SHAPE = 4;
/** Such a frame's storeys still move its frequencies much as the model's do, so a missed frequency counts for less. */
const FREQUENCY_WEIGHT = 0.25;
/** With no healthy record to go by, a sensor is blamed only if the model fits this well without it. */
const SURE_MISFIT = 0.5;
/** How far a stiffness may be from the user's value, or from the others where there is none. */
const GIVEN_STD = 0.3;
const UNKNOWN_STD = 0.7;
const ANCHORS = 3;
const LEAST_ANCHOR_MAC = 0.7;
/** Torsion can look like sway to the sensors. A higher family of modes must pair this much better to be taken. */
const CLEARLY_BETTER = 0.7;

/** Finds the stiffnesses at which the model has the measured modes, and which of those it has at all. */
export function calibrate(model: ModalModel, seen: readonly Sighting[], used: readonly number[]): Explained {
  const start = model.springs.map(() => 0);
  const priorStd = hasValues(model) ? GIVEN_STD : UNKNOWN_STD;
  const templates = templatesAt(model, start, CLOSE.logStd);
  const problem = { model, start, priorStd, templates, seen, decoys: [], used };
  const explained = explain(problem, fromAnyScale);
  const isSure = explained.faults.length === 0 || misfitOf(explained.fit!) < SURE_MISFIT;
  return isSure ? explained : { fit: fromAnyScale(problem), faults: [] };
}

/**
 * The share of a change that the model may put in the wrong place: by how much it misses the baseline's modes and,
 * where the stiffnesses were not given, by how little those modes fix them.
 */
export function modelErrorOf({ problem, matches, predicted, ownStds, redundancy }: Fit): number {
  const { model, seen, used } = problem;
  const misses = matches.map((match) => {
    const [own, expected] = [seen[match.seen], predicted[match.expected]];
    const noise = sum(used.map((s) => own.shapeStd[s] ** 2)) / sum(used.map((s) => own.shape[s] ** 2));
    return (
      Math.max(0, 1 - macOf(own, expected, used) - noise) + (FREQUENCY_WEIGHT * (own.logValue - expected.logValue)) ** 2
    );
  });
  if (hasValues(model) || ownStds.length === 1) return Math.sqrt(mean(misses));
  // Frequencies alone are matched by many sets of stiffnesses, and nothing then tells which is the true one.
  if (used.length === 1 && redundancy < 1) return 1;
  return Math.sqrt(mean(misses) + mean(ownStds.map((std) => std ** 2)));
}

function hasValues({ springs }: ModalModel): boolean {
  return springs.every(({ value }) => value !== undefined);
}

function templatesAt(model: ModalModel, logFactors: readonly number[], logStd: number): Template[] {
  return solveModes(model, logFactors).map((mode) => {
    const largest = Math.max(...mode.shape.map(Math.abs));
    const [shape, shapeStd] = [0, MODEL_SHAPE_STD * largest].map((entry) => mode.shape.map(() => entry));
    return { mode, offset: { logValue: 0, logStd, shape, shapeStd } };
  });
}

/** Starts from each scale at which a low mode of the model meets a measured one of its shape. */
function fromAnyScale(problem: Problem): Fit | undefined {
  const { model, templates, seen, used } = problem;
  const scales = templates.slice(0, ANCHORS).flatMap(({ mode }) =>
    seen
      .filter((own) => macOf(own, mode, used) > LEAST_ANCHOR_MAC)
      .slice(0, ANCHORS)
      .map(({ logValue }) => logValue - mode.logValue),
  );
  const starts = [...(hasValues(model) ? [0] : []), ...scales].filter((scale, i, all) =>
    all.slice(0, i).every((other) => Math.abs(other - scale) > 0.1),
  );
  const worth = ({ matches }: Fit): number => sum(matches.map(({ cost }) => 1 - Math.sqrt(cost)));
  let best: Fit | undefined;
  for (const { logStd, widestShift } of used.length < FEWEST_FOR_SHAPE ? [CLOSE] : [CLOSE, BY_SHAPE]) {
    for (const scale of starts) {
      // No other start can then be clearly better.
      if (best && worth(best) + CLEARLY_BETTER >= Math.min(seen.length, templates.length)) return best;
      const start = model.springs.map(() => scale);
      const fit = fitModes({ ...problem, start, templates: templatesAt(model, start, logStd), widestShift }, 1);
      if (fit && (!best || worth(fit) > worth(best) + CLEARLY_BETTER)) best = fit;
    }
  }
  return best;
}
