import type { Identification, Mode } from '../../modal/mode.js';
import { inner } from '../../numerics/dense/products.js';
import { calibrate, modelErrorOf } from '../ambient/calibration.js';
import { explain, type Explained } from '../ambient/explain.js';
import { fitModes, type Fit } from '../ambient/fit.js';
import { buildModalModel, solveModes, type ModalModel } from '../../updating/model-modes.js';
import { scaleTo, type Sighting } from '../ambient/sightings.js';
import type { Structure } from '../../structure/structure.js';
import { NoAnswer, type CalibratedModel, type PartialMode } from './opinion.js';

type Seen = Sighting & Pick<Mode, 'dampingRatio'>;

export interface Calibration {
  model: CalibratedModel;
  fit: Fit;
  /** The healthy modes that the model has too, by rising frequency, and those that it lacks. */
  matched: { seen: Seen; modelMode: number }[];
  strays: Seen[];
}

export interface Pairing {
  fit: Fit;
  /** How many of the current modes were left out, as no stiffnesses fit them along with the rest. */
  misfits: number;
  pairs: { healthy: PartialMode; current: PartialMode; modelMode: number }[];
}

/** No two records of one structure agree better than this: in ln ω², and in a shape whose largest entry is 1. */
const LEAST_STD = { log: 3.5e-4, shape: 1.4e-3 };
/** Stands in, for pairing and weighting only, where modes come without uncertainty. */
const UNSTATED_STD = { log: 4e-3, shape: 0.02 };
const CHANGE_PRIOR_STD = 1;

/** Tunes the stiffnesses to the healthy modes. */
export function calibrateModel(structure: Structure, healthy: Identification): Calibration {
  const modal = buildModalModel(structure);
  const seen = sightingsOf(modal, healthy, 'baseline');
  const fit = soundFit(
    calibrate(modal, seen, [...modal.outputs.keys()]),
    "None of the baseline's modes has a shape that the model allows. Check the channels' order and signs.",
  );
  const modes = solveModes(modal, fit.logFactors);
  const values = [...modal.nominal];
  modal.springs.forEach((spring, j) => (values[structure.parameters.indexOf(spring)] *= Math.exp(fit.logFactors[j])));
  const matched = fit.matches
    .map((match) => ({
      seen: fit.problem.seen[match.seen] as Seen,
      modelMode: modes.findIndex(({ logValue }) => logValue === fit.modes[match.expected].logValue),
    }))
    .sort((a, b) => a.modelMode - b.modelMode);
  return {
    model: { ...modal, logFactors: fit.logFactors, values, modes, error: modelErrorOf(fit) },
    fit,
    matched,
    strays: seen.filter((own) => matched.every((match) => match.seen !== own)),
  };
}

/** Finds each healthy mode again. The model follows the change, so that modes which crossed or bent are still known. */
export function pairModes({ model, matched, strays }: Calibration, current: Identification): Pairing {
  const used = [...model.outputs.keys()];
  const templates = matched.map(({ seen, modelMode }) => {
    const mode = model.modes[modelMode];
    const scale = scaleTo(mode.shape, seen.shape, used);
    const shape = used.map((s) => scale * seen.shape[s] - mode.shape[s]);
    const shapeStd = seen.shapeStd.map((std) => Math.abs(scale) * std);
    return { mode, offset: { ...seen, logValue: seen.logValue - mode.logValue, shape, shapeStd } };
  });
  const seen = sightingsOf(model, current, 'record');
  const problem = { model, start: model.logFactors, priorStd: CHANGE_PRIOR_STD, templates, seen, decoys: strays, used };
  const fit = soundFit(
    explain(problem, fitModes),
    "None of the record's modes is one of the baseline's. The structure may have changed greatly, or the channels are mixed up.",
  );
  const pairs = fit.matches.map((match) => ({
    healthy: asMotion(model, matched[match.expected].seen),
    current: asMotion(model, fit.problem.seen[match.seen] as Seen),
    modelMode: matched[match.expected].modelMode,
  }));
  return { fit, pairs, misfits: seen.length - fit.problem.seen.length };
}

function soundFit({ fit, faults }: Explained, otherwise: string): Fit {
  if (faults.length > 0) throw new NoAnswer('sensor', faults[0].detail);
  if (!fit) throw new NoAnswer('misfit', otherwise);
  return fit;
}

function sightingsOf({ outputs }: ModalModel, found: Identification, what: string): Seen[] {
  const { channels, excludedChannels, modes, reason = '' } = found;
  // A Universal File may lose a space in a name.
  const squeezed = channels.map((name) => name.replaceAll(' ', ''));
  const places = outputs.map(({ channel }) => {
    const place = channels.includes(channel)
      ? channels.indexOf(channel)
      : squeezed.indexOf(channel.replaceAll(' ', ''));
    if (place >= 0 && !excludedChannels.includes(channel)) return place;
    throw new NoAnswer('sensor', `The ${what}'s modes have nothing for channel "${channel}".`);
  });
  const seen = modes.map(({ frequencyHz, frequencyStdHz, dampingRatio, shape, shapeStd }): Seen => {
    const stds = shapeStd ?? shape.map(() => UNSTATED_STD.shape);
    // The entry that was set to 1 states no error, and is given the usual one.
    const usual = Math.sqrt(inner(stds, stds) / Math.max(1, stds.length - 1));
    const logStd = frequencyStdHz === undefined ? UNSTATED_STD.log : (2 * frequencyStdHz) / frequencyHz;
    return {
      logValue: Math.log((2 * Math.PI * frequencyHz) ** 2),
      logStd: Math.hypot(logStd, LEAST_STD.log),
      dampingRatio,
      shape: places.map((place) => shape[place]),
      shapeStd: places.map((place) => Math.hypot(stds[place] || usual, LEAST_STD.shape)),
    };
  });
  const usable = seen.filter(({ logStd, shapeStd }) => Number.isFinite(logStd + inner(shapeStd, shapeStd)));
  if (usable.length === 0) throw new NoAnswer('quiet', `The ${what} shows no mode. ${reason}`.trim());
  return usable;
}

/** Brings displacements and accelerations to one scale. */
function asMotion({ outputs }: ModalModel, { logValue, logStd, dampingRatio, shape, shapeStd }: Seen): PartialMode {
  const eigenvalue = Math.exp(logValue);
  const factors = outputs.map(({ quantity }) => (quantity === 'displacement' ? -eigenvalue : 1));
  return {
    eigenvalue,
    logStd,
    dampingRatio,
    shape: shape.map((entry, s) => entry * factors[s]),
    shapeStd: shapeStd.map((std, s) => std * Math.abs(factors[s])),
  };
}
