import type { Samples } from '../../signal/samples.js';
import type { Structure } from '../../structure/structure.js';
import { MODEL_ERROR } from '../../updating/constants.js';
import type { ModalBaseline } from '../ambient/baseline.js';
import { describeRoughness } from '../ambient/describe.js';
import { learnModalBaseline } from '../ambient/learn.js';
import { modalMethod } from '../ambient/method.js';
import type { OnlineMethod } from '../method.js';
import { isFailure, type Failure } from '../result.js';
import type { FitSettings } from '../settings.js';
import { powerBaselineSchema, type PowerBaseline } from './baseline.js';
import { comparePower } from './compare.js';
import { residualCount } from '../../numerics/errors-in-variables/equations.js';
import { learnPowerBaseline, screenStretch } from './learn.js';
import { buildModel, type Model } from './model.js';
import { chooseScale } from './scale.js';

/** A fit's time grows with the square of the equations, and beyond this many it takes minutes. */
export const MOST_EQUATIONS = 300;

export const powerMethod: OnlineMethod = {
  name: 'power',
  lacks,
  screen: screenStretch,
  learn: (structure, records, settings) => learnWithModelError(structure, records, settings).power,
  compare: (structure, baseline, window) => comparePower(structure, powerBaselineSchema.parse(baseline), window),
};

/** Equations that fit only roughly are put to a second test: how well the same model has the baseline's modes. */
export function learnWithModelError(
  structure: Structure,
  records: readonly Samples[],
  settings: FitSettings,
): { power: PowerBaseline | Failure; modal?: ModalBaseline } {
  const power = learnPowerBaseline(structure, records, settings);
  if (isFailure(power) ? power.obstacle !== 'misfit' : power.modelError === 0) return { power };
  const described = structure.type === 'building' ? { ...structure, type: 'shear-building' } : structure;
  const learned = modalMethod.lacks(structure, settings) ? undefined : learnModalBaseline(described, records, settings);
  const modal = learned && !isFailure(learned) ? learned : undefined;
  if (isFailure(power)) return { power, modal };
  const modelError = modal?.modelError ?? MODEL_ERROR.rough;
  return {
    modal,
    power: { ...power, modelError, notes: [...power.notes, describeRoughness(structure.type, modelError)] },
  };
}

function lacks(structure: Structure, settings: FitSettings): string | undefined {
  const model = buildModel(structure, settings);
  if (residualCount(model.equations) < 1 || chooseScale(model).free.length === 0) {
    return 'it needs more sensors than there are unmeasured inputs. Name a channel for the base or each force, and for at least one floor or node.';
  }
  return checkSize(model);
}

export function checkSize({ equations }: Model): string | undefined {
  const count = equations.transientDegrees.length;
  if (count <= MOST_EQUATIONS) return undefined;
  return `it fits at most ${MOST_EQUATIONS} equations, and this model has ${count}. Use a coarser mesh, or isolate some nodes.`;
}
