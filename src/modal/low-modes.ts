// The lowest mode is the one that a subspace model loses first. Every input, however like the others, shortens the lags
// that a record can support, and a heavily damped pole splits differently at every order. A peak that is left over at
// the low end is therefore fitted by itself.
import { spreadOf, type Estimate, type Findings, type Spread } from './estimate.js';
import type { Transforms } from './evidence.js';
import { findPeaks, isExplained, type SpectralPeak } from './peaks.js';
import { TONE_DAMPING } from './poles.js';
import { excerptAt, fitPole, fitShape, misfit, withoutBins, type Excerpt, type Resonance } from './resonance-fit.js';

interface Fit {
  excerpt: Excerpt;
  output: number;
  pole: Resonance;
  /** What the mode explains, of what the background leaves. */
  share: number;
}

/** Peaks are fitted up to this multiple of the lowest mode found. Further up, the lags span enough periods. */
const LOW_END = 1.5;
/** A mode's flanks reach this factor from it, in outputs that have this share of its largest motion. */
const FLANK = { factor: 1.7, share: 0.2 };
/** Over fewer bins, the ratio of output to input ripples, and a peak must be beyond chance. */
const STEADY_BINS = 10;
const MOST_FITS = 6;
const MOST_ROUNDS = 4;
const START_DAMPINGS = [0.01, 0.03, 0.1, 0.3];
const MOST_DAMPING = 0.5;
const LEAST_SHARE = 0.5;
const JACKKNIFE_GROUPS = 8;

/** Adds the resonances behind the low peaks that the findings leave unexplained. Needs inputs. */
export function withLowModes(
  transforms: Transforms,
  [lowHz, highHz]: readonly [number, number],
  findings: Findings,
): Findings {
  const topHz = Math.min(highHz, LOW_END * Math.min(...findings.modes.map(({ frequencyHz }) => frequencyHz)));
  const peaks: SpectralPeak[] = [];
  for (const peak of findPeaks(transforms, [lowHz, topHz])) {
    const isTried = peaks.some(
      (other) => other.output === peak.output && gapOf(other, peak) < other.halfWidth + peak.halfWidth,
    );
    const isSteady = 2 * peak.halfWidth * peak.frequencyHz >= STEADY_BINS * transforms.binHz;
    const isNew = !isTried && !isExplained(peak, findings) && !isOnFlank(peak, findings.modes);
    if (peaks.length < MOST_FITS && isNew && (isSteady || peak.prominence >= peak.chanceProminence())) peaks.push(peak);
  }
  const fits = peaks
    .flatMap((peak) => fitPeak(transforms, peak, findings.modes) ?? [])
    .sort((a, b) => b.share - a.share);
  const added: Findings['modes'] = [];
  for (const fit of fits) {
    const { frequencyHz, dampingRatio } = fit.pole;
    const isKnown =
      findings.modes.some((other) => gapOf(other, fit.pole) < Math.max(dampingRatio, other.dampingRatio)) ||
      added.some((other) => gapOf(other, fit.pole) < dampingRatio + other.dampingRatio);
    if (!isKnown && frequencyHz >= lowHz && frequencyHz <= highHz) added.push(modeOf(fit, transforms));
  }
  const notes = added.map(
    ({ frequencyHz }) =>
      `The mode at ${frequencyHz.toPrecision(3)} Hz was fitted to its peak alone, since the subspace model did not settle on it.`,
  );
  return { ...findings, modes: [...findings.modes, ...added], notes: [...findings.notes, ...notes] };
}

/** In a short record, the transients at its ends put ripples on the flanks of a mode, in the outputs that it moves. */
function isOnFlank(peak: SpectralPeak, modes: readonly Estimate[]): boolean {
  return modes.some((mode) => {
    const sizes = mode.shape.re.map((re, i) => Math.hypot(re, mode.shape.im[i]));
    return gapOf(mode, peak) < Math.log(FLANK.factor) && sizes[peak.output] >= FLANK.share * Math.max(...sizes);
  });
}

/** A ripple may lead to a broad mode beside it, so the band follows the pole until that stays at its middle. */
function fitPeak(transforms: Transforms, peak: SpectralPeak, known: readonly Resonance[]): Fit | undefined {
  const { output } = peak;
  let { frequencyHz, halfWidth } = peak;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const factor = 1.4 + 2 * halfWidth;
    const excerpt = excerptAt(transforms, frequencyHz, factor, known);
    if (!excerpt) return undefined;
    const starts = START_DAMPINGS.map((dampingRatio) => ({ frequencyHz, dampingRatio }));
    const errors = starts.map((start) => misfit(excerpt, output, start));
    const pole = fitPole(excerpt, output, starts[errors.indexOf(Math.min(...errors))]);
    const { dampingRatio } = pole;
    const isAtPeak =
      gapOf(peak, pole) <= peak.halfWidth + Math.max(2 * dampingRatio, round === 0 ? Math.log(factor) : 0);
    if (!(isAtPeak && dampingRatio >= TONE_DAMPING && dampingRatio <= MOST_DAMPING)) return undefined;
    if (gapOf({ frequencyHz }, pole) < halfWidth && dampingRatio < 2 * halfWidth) {
      const share = 1 - misfit(excerpt, output, pole) / misfit(excerpt, output);
      return share >= LEAST_SHARE ? { excerpt, output, pole, share } : undefined;
    }
    [frequencyHz, halfWidth] = [pole.frequencyHz, Math.max(peak.halfWidth, dampingRatio)];
  }
  return undefined;
}

function modeOf({ excerpt, output, pole }: Fit, { binHz, outputs }: Transforms): Findings['modes'][number] {
  const estimate = { ...pole, shape: fitShape(excerpt, output, pole) };
  // Neighbouring bins share the model's errors, so they are left out together.
  const run = Math.max(1, Math.round((pole.dampingRatio * pole.frequencyHz) / binHz / 2));
  const without = (group: number): Estimate => {
    const kept = withoutBins(excerpt, (bin) => Math.floor(bin / run) % JACKKNIFE_GROUPS === group);
    const own = fitPole(kept, output, pole);
    return { ...own, shape: fitShape(kept, output, own) };
  };
  const groups = Array.from({ length: JACKKNIFE_GROUPS }, (_, group) => group);
  // Real weights take the channels to be in step. Half a sample between them turns the phase, and so moves the pole.
  const turn = (Math.PI * pole.frequencyHz) / (2 * binHz * outputs[0].re.length);
  const spread = (scales: readonly number[]): Spread => {
    const own = spreadOf(estimate, groups.map(without), scales, 1 - 1 / JACKKNIFE_GROUPS);
    return { ...own, frequencyStdHz: Math.hypot(own.frequencyStdHz, turn * pole.dampingRatio * pole.frequencyHz) };
  };
  return { ...estimate, spread };
}

function gapOf(a: { frequencyHz: number }, b: { frequencyHz: number }): number {
  return Math.abs(Math.log(a.frequencyHz / b.frequencyHz));
}
