import { MatrixTooLargeError } from '../../src/numerics/skyline.js';
import { scheduledConditions } from '../conditions.js';
import { Equations, HEALTHY } from '../model/equations.js';
import { modalSystem, type ModalSystem, type Terminals } from '../model/modal-system.js';
import { Model } from '../model/model.js';
import { vectorOf } from '../model/sparse-algebra.js';
import { Statics } from '../model/statics.js';
import { Reanalysis } from '../reanalysis/reanalysis.js';
import { partitionOf } from '../reanalysis/substructures.js';
import type { Scenario } from '../scenario-schema.js';
import { USABLE_SHARE } from '../excitation/waveforms.js';
import { truncateSystem, UndampedError, type Shrunk } from './balanced.js';
import { craigBamptonShapes } from './craig-bampton.js';
import { prepareErrorCheck } from './error-check.js';
import { limitShapes, lowestModes, modesBelow, TooManyShapesError } from './normal-modes.js';
import { finish, loadsOf, ReducedModel, type Groundwork } from './reduced-model.js';
import { ritzVectors } from './ritz.js';
import type { ReductionSettings } from './schema.js';

/** Up to here, stepping every coordinate is quick. */
const LARGEST_WHOLE = 120;
/** The first try keeps modes up to this multiple of the band's top, and each further try so many times more. */
const FIRST_MARGIN = 1.5;
const WIDENING = 1.6;
const TRIES = 5;

export interface ReductionReport {
  method: Exclude<ReductionSettings['method'], 'auto'>;
  dofs: number;
  /** The number of states that are stepped: two per mode. */
  states: number;
  upToHz: number;
  /** The rms error at the worst sensor against the full model, healthy or after all scheduled damage. */
  error: number;
  /** The healthy structure's undamped frequencies in the band. Ritz vectors leave out those that are not excited. */
  frequenciesHz: number[];
}

export interface Reduction {
  model: Model;
  /** Whether a live change calls for more shapes. */
  isRefinable: boolean;
  shrink: (system: ModalSystem) => Shrunk;
  report: ReductionReport;
}

/** What a reduced model must get right. */
export interface Purpose {
  terminals: Terminals;
  /** The drives that are used. */
  active: readonly number[];
}

const unshrunk = (space: ModalSystem): Shrunk => ({ space, expand: (state) => state, restrict: (state) => state });

/** The smallest model of the chosen kind that meets the scenario's tolerance. */
export function reduce(scenario: Scenario, purpose: Purpose): Reduction {
  try {
    return reduceUnexplained(scenario, purpose);
  } catch (error) {
    const refuse = (remedy: string): Error =>
      scenario.origin.errorAt(['reduction'], `${(error as Error).message}. ${remedy}`);
    if (error instanceof UndampedError) throw refuse('Add damping and supports, or choose another method.');
    if (error instanceof MatrixTooLargeError) throw refuse('Use a coarser mesh.');
    if (error instanceof TooManyShapesError)
      throw refuse('Lower rateHz or reduction.upToHz, or choose another method.');
    throw error;
  }
}

function reduceUnexplained(scenario: Scenario, { terminals, active }: Purpose): Reduction {
  const { structure, reduction: settings, rateHz, origin } = scenario;
  const equations = new Equations(structure);
  const statics = new Statics(equations);
  const baseShapes = statics.baseShapes();
  const isSmall = statics.size <= LARGEST_WHOLE && settings.modes === undefined;
  const method = settings.method === 'auto' ? (isSmall ? 'full' : 'modes') : settings.method;
  const upToHz = Math.min(settings.upToHz ?? Infinity, USABLE_SHARE * rateHz);
  const topOmega = 2 * Math.PI * upToHz;
  const reportOf = (model: Model, states: number, error: number): ReductionReport => {
    const { omegas } = modalSystem(model, HEALTHY, terminals);
    const frequenciesHz = omegas.filter((omega) => omega <= topOmega).map((omega) => omega / (2 * Math.PI));
    return { method, dofs: statics.size, states, upToHz, error, frequenciesHz };
  };
  if (method === 'full') {
    limitShapes(statics.size);
    const unitShapes = structure.dofs.map((_, coordinate) => vectorOf([{ coordinate, weight: 1 }], statics.size));
    const model = new Model(equations, baseShapes, unitShapes);
    const report = reportOf(model, 2 * statics.size, 0);
    return { model, isRefinable: false, shrink: unshrunk, report };
  }

  const reanalysis = new Reanalysis(statics, settings.reanalysis, settings.parts);
  const scheduled = scheduledConditions(scenario);
  const judged = [HEALTHY, ...scheduled.slice(-1)];
  const isFixed = settings.modes !== undefined;
  const checks: ReturnType<typeof prepareErrorCheck>[] = [];
  for (let attempt = 0; ; attempt++) {
    const effort = WIDENING ** attempt;
    const cutoffOmega = FIRST_MARGIN * effort * topOmega;
    const shapeTolerance = (0.2 * settings.tolerance) / effort ** 2;
    const groundwork = { statics, reanalysis, baseShapes, terminals, cutoffOmega, shapeTolerance };
    const healthy = healthyModel(groundwork, { ...settings, method }, active);
    const model = isFixed ? healthy : finish(healthy.refinedFor(scheduled));
    limitShapes(model.shapes.length);
    const shrink = (system: ModalSystem): Shrunk => {
      if (method !== 'balanced') return unshrunk(system);
      const inBand = system.omegas.filter((omega) => omega <= cutoffOmega).length;
      return truncateSystem(system, 2 * inBand, settings.tolerance / effort ** 4);
    };
    const outcomes = judged.map((condition, i) => {
      const system = modalSystem(model, condition, terminals);
      const { space } = shrink(system);
      checks[i] ??= prepareErrorCheck(equations, condition, { terminals, active, topOmega }, system);
      return { error: checks[i](space), states: space.b.rows };
    });
    const error = Math.max(...outcomes.map((outcome) => outcome.error));
    if (error <= settings.tolerance || isFixed) {
      return { model, isRefinable: !isFixed, shrink, report: reportOf(model, outcomes[0].states, error) };
    }
    if (attempt + 1 === TRIES) {
      const miss = `the reduced model is still ${(100 * error).toPrecision(2)}% from the full one`;
      throw origin.errorAt(['reduction'], `${miss}. Raise reduction.tolerance, or choose another method.`);
    }
  }
}

function healthyModel(groundwork: Groundwork, settings: ReductionSettings, active: readonly number[]): ReducedModel {
  const { statics, terminals, cutoffOmega } = groundwork;
  const { equations, size } = statics;
  if (settings.modes !== undefined) return ReducedModel.spanning(groundwork, lowestModes(settings.modes, statics), []);
  // By reciprocity, the static shapes of either the loads or the sensors make every static reading exact.
  const loads =
    active.length <= terminals.sensors.length
      ? loadsOf(groundwork, active)
      : terminals.sensors.map(({ reads }) => vectorOf(reads, size));
  const shapes = (): Float64Array[] => {
    if (settings.method === 'ritz') {
      return ritzVectors(statics, loads, { energyTolerance: settings.tolerance, reachOmega: 1.5 * cutoffOmega });
    }
    if (settings.method !== 'craig-bampton')
      return modesBelow(cutoffOmega, statics, equations.stiffness, equations.mass);
    const partition = partitionOf(equations.stiffness, size, settings.parts);
    const cutoffs = partition.interiors.map(() => 1.5 * cutoffOmega);
    return [...statics.known, ...craigBamptonShapes({ ...statics, mass: equations.mass }, partition, cutoffs)];
  };
  return ReducedModel.spanning(groundwork, shapes(), loads);
}
