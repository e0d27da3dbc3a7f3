import { scaledBy } from '../../numerics/dense/products.js';
import { realDft, type HalfSpectrum } from '../../numerics/fft.js';
import { durationSeconds, sampleCount, selectChannels, type Samples } from '../../signal/samples.js';
import type { Band, TimeStepping } from '../settings.js';
import { workPerBin, type Equations, type Spectra } from '../../numerics/errors-in-variables/equations.js';

/** The whole DFT of a stretch, from which any band can be taken. The window is rectangular and is not padded. */
export interface Transform {
  startTime: number;
  rateHz: number;
  seconds: number;
  channels: readonly string[];
  spectra: readonly HalfSpectrum[];
}

// An offset and a slow drift of the sensor fall mostly into the bins below this one.
const FIRST_BIN = 2;
const WORK_PER_SWEEP = 4e7;
const FEWEST_TAKEN = 48;

export function transform(samples: Samples, channels: readonly string[]): Transform {
  const scale = 1 / Math.sqrt(sampleCount(samples));
  const spectra = selectChannels(samples, channels).data.map((values) => realDft(scaledBy(values, scale)));
  return { startTime: samples.startTime, rateHz: samples.rateHz, seconds: durationSeconds(samples), channels, spectra };
}

/** The first and last bin of a band. */
export function binRange(
  { seconds, rateHz }: Pick<Transform, 'seconds' | 'rateHz'>,
  [lowHz, highHz]: Band,
): [number, number] {
  const belowNyquist = Math.ceil((seconds * rateHz) / 2 - 1e-6) - 1;
  return [
    Math.max(FIRST_BIN, Math.ceil(lowHz * seconds - 1e-6)),
    Math.min(belowNyquist, Math.floor(highHz * seconds + 1e-6)),
  ];
}

/** The equations hold at every bin, so a large model may take evenly spaced ones, and trade precision for time. */
export function takeBand(whole: Transform, band: Band, equations: Equations, stepping?: TimeStepping): Spectra {
  const { measured } = equations;
  const [first, last] = binRange(whole, band);
  const available = Math.max(0, last - first + 1);
  const count = Math.min(available, Math.max(FEWEST_TAKEN, Math.floor(WORK_PER_SWEEP / workPerBin(equations))));
  const bins = Array.from({ length: count }, (_, i) => first + Math.floor((i * available) / count));
  const omega = Float64Array.from(bins, (bin) => {
    const exact = (2 * Math.PI * bin) / whole.seconds;
    return stepping === 'newmark' ? 2 * whole.rateHz * Math.tan(exact / (2 * whole.rateHz)) : exact;
  });
  const values = new Float64Array(2 * count * measured.length);
  measured.forEach(({ channel }, c) => {
    const { re, im } = whole.spectra[whole.channels.indexOf(channel)];
    bins.forEach((bin, i) => {
      values[2 * (i * measured.length + c)] = re[bin];
      values[2 * (i * measured.length + c) + 1] = im[bin];
    });
  });
  return { omega, values };
}

/** Whether even the fewest bins exceed the work that a sweep should take. */
export function isHeavy(equations: Equations): boolean {
  return FEWEST_TAKEN * workPerBin(equations) > WORK_PER_SWEEP;
}
