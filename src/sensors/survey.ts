import { sum } from '../numerics/statistics.js';
import { surveyChannel } from '../signal/quality.js';
import { sampleCount, selectChannels, type Samples } from '../signal/samples.js';
import { channelsOf, inputChannelsOf, type Structure } from '../structure/structure.js';
import { MODES } from '../updating/constants.js';
import type { SensorFault } from './fault.js';
import { screenChannels } from './screening.js';
import { buildModalModel, type ModalModel } from '../updating/model-modes.js';

const LEVEL_SECONDS = 5;

/** The sensors' faults, and how long the samples last without their gaps. Over minutes, a gap is no fault. */
export function surveySpan(structure: Structure, samples: Samples): { sensors: SensorFault[]; seconds: number } {
  const channels = channelsOf(structure);
  const { data } = selectChannels(samples, channels);
  const counts = data.map((values) => values.reduce((count, value) => count + Number(Number.isFinite(value)), 0));
  const present = data.filter((_, c) => counts[c] > Math.max(...counts) / 2);
  const isWhole = (_: number, i: number): boolean => present.every((values) => Number.isFinite(values[i]));
  const hasGaps = present.length > 0 && counts.some((count) => count < sampleCount(samples));
  const whole = { ...samples, channels, data: hasGaps ? data.map((values) => values.filter(isWhole)) : data };
  const matters = ({ channel, fault }: SensorFault): boolean => {
    if (fault !== 'stuck' && fault !== 'clipped') return true;
    const { stuck, clipped } = surveyChannel(whole.data[channels.indexOf(channel)]);
    return Math.max((stuck?.length ?? 0) / MODES.harmlessStuck, clipped / MODES.harmlessClipped) > sampleCount(whole);
  };
  return {
    sensors: sampleCount(whole) > 0 ? screenChannels(whole, channels, inputChannelsOf(structure)).filter(matters) : [],
    seconds: present.length > 0 ? sampleCount(whole) / samples.rateHz : 0,
  };
}

/** The rms over each few seconds, of the output in the middle, so that no one sensor decides it. NaN in a gap. */
export function levelsOf({ outputs }: ModalModel, samples: Samples): number[] {
  const { data } = selectChannels(
    samples,
    outputs.map(({ channel }) => channel),
  );
  const length = levelLength(samples);
  return Array.from({ length: Math.ceil(sampleCount(samples) / length) }, (_, b) => {
    const levels = data.map((values) => {
      const part = values.subarray(b * length, (b + 1) * length);
      const centre = sum(part) / part.length;
      return Math.sqrt(part.reduce((total, value) => total + (value - centre) ** 2, 0) / part.length);
    });
    const known = levels.filter(Number.isFinite).sort((a, b) => a - b);
    return known.at(Math.floor(known.length / 2)) ?? NaN;
  });
}

/** The samples with a gap in place of each stretch that `levelsOf` measured and `isLeftOut` marks. */
export function withoutStretches(samples: Samples, isLeftOut: readonly boolean[]): Samples {
  const length = levelLength(samples);
  const cut = (value: number, i: number): number => (isLeftOut[Math.floor(i / length)] ? NaN : value);
  return isLeftOut.includes(true) ? { ...samples, data: samples.data.map((values) => values.map(cut)) } : samples;
}

function levelLength({ rateHz }: Samples): number {
  return Math.max(2, Math.round(LEVEL_SECONDS * rateHz));
}

export function loudestLevel(structure: Structure, samples: Samples): number {
  return Math.max(0, ...levelsOf(buildModalModel(structure), samples).filter(Number.isFinite));
}
