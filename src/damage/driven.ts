import { median } from '../numerics/statistics.js';
import type { Samples } from '../signal/samples.js';
import type { Structure } from '../structure/structure.js';
import { MODEL_ERROR, POWER } from '../updating/constants.js';
import type { ModalBaseline } from './ambient/baseline.js';
import { learnModalBaseline } from './ambient/learn.js';
import { modalMethod } from './ambient/method.js';
import type { Baseline, OnlineMethod } from './method.js';
import type { PowerBaseline } from './power/baseline.js';
import { learnPowerBaseline } from './power/learn.js';
import { learnWithModelError, powerMethod } from './power/method.js';
import { isFailure, type Failure } from './result.js';
import type { FitSettings } from './settings.js';

/** The default where the input is measured: the Power Method if its model earns that, and otherwise the modal fit. */
export const drivenMethod: OnlineMethod = {
  ...powerMethod,
  id: 'driven',
  learn,
  compare: (structure, baseline, window) =>
    (baseline.method === modalMethod.name ? modalMethod : powerMethod).compare(structure, baseline, window),
};

function learn(structure: Structure, records: readonly Samples[], settings: FitSettings): Baseline | Failure {
  if (structure.type !== 'building' || modalMethod.lacks(structure, settings) !== undefined) {
    const { power, modal } = learnWithModelError(structure, records, settings);
    return modal && (isFailure(power) || !hasEarnedIt(structure, power)) ? modal : power;
  }
  const modal = learnModalBaseline(structure, records, settings);
  if (isFailure(modal)) return powerMethod.learn(structure, records, settings);
  const power = isShearBuilding(modal) ? learnPowerBaseline(structure, records, settings) : undefined;
  if (!power || isFailure(power) || power.modelError !== 0) return modal;
  return { ...power, notes: [SHEAR_BUILDING, ...power.notes] };
}

const SHEAR_BUILDING = 'The building moves as a shear building, whose beams hardly bend. No rocking of its base shows.';

export function isShearBuilding({ form }: ModalBaseline): boolean {
  return !form || (form.beams === 'rigid' && !form.rocks && !form.twists);
}

function hasEarnedIt({ parameters }: Structure, { modelError = 0, references }: PowerBaseline): boolean {
  const springs = parameters.flatMap(({ name, kind }) => (kind === 'stiffness' ? (references[name] ?? []) : []));
  const scatter = median(
    springs.map(({ value, valueStd, scatterStd }) => Math.hypot(scatterStd, valueStd) / Math.abs(value)),
  );
  return modelError < MODEL_ERROR.rough && scatter < POWER.mostScatter;
}
