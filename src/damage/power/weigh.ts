import { Cholesky } from '../../numerics/cholesky.js';
import { apply } from '../../numerics/dense/products.js';
import { median } from '../../numerics/statistics.js';
import { CAUSES } from '../../updating/constants.js';
import { marginalise, type Evidence } from '../../updating/evidence.js';
import type { Direction } from '../../updating/prediction.js';
import { each, MOST_MASSES } from '../../updating/priors.js';
import { decadesOutside } from '../../change/measure.js';
import { listCauses, type Candidate, type Candidates } from '../causes/causes.js';
import { rankHypotheses, tiedWithBest, type Hypothesis } from '../causes/hypotheses.js';
import type { Reading } from '../reference.js';
import { freeSprings } from './adequacy.js';
import { modelErrorOf, type HealthyModel, type PowerBaseline } from './baseline.js';
import { healthyValue } from './changes.js';
import { errorOf, type Estimate } from './estimate.js';
import { estimable } from './model.js';
import { chooseScale } from './scale.js';
import { addUp } from '../../numerics/errors-in-variables/steps.js';
import { sweep } from '../../numerics/errors-in-variables/sweep.js';

/** The entries are the model's unknowns, each as a share of its healthy value. */
export interface Weighing {
  candidates: Candidates;
  evidence: Evidence;
  tied: Hypothesis[];
}

/** Information beyond this would drown the priors in rounding. */
const MOST_INFORMATION = 1e11;

/** The equations are linear in every cause, so one sweep at the fit weighs them all. */
export function weighCauses(
  { model, values }: HealthyModel,
  result: Estimate,
  baseline: PowerBaseline,
  readings: ReadonlyMap<string, Reading>,
): Weighing {
  const { unknowns, equations, settings } = model;
  const { free } = chooseScale(model);
  const springs = freeSprings(result);
  const masses = estimable(model, 'mass').filter((j) => !free.includes(j) && settings.reference === undefined);
  const named = (j: number): Candidate => ({ name: unknowns[j].name, entries: [j] });
  const amplitude = [...readings.values()].at(0)?.amplitude ?? NaN;
  const candidates: Candidates = {
    springs: springs.map(named),
    masses: masses.length > MOST_MASSES ? [] : masses.map(named),
    sensors: equations.measured.map(({ channel, gain, delay }) => ({
      name: channel,
      entries: [gain],
      others: each([delay], CAUSES.skew),
    })),
    scale: springs,
    decades: decadesOutside(amplitude, baseline.amplitudes),
  };

  const [healthy, units] = [values.slice(), result.fit.problem.priorStd.slice()];
  const background: Direction[] = [];
  const allow = (j: number, std: number, unit = Math.abs(healthy[j])): void => {
    units[j] = unit || units[j];
    background.push([[j, Math.hypot(std, CAUSES.leastScatter)]]);
  };
  for (const j of springs) {
    const reference = baseline.references[unknowns[j].name];
    const { value, std } = reference
      ? healthyValue(reference, amplitude, baseline)
      : { value: values[j], std: values[j] };
    healthy[j] = value;
    allow(j, Math.hypot(std, reference?.scatterStd ?? 0) / Math.abs(value));
  }
  for (const j of free.filter((own) => !springs.includes(own))) allow(j, CAUSES.freeUnknown, units[j]);
  // What a rough model misses pulls on the masses and the sensors even in a healthy window.
  const slack = modelErrorOf(baseline) > 0 ? CAUSES.gainDrift : 0;
  for (const { entries } of [...candidates.masses, ...candidates.sensors]) allow(entries[0], slack);
  for (const { delay } of equations.measured) allow(delay, slack, 1 / (2 * Math.PI * result.band[1]));
  const entries = background.map(([[entry]]) => entry);
  const evidence = marginalise(evidenceOf(result, entries, healthy, units), background);
  return { candidates, evidence, tied: tiedWithBest(rankHypotheses(evidence, listCauses(candidates))) };
}

function evidenceOf(
  result: Estimate,
  entries: readonly number[],
  healthy: Float64Array,
  units: Float64Array,
): Evidence {
  const { problem, values, segments } = result.fit;
  const all = [...new Set([...problem.free, ...entries])];
  const sums = segments.map((segment) => sweep({ ...problem, free: all }, segment, values, 'likelihood'));
  const [hessian, gradient] = [addUp(sums.map((own) => own.hessian)), addUp(sums.map((own) => own.gradient))];

  // The curvature is scaled to give the errors that the fit states, which allow for the model's own.
  const count = problem.free.length;
  const ofFree = Float64Array.from(
    { length: count ** 2 },
    (_, at) => hessian[Math.floor(at / count) * all.length + (at % count)],
  );
  const factor = new Cholesky(ofFree, count);
  const shares = freeSprings(result).map((j) => {
    const slot = all.indexOf(j);
    return factor.solve(new Float64Array(count).fill(1, slot, slot + 1))[slot] / errorOf(result, j) ** 2;
  });
  const largest = Math.max(...all.map((j, a) => hessian[a * (all.length + 1)] * units[j] ** 2));
  const weight = Math.min(2 / (1 + result.hiddenVariance), median(shares) || Infinity, MOST_INFORMATION / largest);

  const size = values.length;
  const information = { rows: size, columns: size, data: new Float64Array(size * size) };
  all.forEach((j, a) =>
    all.forEach(
      (k, b) => (information.data[j * size + k] = weight * hessian[a * all.length + b] * units[j] * units[k]),
    ),
  );
  const score = apply(
    information,
    values.map((value, j) => (all.includes(j) ? (value - healthy[j]) / units[j] : 0)),
  );
  all.forEach((j, a) => (score[j] -= weight * gradient[a] * units[j]));
  return { information, score };
}
