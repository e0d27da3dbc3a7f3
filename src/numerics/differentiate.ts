import FFT from 'fft.js';
import { nextPowerOfTwo } from './fft.js';
import { mean } from './statistics.js';

/** With time in samples. A negative order integrates. What lies below `low` fades out over an octave. */
export function differentiate(values: Float64Array, order: number, low: number, taper: number): Float64Array {
  const size = nextPowerOfTwo(values.length);
  const fade = (share: number): number => Math.sin((Math.PI / 2) * Math.max(0, Math.min(1, share))) ** 2;
  const [signal, spectrum] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  const offset = mean(values);
  values.forEach((value, i) => (signal[2 * i] = (value - offset) * fade(Math.min(i, values.length - 1 - i) / taper)));
  const fft = new FFT(size);
  fft.transform(spectrum, signal);
  const [cos, sin] = [Math.cos((order * Math.PI) / 2), Math.sin((order * Math.PI) / 2)];
  // Twice the positive frequencies alone give the same real part.
  spectrum.fill(0, size).fill(0, 0, 2);
  for (let bin = 1; bin < size / 2; bin++) {
    const gain = 2 * fade((2 * bin) / size / low - 1) * ((2 * Math.PI * bin) / size) ** order;
    const [re, im] = [spectrum[2 * bin], spectrum[2 * bin + 1]];
    spectrum[2 * bin] = gain * (re * cos - im * sin);
    spectrum[2 * bin + 1] = gain * (re * sin + im * cos);
  }
  fft.inverseTransform(signal, spectrum);
  return values.map((_, i) => signal[2 * i]);
}
