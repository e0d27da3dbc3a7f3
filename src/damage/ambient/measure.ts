import { identifyModes } from '../../modal/identify.js';
import { modalWindowSeconds } from '../../modal/window.js';
import { selectChannels, type Samples } from '../../signal/samples.js';
import { inputChannelsOf, type Structure } from '../../structure/structure.js';
import { MODES } from '../../updating/constants.js';
import { frequencyOf, inflated, measuredModes, type MeasuredMode } from '../../updating/measured-mode.js';
import { buildModalModel } from '../../updating/model-modes.js';
import type { Failure } from '../result.js';
import type { Band } from '../settings.js';

/** The modes in the samples, over all the structure's outputs. One that is `unusable` has 0 in each shape. */
export function measureModes(
  structure: Structure,
  samples: Samples,
  unusable: readonly string[],
  bandHz?: Band,
): MeasuredMode[] {
  const { outputs } = buildModalModel(structure);
  const usable = (channel: string): boolean => !unusable.includes(channel);
  const inputs = inputChannelsOf(structure).filter(usable);
  const channels = [...inputs, ...outputs.map(({ channel }) => channel).filter(usable)];
  return measuredModes(identifyModes(selectChannels(samples, channels), { inputs, bandHz }), outputs);
}

function trustedSeconds(structure: Structure, lowestHz: number): number {
  return MODES.trustedShareOfSpan * modalWindowSeconds(lowestHz, inputChannelsOf(structure).length > 0);
}

/** From few cycles even a mode's stated errors are uncertain, so they are widened. */
export function widenedIfShort(structure: Structure, mode: MeasuredMode, seconds: number): MeasuredMode {
  return inflated(mode, Math.sqrt(Math.max(1, trustedSeconds(structure, frequencyOf(mode)) / seconds)));
}

/** Why so many seconds say too little about a mode, if they do. */
export function checkSeconds(structure: Structure, seconds: number, lowestHz: number): Failure | undefined {
  const needed = trustedSeconds(structure, lowestHz) / 3;
  if (seconds >= needed) return undefined;
  return {
    obstacle: 'short',
    reason: `The record is too short: it has ${Math.floor(seconds)} s of usable samples, and a mode at ${lowestHz.toPrecision(3)} Hz needs ${Math.ceil(needed)} s or more.`,
  };
}
