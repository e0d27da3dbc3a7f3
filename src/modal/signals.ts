import { inner } from '../numerics/dense/products.js';
import { mean, standardDeviation } from '../numerics/statistics.js';
import { decimate, DECIMATED_BAND } from '../signal/decimate.js';
import { restsAtZero, surveyChannel } from '../signal/quality.js';
import type { Samples } from '../signal/samples.js';

/** Channels that are ready for identification: of zero mean and unit variance, with NaN in their gaps. */
export interface Signals {
  rateHz: number;
  inputs: readonly Float64Array[];
  outputs: readonly Float64Array[];
  /** Where later windows will overlap this one: the first sample's number since time zero, and the channels' origin. */
  sliding?: { firstIndex: number; channels: readonly UsedChannel[] };
}

/** Samples from `from` up to but not including `to`. */
export interface Stretch {
  from: number;
  to: number;
}

export interface UsedChannel {
  name: string;
  /** The mean that was taken from its samples, and the standard deviation that they were then divided by. */
  centre: number;
  scale: number;
  values: Float64Array;
  /** The samples before that, if they have no gap. */
  recorded?: Float64Array;
}

export interface Prepared {
  signals: Signals;
  inputs: UsedChannel[];
  outputs: UsedChannel[];
  excludedChannels: string[];
  notes: string[];
}

// A line across a gap this short does less harm than losing a filter's length on both sides of it.
const LONGEST_BRIDGE = 3;
const FEWEST_DECIMATED = 400;

/** A share of the decimated rate. Nearer than this to the filter's edge, modes take on a slight bias from it. */
export const FAVOURED_BAND = 0.32;

/** Scales the channels, so that units and offsets do not matter, and sets aside those that cannot be used. */
export function prepareSignals(samples: Samples, inputNames: readonly string[], isSliding = false): Prepared {
  const used: UsedChannel[] = [];
  const excludedChannels: string[] = [];
  const notes: string[] = [];
  const present = samples.data.map(finiteValues);
  const fullest = Math.max(...present.map(({ length }) => length));
  samples.channels.forEach((name, channel) => {
    const centre = mean(present[channel]);
    const scale = standardDeviation(present[channel]);
    const isMissing = present[channel].length <= fullest / 2;
    const { dead, clipped, stuck } = surveyChannel(present[channel]);
    if (isMissing || dead || !(scale > 0 && scale < Infinity)) {
      excludedChannels.push(name);
      notes.push(`Channel "${name}" was left out: it ${isMissing ? 'is mostly missing' : 'is dead'}.`);
      return;
    }
    const values = standardise(samples.data[channel], centre, scale);
    const missing = values.length - present[channel].length;
    if (missing > 0) {
      const bridged = bridgeGaps(values);
      notes.push(`Channel "${name}" lacks ${missing} samples: ${bridged} were interpolated, and the rest skipped.`);
    }
    if (clipped > 0)
      notes.push(`Channel "${name}" is clipped in ${clipped} samples, which distorts shapes and damping.`);
    if (stuck && !(inputNames.includes(name) && restsAtZero(present[channel], stuck.from)))
      notes.push(`Channel "${name}" is stuck for ${stuck.length} samples, which distorts shapes.`);
    used.push({ name, centre, scale, values, recorded: missing > 0 ? undefined : samples.data[channel] });
  });
  const inputs = used.filter(({ name }) => inputNames.includes(name));
  const outputs = used.filter(({ name }) => !inputNames.includes(name));
  const valuesOf = (channels: UsedChannel[]): Float64Array[] => channels.map(({ values }) => values);
  const sliding = isSliding
    ? { firstIndex: Math.round(samples.startTime * samples.rateHz), channels: used }
    : undefined;
  const signals = { rateHz: samples.rateHz, inputs: valuesOf(inputs), outputs: valuesOf(outputs), sliding };
  return { signals, inputs, outputs, excludedChannels, notes };
}

export function decimateSignals(signals: Signals, factor: number): Signals {
  if (factor === 1) return signals;
  const lower = (values: Float64Array): Float64Array => decimate(values, factor);
  return { rateHz: signals.rateHz / factor, inputs: signals.inputs.map(lower), outputs: signals.outputs.map(lower) };
}

/** To the lowest rate that holds the band, unless that would leave too few samples. */
export function decimateForBand(signals: Signals, highHz: number): Signals {
  const most = Math.min((FAVOURED_BAND * signals.rateHz) / highHz, signals.outputs[0].length / FEWEST_DECIMATED);
  return decimateSignals(signals, Math.max(1, Math.floor(most)));
}

/** The highest frequency that can be trusted in signals that may have been decimated from the `original`. */
export function trueBandHz({ rateHz }: Signals, original: Signals): number {
  return (rateHz === original.rateHz ? 0.49 : DECIMATED_BAND) * rateHz;
}

/** The stretches in which no channel has a gap. */
export function wholeStretches({ inputs, outputs }: Signals): Stretch[] {
  const { length } = outputs[0];
  const isGap = new Uint8Array(length + 1).fill(1, length);
  for (const values of [...inputs, ...outputs]) {
    if (!Number.isNaN(inner(values, values))) continue;
    for (let i = 0; i < length; i++) if (Number.isNaN(values[i])) isGap[i] = 1;
  }
  const stretches: Stretch[] = [];
  for (let from = isGap.indexOf(0); from >= 0;) {
    const to = isGap.indexOf(1, from);
    stretches.push({ from, to });
    from = isGap.indexOf(0, to);
  }
  return stretches;
}

/** The places at which a window of `span` samples can start. */
export function windowStarts(stretches: readonly Stretch[], span: number): Stretch[] {
  return stretches.map(({ from, to }) => ({ from, to: to - span + 1 })).filter(({ from, to }) => to > from);
}

export function totalLength(stretches: readonly Stretch[]): number {
  return stretches.reduce((total, { from, to }) => total + to - from, 0);
}

function standardise(recorded: Float64Array, centre: number, scale: number): Float64Array {
  const values = new Float64Array(recorded.length);
  const factor = 1 / scale;
  for (let i = 0; i < values.length; i++)
    values[i] = Number.isFinite(recorded[i]) ? (recorded[i] - centre) * factor : NaN;
  return values;
}

function finiteValues(values: Float64Array): Float64Array {
  return Number.isFinite(inner(values, values)) ? values : values.filter(Number.isFinite);
}

/** Returns how many samples it filled in. */
function bridgeGaps(values: Float64Array): number {
  let bridged = 0;
  for (let i = 0, last = -Infinity; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    if (i - last - 1 <= LONGEST_BRIDGE) {
      for (let j = last + 1; j < i; j++, bridged++) {
        values[j] = values[last] + ((values[i] - values[last]) * (j - last)) / (i - last);
      }
    }
    last = i;
  }
  return bridged;
}
