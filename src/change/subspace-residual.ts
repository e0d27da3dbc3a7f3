// A test for change that needs no identified modes. At each frequency the channels move within a subspace that the
// structure fixes, whatever the level or the colour of the load. As in the robust residual of Döhler, Mevel and Hille
// (2014), a record's subspace is projected on the null space of the healthy one.
import { z } from 'zod';
import { complexMac } from '../modal/shape.js';
import { dominantDirections, mapParts, type ComplexVector } from '../numerics/dense/complex.js';
import { realDfts } from '../numerics/fft.js';
import { median, quantile, sum } from '../numerics/statistics.js';
import { sampleCount, type Samples } from '../signal/samples.js';
import { CHANGE, EXCITATION } from '../updating/constants.js';

export const subspacesSchema = z.object({
  segmentSeconds: z.number(),
  /** What each channel is divided by, so that all count alike. */
  scales: z.array(z.number()),
  /** The leading direction of the spectral matrix, at each bin where there is only one. */
  lines: z.array(z.object({ bin: z.number(), re: z.array(z.number()), im: z.array(z.number()) })),
  /** The residual that healthy records stay below. */
  limit: z.number(),
});
export type Subspaces = z.infer<typeof subspacesSchema>;

type Basis = Omit<Subspaces, 'limit'>;

const MOST_LINES = 48;
const FEWEST_SEGMENTS = 6;
const MOST_SEGMENTS = 200;

/** For each bin, the direction in which the channels move, if there is only one. */
function directionsIn(
  samples: Samples,
  { segmentSeconds, scales }: Omit<Basis, 'lines'>,
): (ComplexVector | undefined)[] {
  const length = Math.round(segmentSeconds * samples.rateHz);
  const hop = Math.ceil(Math.max(length / 2, sampleCount(samples) / MOST_SEGMENTS));
  const starts = Array.from(
    { length: Math.max(0, Math.floor((sampleCount(samples) - length) / hop) + 1) },
    (_, i) => i * hop,
  ).filter((start) => samples.data.every((values) => Number.isFinite(sum(values.subarray(start, start + length)))));
  if (starts.length < FEWEST_SEGMENTS) return [];
  const hann = Float64Array.from({ length }, (_, i) => 1 - Math.cos((2 * Math.PI * i) / length));
  const spectra = samples.data.map((values, c) =>
    mapParts(realDfts(values, length, starts, hann), (part) => part.map((own) => own / scales[c])),
  );
  return dominantDirections(spectra, starts.length).map(({ value, vector }, bin) => {
    const at = (part: Float64Array): Float64Array => part.subarray(bin * starts.length, (bin + 1) * starts.length);
    const power = sum(spectra.flatMap(({ re, im }) => [...at(re), ...at(im)].map((own) => own * own)));
    const isUsable = bin > 1 && bin < EXCITATION.usableShareOfRate * length && value > CHANGE.leadingShare * power;
    return isUsable ? vector : undefined;
  });
}

function basisOf(samples: Samples, segmentSeconds: number, scales: number[]): Basis {
  const rounded = (part: Float64Array): number[] => Array.from(part, (own) => Number(own.toPrecision(4)));
  const lines = directionsIn(samples, { segmentSeconds, scales }).flatMap((own, bin) =>
    own ? [{ bin, re: rounded(own.re), im: rounded(own.im) }] : [],
  );
  const step = Math.ceil(lines.length / MOST_LINES);
  return { segmentSeconds, scales, lines: lines.filter((_, i) => i % step === 0) };
}

/** The limit comes from parts of the healthy data, each held against the next. Undefined if they cannot give one. */
export function learnSubspaces(
  whole: Samples,
  parts: readonly Samples[],
  segmentSeconds: number,
): Subspaces | undefined {
  if (whole.data.length < 2) return undefined;
  const scales = whole.data.map((values) => {
    const known = values.filter(Number.isFinite);
    return quantile(known, 0.9) - quantile(known, 0.1) || 1;
  });
  const heldOut = parts.flatMap(
    (part, i) => subspaceResidual(basisOf(parts[(i + 1) % parts.length], segmentSeconds, scales), part) ?? [],
  );
  if (parts.length < 2 || heldOut.length === 0) return undefined;
  return {
    ...basisOf(whole, segmentSeconds, scales),
    limit: CHANGE.residualOverHealthy * Math.max(CHANGE.leastResidual, ...heldOut),
  };
}

/** The median, over the frequencies, of the share of the motion that lies outside the healthy subspace. */
export function subspaceResidual(basis: Basis, samples: Samples): number | undefined {
  const directions = directionsIn(samples, basis);
  const pairs = basis.lines.flatMap(({ bin, re, im }) => {
    const now = directions[bin];
    return now ? [{ before: { re: Float64Array.from(re), im: Float64Array.from(im) }, now }] : [];
  });
  if (pairs.length < Math.max(CHANGE.fewestLines, basis.lines.length / 2)) return undefined;
  // Each channel is compared with the first, and what it has gained at all frequencies alike is taken out.
  const sizeOf = ({ re, im }: ComplexVector, c: number): number => Math.hypot(re[c], im[c]) / Math.hypot(re[0], im[0]);
  const phaseOf = ({ re, im }: ComplexVector, c: number): number => Math.atan2(im[c], re[c]) - Math.atan2(im[0], re[0]);
  const gains = basis.scales.map(
    (_, c) =>
      median(pairs.map(({ before, now }) => sizeOf(now, c) / sizeOf(before, c))) *
      Math.sign(sum(pairs.map(({ before, now }) => Math.cos(phaseOf(now, c) - phaseOf(before, c))))),
  );
  return median(
    pairs.map(
      ({ before, now }) =>
        1 -
        complexMac(
          before,
          mapParts(now, (part) => part.map((own, c) => own / gains[c])),
        ),
    ),
  );
}
