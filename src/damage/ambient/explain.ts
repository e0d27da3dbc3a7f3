import { inner } from '../../numerics/dense/products.js';
import type { SensorFault } from '../result.js';
import { fitModes, misfitOf, successor, type Fit, type Problem } from './fit.js';
import { solveModes } from '../../updating/model-modes.js';
import { scaleTo } from './sightings.js';

export interface Explained {
  fit?: Fit;
  faults: SensorFault[];
}

type Fitter = (problem: Problem) => Fit | undefined;

const CHANCE_MISFIT = 2;
/** The χ² that leaving out one figure must save, and what leaving out anything must save besides. */
const PRICE_OF_FIGURE = 4;
const PRICE_OF_EXCUSE = 12;
const FEWEST_OTHERS = 2;
const MOST_EXCUSES = 2;
const MOST_MASSES = 30;
const RESCALED_BEYOND = 0.08;
/** A sensor follows the structure if its gain leaves less than this share of its motion unexplained. */
const LOOSE_BEYOND = 0.25;
const DEAD_BELOW = 0.1;

/** Fits the modes. Where they fit badly, it tries whether one sensor or one mode is to blame, and leaves that out. */
export function explain(problem: Problem, fitter: Fitter, excuses = MOST_EXCUSES): Explained {
  const { seen, templates, used } = problem;
  const plain = fitter(problem);
  const mostPairs = Math.min(seen.length, templates.length);
  const isGood = plain?.matches.length === mostPairs && misfitOf(plain) < CHANCE_MISFIT;
  if (isGood || excuses === 0) return { fit: plain, faults: [] };

  const withoutSensor = (used.length > FEWEST_OTHERS ? used : []).flatMap((s) => {
    const fit = fitter({ ...problem, used: used.filter((other) => other !== s) });
    const fault = fit && faultOf(fit, s);
    return fault ? [{ fit, faults: [fault] }] : [];
  });
  const withoutMode = (plain && plain.matches.length > FEWEST_OTHERS + 1 ? plain.matches : []).flatMap((match) => {
    const fit = fitter({ ...problem, seen: seen.filter((_, i) => i !== match.seen) });
    return fit ? [{ fit, faults: [] }] : [];
  });
  const others = [...withoutSensor, ...withoutMode];
  // Where no explanation fits well, the errors are larger than stated, and so is what chance can save.
  const unit = Math.max(1, Math.min(...others.map(({ fit }) => misfitOf(fit)), plain ? misfitOf(plain) : Infinity));
  const cost = (fit?: Fit): number => costOf(fit, unit);
  const best = others.sort((a, b) => cost(a.fit) - cost(b.fit)).at(0);
  if (!best || (plain && cost(best.fit) + PRICE_OF_EXCUSE > cost(plain))) return { fit: plain, faults: [] };
  const further = explain(best.fit.problem, fitter, excuses - 1);
  return { fit: further.fit, faults: [...best.faults, ...further.faults] };
}

/**
 * Tries whether a change of one mass explains what stiffness alone does not. It then replaces any excuse but a sensor
 * without which all fits well.
 */
export function explainByMass(problem: Problem, found: Explained): Explained {
  const { model, start, templates } = problem;
  const { fit, faults } = found;
  if (!fit || (misfitOf(fit) < CHANCE_MISFIT && (fit.problem === problem || faults.length > 0))) return found;
  const masses = model.structure.parameters.filter(({ kind, known }) => kind === 'mass' && !known);
  const rivals = (masses.length <= MOST_MASSES ? masses : []).flatMap((mass) => {
    const wider = { ...model, springs: [...model.springs, mass] };
    const modes = solveModes(wider, [...start, 0]);
    const moved = templates.map(({ mode, offset }) => ({ mode: successor(mode, modes), offset }));
    return fitModes({ ...problem, model: wider, start: [...start, 0], templates: moved }) ?? [];
  });
  const best = rivals.sort((a, b) => costOf(a) - costOf(b)).at(0);
  const isBetter = best && misfitOf(best) < CHANCE_MISFIT && costOf(best) + PRICE_OF_EXCUSE < costOf(fit);
  return isBetter ? { fit: best, faults: [] } : found;
}

function costOf(fit: Fit | undefined, unit = 1): number {
  return fit ? fit.chiSquare / unit - PRICE_OF_FIGURE * fit.dataCount : 0;
}

/** What is wrong with an output that the fit left out, by how it reads the modes that the others show. */
function faultOf({ problem: { model, seen, used }, matches, predicted }: Fit, output: number): SensorFault | undefined {
  const entries = matches.map((match) => {
    const [{ shape, shapeStd }, expected] = [seen[match.seen], predicted[match.expected].shape];
    const size = Math.hypot(...used.map((s) => shape[s]));
    const due = scaleTo(shape, expected, used) * expected[output];
    return { read: shape[output] / size, due: due / size, std: shapeStd[output] / size };
  });
  const [read, due, stds] = (['read', 'due', 'std'] as const).map((key) => entries.map((entry) => entry[key]));
  const gain = inner(read, due) / inner(due, due);
  const unexplained = 1 - (gain * inner(read, due) + inner(stds, stds)) / inner(read, read);
  const { channel } = model.outputs[output];
  const found = (fault: SensorFault['fault'], detail: string): SensorFault => {
    return { channel, fault, detail: `Channel "${channel}" ${detail}.` };
  };
  if (Math.abs(gain) < DEAD_BELOW || unexplained > LOOSE_BEYOND)
    return found('loose', 'is dead or loose: it does not follow the structure');
  if (gain < 0) return found('reversed', 'is reversed: it reads the modes with the opposite sign');
  if (!(Math.abs(gain - 1) > RESCALED_BEYOND)) return undefined;
  return found('rescaled', `is rescaled: it reads ${gain.toFixed(2)} times what the other channels imply`);
}
