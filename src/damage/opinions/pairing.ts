import type { Identification } from '../../modal/mode.js';
import type { Samples } from '../../signal/samples.js';
import type { Structure } from '../../structure/structure.js';
import { calibrate, modelErrorOf, type Calibration } from '../../updating/calibration.js';
import { MODES } from '../../updating/constants.js';
import { measuredModes, motionShares, widened, type MeasuredMode } from '../../updating/measured-mode.js';
import { buildModalModel, type ModalModel } from '../../updating/model-modes.js';
import { valuesAt } from '../../updating/prediction.js';
import { findSuspectSensor } from '../../sensors/suspect.js';
import { explainModes } from '../ambient/weigh.js';
import { describeCauses } from '../causes/causes.js';
import { needsSensor } from '../causes/hypotheses.js';
import { NoAnswer, type CalibratedModel } from './opinion.js';

export interface HealthyFit {
  model: CalibratedModel;
  calibration: Calibration;
  /** All the healthy modes, by rising frequency. */
  modes: MeasuredMode[];
}

export interface Pairing {
  pairs: { healthy: MeasuredMode; current: MeasuredMode; modelMode: number }[];
  /** χ² for each degree of freedom. */
  misfit: number;
  /** A cause other than stiffness that the comparison of causes does not rule out. */
  rival?: string;
}

const REPEAT = [MODES.repeatLogStd, MODES.repeatShapeStd] as const;

/** Tunes the stiffnesses, and nothing else, to the healthy modes. */
export function calibrateModel(structure: Structure, healthy: Identification, samples?: Samples): HealthyFit {
  const modal = buildModalModel(structure);
  const modes = modesOf(modal, healthy, 'baseline').map((mode) => widened(mode, ...REPEAT));
  const shares = samples ? motionShares(modes, samples, modal.outputs) : modes.map((_, i) => 1 / (1 + i));
  const calibration = calibrate(structure, { modes, shares }, true);
  if (!calibration)
    throw new NoAnswer(
      'misfit',
      "None of the baseline's modes has a shape that the model allows. Check the channels' order and signs.",
    );
  const values = valuesAt(modal, calibration.point);
  const logFactors = modal.springs
    .map((spring) => structure.parameters.indexOf(spring))
    .map((j) => Math.log(values[j] / modal.nominal[j]));
  const error = modelErrorOf(calibration, { modes, shares });
  return {
    model: { ...modal, logFactors, values, modes: calibration.modes.map(({ source }) => source), error },
    calibration,
    modes,
  };
}

/** Finds each healthy mode again. The model follows the change, so that modes which crossed or bent are still known. */
export function pairModes({ model, calibration, modes }: HealthyFit, found: Identification): Pairing {
  const current = modesOf(model, found, 'record');
  const channels = model.outputs.map(({ channel }) => channel);
  const suspect = findSuspectSensor(modes, current, channels, [...channels.keys()]);
  if (suspect?.isGross) throw new NoAnswer('sensor', suspect.fault.detail);
  const { pairs } = calibration;
  const explained = explainModes(
    { ...calibration, modes: pairs.map(({ measured, mode }) => ({ healthy: modes[measured], mode })) },
    {
      current,
      unmodelled: modes.filter((_, i) => pairs.every(({ measured }) => measured !== i)),
      scatters: pairs.map(() => REPEAT),
      modelError: model.error,
    },
    0,
  );
  if (!explained) {
    const reason =
      "None of the record's modes is one of the baseline's. The structure may have changed greatly, or the channels are mixed up.";
    throw new NoAnswer('misfit', reason);
  }
  const { places, misfit, tied } = explained;
  if (suspect && needsSensor(tied, suspect.fault.channel)) throw new NoAnswer('sensor', suspect.fault.detail);
  const rival = tied.find(
    ({ causes }, i) =>
      causes.some(({ kind }) => kind !== 'stiffness') && (i === 0 || causes.every(({ kind }) => kind !== 'stiffness')),
  );
  return {
    pairs: pairs.flatMap(({ measured, mode }, m) => {
      const place = places[m];
      return place === undefined
        ? []
        : [{ healthy: modes[measured], current: widened(current[place], ...REPEAT), modelMode: mode.rank }];
    }),
    misfit,
    rival: rival && describeCauses(rival.causes),
  };
}

function modesOf({ outputs }: ModalModel, found: Identification, what: string): MeasuredMode[] {
  // A Universal File may lose a space in a name.
  const squeezed = (name: string): string => name.replaceAll(' ', '');
  const named = (name: string): string | undefined =>
    outputs.find(({ channel }) => squeezed(channel) === squeezed(name))?.channel;
  const channels = found.channels.map((name) =>
    outputs.some(({ channel }) => channel === name) ? name : (named(name) ?? name),
  );
  const missing = outputs.find(
    ({ channel }) => !channels.includes(channel) || found.excludedChannels.includes(channel),
  );
  if (missing) throw new NoAnswer('sensor', `The ${what}'s modes have nothing for channel "${missing.channel}".`);
  const modes = measuredModes({ ...found, channels }, outputs);
  if (modes.length === 0) throw new NoAnswer('quiet', `The ${what} shows no mode. ${found.reason ?? ''}`.trim());
  return modes;
}
