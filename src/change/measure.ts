import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Identification } from '../modal/mode.js';
import { identifyModes } from '../modal/identify.js';
import { modalWindowSeconds } from '../modal/window.js';
import { selectChannels, type Samples } from '../signal/samples.js';
import { inputChannelsOf, type Structure } from '../structure/structure.js';
import { CAUSES, MODES } from '../updating/constants.js';
import { frequencyOf, inflated, measuredModes, type MeasuredMode } from '../updating/measured-mode.js';
import { buildModalModel } from '../updating/model-modes.js';
import type { Failure } from './failure.js';

export type Band = readonly [lowHz: number, highHz: number];

/** By content, since a damage method and the change both ask for the modes of the same samples. */
const identified = new LRUCache<string, Identification>({ max: 32 });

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
  const chosen = selectChannels(samples, channels);
  const key = chosen.data
    .reduce(
      (hash, values) => hash.update(values),
      createHash('sha256').update(JSON.stringify([channels, inputs, bandHz, samples.rateHz])),
    )
    .digest('hex');
  const found = identified.get(key) ?? identifyModes(chosen, { inputs, bandHz });
  identified.set(key, found);
  return measuredModes(found, outputs);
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

/** By how many factors of ten an amplitude lies above a range; negative below it. */
export function decadesOutside(amplitude: number, [weakest, strongest]: readonly [number, number]): number {
  const decades = Math.log10(amplitude / Math.min(strongest, Math.max(weakest, amplitude))) || 0;
  return Math.max(-CAUSES.mostDecades, Math.min(CAUSES.mostDecades, decades));
}
