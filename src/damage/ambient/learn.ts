import { learnHealthyState } from '../../change/healthy-state.js';
import { checkSeconds } from '../../change/measure.js';
import { modalWindowSeconds } from '../../modal/window.js';
import type { Samples } from '../../signal/samples.js';
import { inputChannelsOf, type Structure } from '../../structure/structure.js';
import { calibrate, findReversedOutput, modelErrorOf } from '../../updating/calibration.js';
import { atOutputs, frequencyOf, widened } from '../../updating/measured-mode.js';
import { buildModalModel } from '../../updating/model-modes.js';
import { isFailure, type Failure } from '../result.js';
import type { FitSettings } from '../settings.js';
import { storedValues, withoutChannels, type ModalBaseline } from './baseline.js';
import { describeCalibration } from './describe.js';

const SHORTEST_WINDOW_SECONDS = { ambient: 60, driven: 10 };
const LONGEST_WINDOW_SECONDS = 1800;

/** Learns the healthy modes, and the model that comes nearest to them. */
export function learnModalBaseline(
  structure: Structure,
  records: readonly Samples[],
  { bandHz }: FitSettings,
  reversed: readonly string[] = [],
): ModalBaseline | Failure {
  const state = learnHealthyState(structure, records, bandHz, reversed);
  if (isFailure(state)) return state;
  const { modes, unusable, seconds } = state;
  const { outputs } = buildModalModel(structure);
  const used = outputs.flatMap(({ channel }, s) => (unusable.includes(channel) ? [] : [s]));
  const healthy = {
    modes: modes.map((mode) => atOutputs(widened(mode, ...mode.scatter), used)),
    shares: modes.map(({ share }) => share),
  };
  const usable = withoutChannels(structure, unusable);
  const calibration = calibrate(usable, healthy);
  const output = reversed.length === 0 ? findReversedOutput(usable, healthy, calibration) : undefined;
  if (output !== undefined) return learnModalBaseline(structure, records, { bandHz }, [outputs[used[output]].channel]);
  if (!calibration) {
    const reason = `The model is at fault: it allows none of the shapes of the ${modes.length} modes found. Check the channels' order and signs.`;
    return { obstacle: 'misfit', reason };
  }
  const hz = calibration.pairs.map((pair) => frequencyOf(modes[pair.measured]));
  const tooShort = checkSeconds(structure, seconds, hz[0]);
  if (tooShort) return tooShort;

  const hasInputs = inputChannelsOf(structure).length > 0;
  const shortest = SHORTEST_WINDOW_SECONDS[hasInputs ? 'driven' : 'ambient'];
  // A window longer than the baseline would answer later, and hardly better.
  const suited = 10 * Math.ceil(Math.min(seconds, modalWindowSeconds(hz[0], hasInputs)) / 10);
  const modelError = modelErrorOf(calibration, healthy);
  return {
    ...state,
    method: 'modal',
    version: 2,
    windowSeconds: Math.min(LONGEST_WINDOW_SECONDS, Math.max(shortest, suited)),
    notes: [
      ...describeCalibration(calibration, healthy, modelError),
      ...state.notes,
      ...reversed.map(
        (channel) => `The model fits only if channel "${channel}" is reversed, so that channel is left out.`,
      ),
    ],
    bandHz: bandHz ?? [hz[0], hz.at(-1)!],
    form: calibration.model.form,
    values: storedValues(calibration),
    accuracy: calibration.accuracy,
    modes: modes.map((mode, i) => ({
      ...mode,
      modelMode: calibration.pairs.find((pair) => pair.measured === i)?.mode.rank,
    })),
    modelError,
  };
}
