import { z } from 'zod';
import { dominantDirection, squaredNorm, type Complex, type ComplexVector } from '../../numerics/dense/complex.js';
import { complexMac } from '../../modal/shape.js';
import { mean } from '../../numerics/statistics.js';
import type { ShapePair } from '../../sensors/gain.js';
import type { Band } from '../settings.js';
import type { Stretch } from './excitation.js';
import { binRange } from './spectra.js';

/** How the healthy channels move against each other at some frequencies: their operating deflection shapes. */
export const deflectionsSchema = z.object({
  channels: z.array(z.string()),
  /** Each channel's rms in the band, by which its entries are divided. */
  scales: z.array(z.number()),
  lines: z.array(z.object({ hz: z.number(), std: z.number(), re: z.array(z.number()), im: z.array(z.number()) })),
});
export type Deflections = z.infer<typeof deflectionsSchema>;

const MOST_LINES = 48;
const BINS_PER_COHERENCE = 12;

/** Through a Hann window, so that it does not leak. */
function spectrumAt({ spectra, channels }: Stretch, channel: string, bin: number): Complex {
  const { re, im } = spectra[channels.indexOf(channel)];
  const hann = (part: Float64Array): number => 2 * part[bin] - part[bin - 1] - (part[bin + 1] ?? 0);
  return { re: hann(re), im: hann(im) };
}

function vectorOf(entries: readonly Complex[], scale = 1): ComplexVector {
  return {
    re: Float64Array.from(entries, ({ re }) => re / scale),
    im: Float64Array.from(entries, ({ im }) => im / scale),
  };
}

export function learnDeflections(stretches: readonly Stretch[], band: Band): Deflections {
  const [{ channels, seconds }] = stretches;
  const [first, last] = binRange(stretches[0], band);
  const count = Math.min(MOST_LINES, last - first + 1);
  const hz = Array.from({ length: count }, (_, i) => (first + Math.floor((i * (last - first + 1)) / count)) / seconds);
  const overWindows = (channel: string, own: number): Complex[] =>
    stretches.map((stretch) => spectrumAt(stretch, channel, Math.round(own * stretch.seconds)));
  const scales = channels.map((channel) =>
    Math.sqrt(mean(hz.map((own) => squaredNorm(vectorOf(overWindows(channel, own)))))),
  );
  const rounded = (values: Float64Array): number[] => Array.from(values, (value) => Number(value.toPrecision(4)));
  const lines = hz.map((own) => {
    const series = channels.map((channel, c) => vectorOf(overWindows(channel, own), scales[c]));
    const { vector, value } = dominantDirection(series);
    const rest = Math.max(0, 1 - value / series.reduce((total, one) => total + squaredNorm(one), 0));
    return { hz: own, std: Math.sqrt(rest / channels.length), re: rounded(vector.re), im: rounded(vector.im) };
  });
  return { channels: [...channels], scales, lines: lines.filter(({ std }) => Number.isFinite(std)) };
}

/** The healthy shapes beside those of a stretch, over the channels of the stretch. */
export function pairDeflections({ channels, scales, lines }: Deflections, stretch: Stretch): ShapePair[] {
  const places = stretch.channels.map((channel) => channels.indexOf(channel));
  return lines
    .filter(({ hz }) => hz < stretch.rateHz / 2)
    .map(({ hz, std, re, im }) => ({
      omega: 2 * Math.PI * hz,
      std,
      before: places.map((c) => ({ re: re[c], im: im[c] })),
      now: places.map((c) => {
        const own = spectrumAt(stretch, channels[c], Math.max(2, Math.round(hz * stretch.seconds)));
        return { re: own.re / scales[c], im: own.im / scales[c] };
      }),
    }));
}

/** The mean coherence of a channel with the other one that it follows best. */
export function bestCoherence(stretch: Stretch, channel: string, band: Band): number {
  const [first, last] = binRange(stretch, band);
  const slices = (own: string): ComplexVector[] =>
    Array.from({ length: Math.max(1, Math.floor((last - first) / BINS_PER_COHERENCE)) }, (_, i) =>
      vectorOf(
        Array.from({ length: BINS_PER_COHERENCE }, (__, k) =>
          spectrumAt(stretch, own, first + i * BINS_PER_COHERENCE + k),
        ),
      ),
    );
  const own = slices(channel);
  const others = stretch.channels.filter((other) => other !== channel);
  return Math.max(...others.map((other) => mean(slices(other).map((slice, i) => complexMac(slice, own[i])))));
}
