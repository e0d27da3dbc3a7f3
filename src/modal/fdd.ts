// Enhanced frequency domain decomposition: Brincker, Ventura and Andersen, IMAC XIX (2001).
import {
  combine,
  dominantDirection,
  dominantDirections,
  mapParts,
  type ComplexVector,
} from '../numerics/dense/complex.js';
import { chiSquareQuantile, mean, quantile, sum } from '../numerics/statistics.js';
import { binsOf, hannCorrelation, segmentSpectra, type SegmentSpectra } from '../signal/spectrum.js';
import { spreadOf, type Estimate, type Findings, type Spread } from './estimate.js';
import { MOST_DAMPING, TONE_DAMPING } from './poles.js';
import { complexMac } from './shape.js';
import { decimateForBand, trueBandHz, type Signals } from './signals.js';

/** The bins around a peak that belong to its mode, from `from` up to but not including `to`. */
interface Bell {
  peak: number;
  from: number;
  to: number;
}

const SHORTEST_SEGMENT = 32;
const LONGEST_SEGMENT = 16384;
const FEWEST_SEGMENTS = 16;
const FALSE_PEAK_CHANCE = 0.01;
const BELL_MAC = 0.8;
/** A flank ends this many half-widths from the mode. */
const FLANK_WIDTHS = 3;
const JACKKNIFE_GROUPS = 16;
const NO_GROUP = -1;

/** With the longest segments of which the record holds enough, or undefined if it is too short for any. */
export function averagedSpectra(channels: readonly Float64Array[], rateHz: number): SegmentSpectra | undefined {
  for (let length = LONGEST_SEGMENT; length >= SHORTEST_SEGMENT; length /= 2) {
    if ((2 * channels[0].length) / length <= FEWEST_SEGMENTS) continue;
    const spectra = segmentSpectra(channels, rateHz, length);
    if (spectra.segments >= FEWEST_SEGMENTS) return spectra;
  }
  return undefined;
}

/** @returns undefined if the samples are too few. */
export function fddModes(signals: Signals, [lowHz, highHz]: readonly [number, number]): Findings | undefined {
  const lowered = decimateForBand(signals, highHz);
  const spectra = averagedSpectra(lowered.outputs, lowered.rateHz);
  if (!spectra) return undefined;
  const topHz = Math.min(highHz, trueBandHz(lowered, signals));
  const findings: Findings = { modes: [], harmonicsHz: [], notes: [], poles: [] };
  for (const bell of findBells(spectra)) {
    const { poleWithout, shapeWithout, isSteady, skewAbout } = fitBell(spectra, centred(spectra, bell));
    const without = (group: number): Estimate => ({ ...poleWithout(group), shape: shapeWithout(group) });
    const estimate = without(NO_GROUP);
    const { frequencyHz, dampingRatio } = estimate;
    if (!(frequencyHz >= lowHz && frequencyHz <= topHz && dampingRatio > -TONE_DAMPING && dampingRatio <= MOST_DAMPING))
      continue;
    if (isSteady && dampingRatio < TONE_DAMPING) findings.harmonicsHz.push(frequencyHz);
    else {
      const groups = Array.from({ length: JACKKNIFE_GROUPS }, (_, group) => group);
      const weight = 1 - 1 / JACKKNIFE_GROUPS;
      // A peak narrower than a bin can give a damping just below zero, well within its deviation.
      findings.modes.push({
        ...estimate,
        dampingRatio: Math.max(0, dampingRatio),
        spread: (scales) =>
          withBias(spreadOf(estimate, groups.map(without), scales, weight), estimate, skewAbout(estimate)),
      });
    }
  }
  return findings;
}

/**
 * A neighbour's tail, or loads that slope, make a bell lopsided. That pulls the pole towards the heavier side and widens
 * it, in every segment alike, so the jackknife cannot see it. The pull is of second order in the skew.
 */
function withBias(spread: Spread, { frequencyHz, dampingRatio }: Estimate, skew: number): Spread {
  const bias = dampingRatio * skew ** 2;
  return {
    ...spread,
    frequencyStdHz: Math.hypot(spread.frequencyStdHz, bias * frequencyHz),
    dampingStd: Math.hypot(spread.dampingStd, bias),
  };
}

/** The peaks of the first singular value that rise further above both their valleys than chance would take them. */
function findBells(spectra: SegmentSpectra): Bell[] {
  const { bins, segments } = spectra;
  const lines = dominantDirections(spectra.channels, segments);
  // Overlapping segments are not quite independent.
  const freedom = 1.9 * segments;
  const chance = FALSE_PEAK_CHANCE / bins;
  const leastRise = chiSquareQuantile(1 - chance, freedom) / chiSquareQuantile(chance, freedom);
  const valley = (peak: number, step: number): number => {
    let lowest = peak;
    for (let bin = peak + step; lines[bin]?.value < lines[peak].value; bin += step) {
      if (lines[bin].value < lines[lowest].value) lowest = bin;
    }
    return lowest;
  };
  const peaks = [...lines.keys()].filter(
    (bin) => bin > 2 && [-1, 1].every((step) => lines[bin].value > leastRise * lines[valley(bin, step)].value),
  );
  return peaks.map((peak, i) => {
    const edge = (step: number): number => {
      const limit = peaks[i + step] === undefined ? peak * (1 + step / 2) : (peak + peaks[i + step]) / 2;
      const belongs = (bin: number): boolean =>
        bin in lines && step * (limit - bin) >= 0 && complexMac(lines[bin].vector, lines[peak].vector) >= BELL_MAC;
      let bin = peak + step;
      while (belongs(bin + step)) bin += step;
      return bin;
    };
    return { peak, from: edge(-1), to: edge(1) + 1 };
  });
}

/** Cuts a bell to the same reach on both sides of its mode, since a longer tail would pull the frequency towards it. */
function centred(spectra: SegmentSpectra, bell: Bell): Bell {
  const peak = Math.round(fitBell(spectra, bell).poleWithout(NO_GROUP).frequencyHz / spectra.binHz);
  const reach = Math.min(peak - bell.from, bell.to - 1 - peak);
  return reach >= 2 ? { peak, from: peak - reach, to: peak + reach + 1 } : bell;
}

/** The means to fit the mode to all the segments but one group of them. */
function fitBell(
  spectra: SegmentSpectra,
  { peak, from, to }: Bell,
): {
  poleWithout: (group: number) => Omit<Estimate, 'shape'>;
  shapeWithout: (group: number) => ComplexVector;
  isSteady: boolean;
  /** The difference of the bell's two flanks over their sum. */
  skewAbout: (pole: Omit<Estimate, 'shape'>) => number;
} {
  const { segments, bins, binHz } = spectra;
  const shapeFrom = (series: ComplexVector[]): ComplexVector => dominantDirection(series).vector;
  const motion = combine(binsOf(spectra, from, to), shapeFrom(binsOf(spectra, peak)));
  const power = motion.re.map((value, i) => value ** 2 + motion.im[i] ** 2);
  const powerAt = (bin: number): Float64Array => power.subarray((bin - from) * segments, (bin - from + 1) * segments);
  const bellWithout = (group: number): number[] => {
    const kept = withoutGroup(power, segments, group);
    return Array.from({ length: to - from }, (_, k) => sum(kept.subarray(k * segments, (k + 1) * segments)));
  };

  const whole = bellWithout(NO_GROUP);
  const lags = decayLags(whole, peak - from, 2 * (bins - 1));
  const isHigh = (value: number): boolean => value >= whole[peak - from] / 2;
  const top = binsOf(spectra, from + whole.findIndex(isHigh), from + whole.findLastIndex(isHigh) + 1);
  return {
    poleWithout(group) {
      const { decay, offset } = fitDecay(bellWithout(group), peak - from, lags);
      const radians = Math.hypot(decay, 2 * Math.PI * peak + offset);
      return { frequencyHz: (radians * binHz) / (2 * Math.PI), dampingRatio: decay / radians };
    },
    shapeWithout: (group) =>
      shapeFrom(top.map((series) => mapParts(series, (part) => withoutGroup(part, segments, group)))),
    skewAbout({ frequencyHz, dampingRatio }) {
      const centre = frequencyHz / binHz - from;
      const width = Math.max(1, (dampingRatio * frequencyHz) / binHz);
      const reach = Math.min(FLANK_WIDTHS * width, centre, whole.length - 1 - centre);
      const [below, above] = [-1, 1].map((side) =>
        mean(whole.filter((_, k) => side * (k - centre) >= reach / 2 && side * (k - centre) <= reach)),
      );
      return (below - above) / (below + above) || 0;
    },
    isSteady: quantile(powerAt(peak), 0.75) < 1.7 * quantile(powerAt(peak), 0.25),
  };
}

/** Zeros in place of one group of each bin's segments. */
function withoutGroup(values: Float64Array, segments: number, group: number): Float64Array {
  if (group === NO_GROUP) return values;
  const [first, end] = [group, group + 1].map((own) => Math.ceil((own * segments) / JACKKNIFE_GROUPS));
  const kept = values.slice();
  for (let at = 0; at < kept.length; at += segments) kept.fill(0, at + first, at + end);
  return kept;
}

/** The decay rate of a bell's correlation function and its frequency above the peak's, in radians per segment. */
function fitDecay(bell: readonly number[], peak: number, lags: readonly number[]): { decay: number; offset: number } {
  const fit = (values: readonly number[], centre: number): { decay: number; offset: number } => {
    const points = lags.map((lag) => correlation(values, centre, lag));
    const [sizes, phases] = [points.map(({ size }) => Math.log(size)), points.map(({ phase }) => phase)];
    return { decay: -slope(lags, sizes), offset: slope(lags, phases) };
  };
  let found = fit(bell, peak);
  // Cutting a bell bends its decay by an amount that depends on the cut, so its tails are restored from the fit.
  for (let pass = 0; pass < 3 && found.decay > 0; pass++) {
    const [width, centre] = [found.decay / (2 * Math.PI), peak + found.offset / (2 * Math.PI)];
    const inside = Math.atan((bell.length - 0.5 - centre) / width) + Math.atan((centre + 0.5) / width);
    const height = (sum(bell) * width) / inside;
    const added = Math.min(2000, Math.ceil(30 * width));
    const restored = Array.from(
      { length: bell.length + 2 * added },
      (_, k) => bell[k - added] ?? height / ((k - added - centre) ** 2 + width ** 2),
    );
    found = fit(restored, peak + added);
  }
  return found;
}

/** The bell's correlation function at a lag in segments, relative to a tone at the peak and freed of the window. */
function correlation(bell: readonly number[], peak: number, lag: number): { size: number; phase: number } {
  const turn = 2 * Math.PI * lag;
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  let [re, im] = [0, 0];
  // Horner's rule, from the last bin to the first.
  for (let k = bell.length - 1; k >= 0; k--) {
    const next = re * cos - im * sin + bell[k];
    im = re * sin + im * cos;
    re = next;
  }
  const phase = Math.atan2(im, re) - turn * peak;
  return { size: Math.hypot(re, im) / hannCorrelation(lag), phase: Math.atan2(Math.sin(phase), Math.cos(phase)) };
}

/** Lags over which the correlation falls to 0.4, less the first ones, which noise and the bell's tails decide. */
function decayLags(bell: readonly number[], peak: number, segmentLength: number): number[] {
  const least = 0.4 * sum(bell);
  let last = 1 / segmentLength;
  while (last < 0.4 && correlation(bell, peak, last).size > least) last *= 1.1;
  return Array.from({ length: 13 }, (_, i) => (last * (i + 4)) / 16);
}

function slope(x: readonly number[], y: readonly number[]): number {
  const centre = mean(x);
  return sum(x.map((value, i) => (value - centre) * y[i])) / sum(x.map((value) => (value - centre) ** 2));
}
