import type { Identification } from '../modal/mode.js';
import { loudestLevel, surveySpan } from '../sensors/survey.js';
import { selectChannels, type Samples } from '../signal/samples.js';
import { channelsOf, type Structure } from '../structure/structure.js';
import { frequencyOf, measuredModes } from '../updating/measured-mode.js';
import { buildModalModel } from '../updating/model-modes.js';
import type { ChangeBaseline } from './baseline.js';
import { checkSeconds, decadesOutside, measureModes, widenedIfShort } from './measure.js';
import { subspaceResidual } from './subspace-residual.js';
import { judgeModes, undecided, type ChangeResult } from './verdict.js';

export interface ChangeOptions {
  /** The modes of the samples, where they have been identified already. */
  identified?: Identification;
  weather?: number;
}

/** The modes decide. Where they cannot be found again, the subspace residual does. */
export function compareChange(
  observed: Structure,
  baseline: ChangeBaseline,
  samples: Samples,
  { identified, weather }: ChangeOptions = {},
): ChangeResult {
  if (channelsOf(observed).join() !== baseline.channels.join())
    return undecided('The channels are not those of the baseline. Learn a new one.');
  const { sensors, seconds } = surveySpan(observed, samples);
  const leading = baseline.modes.find(({ share }) => share === 1) ?? baseline.modes[0];
  const tooShort = checkSeconds(observed, seconds, frequencyOf(leading));
  if (tooShort) return undecided(tooShort.reason);
  const unusable = [...baseline.unusable, ...sensors.map(({ channel }) => channel)];
  const { outputs } = buildModalModel(observed);
  const isLost = (channel: string): boolean => sensors.some((own) => own.channel === channel);
  // Modes from a faulty channel would be bent, and without an input they would be those of another system.
  if (baseline.inputs.some(isLost) || outputs.every(({ channel }) => unusable.includes(channel)))
    return undecided(sensors[0].detail);

  const found =
    identified && unusable.length === 0
      ? measuredModes(identified, outputs)
      : measureModes(observed, samples, unusable, baseline.searchBandHz);
  const modes = found.map((mode) => widenedIfShort(observed, mode, seconds));
  const decades = decadesOutside(loudestLevel(observed, samples), baseline.amplitudes);
  return (
    judgeModes(baseline, modes, unusable, { decades, weather }) ?? judgeResidual(baseline, samples, sensors.length > 0)
  );
}

function judgeResidual(
  { subspaces, channels, unusable }: ChangeBaseline,
  samples: Samples,
  hasFaults: boolean,
): ChangeResult {
  const usable = selectChannels(
    samples,
    channels.filter((channel) => !unusable.includes(channel)),
  );
  const residual = subspaces && !hasFaults ? subspaceResidual(subspaces, usable) : undefined;
  if (!subspaces || residual === undefined)
    return undecided("The baseline's modes do not show. The motion may be too weak, or too narrow in band.");
  if (residual <= subspaces.limit)
    return {
      verdict: 'unchanged',
      reason: 'The modes do not show, but the channels move against each other as they did.',
      modes: [],
    };
  return {
    verdict: 'changed',
    reason: 'The channels no longer move against each other as they did; the place is not known.',
    modes: [],
  };
}
