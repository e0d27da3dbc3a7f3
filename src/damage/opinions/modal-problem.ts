import { Cholesky } from '../../numerics/cholesky.js';
import { inner } from '../../numerics/dense/products.js';
import { sum } from '../../numerics/statistics.js';
import { describeChange } from '../comparison.js';
import { ALIKE_COSINE, SEEN_SIGMAS } from '../../updating/constants.js';
import { NoAnswer, type CalibratedModel, type Estimate, type Evidence, type ModePair } from './opinion.js';
import { gramOf, stack, unitColumns } from '../../numerics/least-squares.js';
import { linearModel, type LinearModel } from '../../updating/linear-model.js';

/** A mode that a fit is to reproduce, as the outputs read it. */
export interface TargetMode {
  eigenvalue: number;
  shape: readonly number[];
}

/** A fit of stiffnesses to the current modes, with the members that the sensors can see as its unknowns. */
export interface ModalProblem {
  model: LinearModel;
  /** Each with the healthy mode of the model that it came from. */
  modes: (TargetMode & { healthy: { eigenvalue: number; vector: Float64Array } })[];
  /** Names one severity per unknown, and adds the members that have none. */
  describe(severities: readonly number[]): Estimate[];
}

const MOST_MODES = 8;

/** Reruns keep the unknowns of the first run, which is the one on the measured modes. */
const screenings = new WeakMap<CalibratedModel, Omit<ModalProblem, 'modes'>>();

/** The measured change is laid on the model's own modes, so that what the model misses of both states drops out. */
export function modalProblem(evidence: Evidence): ModalProblem {
  const calibrated = evidence.model();
  const pairs = evidence.pairs().slice(0, MOST_MODES);
  const screened = screenings.get(calibrated) ?? screen(calibrated, pairs);
  screenings.set(calibrated, screened);
  const modes = pairs.map(({ healthy, current, modelMode }) => {
    const { logValue, vector } = calibrated.modes[modelMode];
    return {
      eigenvalue: (Math.exp(logValue) * current.eigenvalue) / healthy.eigenvalue,
      shape: screened.model.readers.map((reader, s) => inner(reader, vector) + current.shape[s] - healthy.shape[s]),
      healthy: { eigenvalue: Math.exp(logValue), vector },
    };
  });
  return { ...screened, modes };
}

function screen(calibrated: CalibratedModel, pairs: readonly ModePair[]): Omit<ModalProblem, 'modes'> {
  const { structure, springs, values } = calibrated;
  const jacobian = jacobianOf(calibrated, pairs);
  const sizes = jacobian.map((column) => Math.sqrt(inner(column, column)));
  const groups: number[][] = [];
  for (const j of [...springs.keys()].filter((own) => sizes[own] > SEEN_SIGMAS)) {
    const isAlike = (k: number): boolean => inner(jacobian[j], jacobian[k]) > ALIKE_COSINE * sizes[j] * sizes[k];
    const group = groups.find((own) => own.every(isAlike));
    if (group) group.push(j);
    else groups.push([j]);
  }
  if (groups.length === 0) throw new NoAnswer('quiet', 'The modes are too uncertain to show any member.');
  const stds = leastStds(groups.map((group) => jacobian[0].map((_, i) => sum(group.map((j) => jacobian[j][i])))));
  const springsOf = (group: readonly number[]): typeof springs => group.map((j) => springs[j]);

  const describe = (severities: readonly number[]): Estimate[] =>
    springs.flatMap((spring, j): Estimate[] => {
      const alone = describeChange(structure, [spring]);
      const g = groups.findIndex((group) => group.includes(j));
      if (g < 0) return [{ ...alone, reason: 'the sensors and these modes do not show it' }];
      const whole = { ...describeChange(structure, springsOf(groups[g])), severity: severities[g], std: stds[g] };
      if (groups[g].length === 1) return [whole];
      const part = { ...alone, group: whole.name, reason: `the sensors cannot tell it from the rest of ${whole.name}` };
      if (groups[g][0] !== j) return [part];
      const shares = groups[g].map((k) => sizes[k]);
      const includes = springsOf(groups[g]).map(({ name }) => name);
      return [{ ...whole, includes, dilution: Math.min(...shares) / sum(shares) }, part];
    });
  return { model: linearModel(calibrated, values, groups.map(springsOf)), describe };
}

/** For each spring, how the modes move with it, in standard deviations. A change of a shape's scale shows nothing. */
function jacobianOf(model: CalibratedModel, pairs: readonly ModePair[]): Float64Array[] {
  const byMode = pairs.map(({ healthy, current, modelMode }) => {
    const mode = model.modes[modelMode];
    const stds = healthy.shapeStd.map((std, s) => Math.hypot(std, current.shapeStd[s]));
    const shape = model.readers.map((reader, s) => inner(reader, mode.vector) / stds[s]);
    return mode.springSensitivities().map((sensitivity) => {
      const moved = sensitivity.shape.map((entry, s) => entry / stds[s]);
      const along = inner(moved, shape) / inner(shape, shape);
      const ofValue = sensitivity.logValue / Math.hypot(healthy.logStd, current.logStd);
      return [ofValue, ...moved.map((entry, s) => entry - along * shape[s])];
    });
  });
  return model.springs.map((_, j) => stack(byMode.map((sensitivities) => sensitivities[j])));
}

/** The Cramér-Rao bound. A fit that the data leave open can repeat well and still be wrong, which reruns do not show. */
function leastStds(jacobian: readonly Float64Array[]): number[] {
  const size = jacobian.length;
  const information = gramOf(jacobian).map((entry, i) => entry + Number(i % (size + 1) === 0));
  const solver = new Cholesky(information, size);
  return unitColumns(size).map((unit, j) => Math.sqrt(solver.solve(unit)[j]));
}
