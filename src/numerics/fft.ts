import FFT from 'fft.js';
import { LRUCache } from 'lru-cache';
import { complexZeros } from './dense/complex.js';
import { inWorkspace, kernels, put, putIntegers, reserve, take } from './wasm/workspace.js';

/** Bins 0 to floor(N/2) of the transform of N real samples. */
export interface HalfSpectrum {
  re: Float64Array;
  im: Float64Array;
}

type Plan = (values: ArrayLike<number>, starts: readonly number[], window?: Float64Array) => HalfSpectrum;

/** The kernel's time grows with the prime factors of the length. */
const KERNEL_PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31];
const LONGEST_IN_KERNEL = 2 ** 22;
const plans = new LRUCache<number, Plan>({
  max: 24,
  maxSize: 2 ** 21,
  sizeCalculation: (_, length) => length + 1,
  memoMethod: makePlan,
});

/** X[k] = Σ x[n] e^(−2πikn/N), for any length N and without zero padding. */
export function realDft(samples: ArrayLike<number>): HalfSpectrum {
  return realDfts(samples, samples.length, [0]);
}

/** The transforms of the segments at `starts`, each times the `window`: bin 0 of all, then bin 1 of all, and so on. */
export function realDfts(
  values: ArrayLike<number>,
  length: number,
  starts: readonly number[],
  window?: Float64Array,
): HalfSpectrum {
  return plans.memo(length)(values, starts, window);
}

/** e^(−2πik/N) for each k, with the parts alternating, as the kernels take them. */
export function twiddleFactors(length: number): Float64Array {
  const turns = new Float64Array(2 * length);
  for (let k = 0; k < length; k++) {
    turns[2 * k] = Math.cos((2 * Math.PI * k) / length);
    turns[2 * k + 1] = -Math.sin((2 * Math.PI * k) / length);
  }
  return turns;
}

export function nextPowerOfTwo(count: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(count, 1)));
}

function makePlan(length: number): Plan {
  let rest = length;
  for (const prime of KERNEL_PRIMES) while (rest > 1 && rest % prime === 0) rest /= prime;
  return (rest === 1 && length % 2 === 0 && length <= LONGEST_IN_KERNEL ? kernelPlan : chirpPlan)(length);
}

function kernelPlan(length: number): Plan {
  const turns = twiddleFactors(length);
  const bins = length / 2 + 1;
  return (values, starts, window) =>
    inWorkspace(() => {
      const count = bins * starts.length;
      const [given, places, out] = [put(values), putIntegers(Int32Array.from(starts)), reserve(2 * count)];
      kernels().segmentSpectra(given, places, starts.length, window ? put(window) : 0, put(turns), length, out);
      const both = take(out, 2 * count);
      return { re: both.subarray(0, count), im: both.subarray(count) };
    });
}

/** Bluestein's transform: the DFT as a convolution with a chirp, which may be padded to a power of two. */
function chirpPlan(length: number): Plan {
  const bins = Math.floor(length / 2) + 1;
  const size = Math.max(2, nextPowerOfTwo(length + bins));
  const fft = new FFT(size);
  const cos = new Float64Array(length);
  const sin = new Float64Array(length);
  const [work, spectrum, kernel] = [0, 1, 2].map(() => new Float64Array(2 * size));
  for (let n = 0; n < length; n++) {
    const angle = (Math.PI * ((n * n) % (2 * length))) / length;
    cos[n] = Math.cos(angle);
    sin[n] = Math.sin(angle);
    work.set([cos[n], sin[n]], 2 * ((size - n) % size));
    if (n < bins) work.set([cos[n], sin[n]], 2 * n);
  }
  fft.transform(kernel, work);
  const samples = new Float64Array(length);
  const transform = ({ re, im }: HalfSpectrum, offset: number, step: number): void => {
    work.fill(0, 2 * length);
    for (let n = 0; n < length; n++) {
      work[2 * n] = samples[n] * cos[n];
      work[2 * n + 1] = -samples[n] * sin[n];
    }
    fft.transform(spectrum, work);
    for (let i = 0; i < 2 * size; i += 2) {
      const real = spectrum[i] * kernel[i] - spectrum[i + 1] * kernel[i + 1];
      spectrum[i + 1] = spectrum[i] * kernel[i + 1] + spectrum[i + 1] * kernel[i];
      spectrum[i] = real;
    }
    fft.inverseTransform(work, spectrum);
    for (let k = 0; k < Math.min(bins, length); k++) {
      re[offset + k * step] = work[2 * k] * cos[k] + work[2 * k + 1] * sin[k];
      im[offset + k * step] = work[2 * k + 1] * cos[k] - work[2 * k] * sin[k];
    }
  };
  return (values, starts, window) => {
    const out = complexZeros(bins * starts.length);
    starts.forEach((start, i) => {
      for (let n = 0; n < length; n++) samples[n] = values[start + n] * (window ? window[n] : 1);
      transform(out, i, starts.length);
    });
    return out;
  };
}
