// The fit works on a band of the record's Fourier transform. By Parseval's theorem that is the fit to the samples,
// filtered to the band, and it needs no time stepping, whose error would look like a change of stiffness.
import { inner } from '../../../numerics/dense/products.js';
import { realDft } from '../../../numerics/fft.js';
import { factorSkyline } from '../../../numerics/skyline.js';
import { timesVector } from '../../../numerics/sparse.js';
import { sampleCount, selectChannels, type Samples } from '../../../signal/samples.js';
import type { Combination, Structure } from '../../../structure/structure.js';
import type { Band, TimeStepping } from '../../settings.js';
import { addColumns } from '../../../numerics/least-squares.js';
import type { LinearModel } from '../../../updating/linear-model.js';
import { outputsOf } from '../needs.js';
import type { Signals } from './predict.js';

export interface Input {
  channel: string;
  /** On the DOFs, in a frame that moves with the supports. */
  force: Float64Array;
  /** What each output reads of that frame's motion. */
  direct: number[];
}

export function inputsOf(structure: Structure, { size, stiffness, mass }: LinearModel): Input[] {
  const outputs = outputsOf(structure);
  const spread = (combination: Combination): Float64Array => {
    const vector = new Float64Array(size + structure.bases.length);
    combination.forEach(({ coordinate, weight }) => (vector[coordinate] += weight));
    return vector;
  };
  const statics = factorSkyline(stiffness, size);
  const bases = structure.sensors
    .filter((sensor) => !outputs.includes(sensor))
    .map(({ channel, reads }): Input => {
      const frame = spread(reads);
      frame.set(statics.solve(timesVector(stiffness, frame).slice(0, size)).map((entry) => -entry));
      const force = timesVector(mass, frame)
        .slice(0, size)
        .map((entry) => -entry);
      return { channel, force, direct: outputs.map((output) => inner(spread(output.reads), frame)) };
    });
  const loads = structure.loads.flatMap(({ channel, acts }): Input[] =>
    channel === undefined ? [] : [{ channel, force: spread(acts).slice(0, size), direct: outputs.map(() => 0) }],
  );
  return [...bases, ...loads];
}

/** Real and imaginary parts alternate. The outputs are accelerations relative to the moving frame. */
export function spectraOf(
  samples: Samples,
  { inputs, outputs }: { inputs: readonly Input[]; outputs: readonly string[] },
  [lowHz, highHz]: Band,
  timeStepping?: TimeStepping,
): Signals {
  const { rateHz } = samples;
  const count = sampleCount(samples);
  const first = Math.max(1, Math.ceil((lowHz * count) / rateHz));
  const bins = Math.max(0, Math.floor((highHz * count) / rateHz) - first + 1);
  const bandsOf = (channels: readonly string[]): Float64Array[] =>
    selectChannels(samples, channels).data.map((values) => {
      const { re, im } = realDft(values);
      return Float64Array.from({ length: 2 * bins }, (_, i) => (i % 2 === 0 ? re : im)[first + (i >> 1)]);
    });
  const drives = bandsOf(inputs.map(({ channel }) => channel));
  const angles = Float64Array.from({ length: bins }, (_, k) => (2 * Math.PI * (first + k)) / count);
  const [cosines, sines] = [angles.map(Math.cos), angles.map(Math.sin)];
  const isNewmark = timeStepping === 'newmark';
  const omegas = angles.map((angle) => rateHz * (isNewmark ? 2 * Math.tan(angle / 2) : angle));

  return {
    forces: inputs.map(({ force }) => force),
    outputs: bandsOf(outputs).map((band, s) =>
      addColumns(
        band,
        drives,
        inputs.map(({ direct }) => -direct[s]),
      ),
    ),
    oscillate(eigenvalue, dampingRatio) {
      const natural = Math.sqrt(eigenvalue);
      const [sum, product] = (isNewmark ? newmarkPoles : exactPoles)(natural / rateHz, dampingRatio);
      const responses = Array.from({ length: drives.length + 2 }, () => new Float64Array(2 * bins));
      const [free, delayed] = responses.slice(-2);
      for (let k = 0; k < bins; k++) {
        const [omega, cos, sin] = [omegas[k], cosines[k], sines[k]];
        const [re, im] = [eigenvalue - omega ** 2, 2 * dampingRatio * natural * omega];
        const gain = -(omega ** 2) / (re ** 2 + im ** 2);
        for (let u = 0; u < drives.length; u++) {
          responses[u][2 * k] = gain * (re * drives[u][2 * k] + im * drives[u][2 * k + 1]);
          responses[u][2 * k + 1] = gain * (re * drives[u][2 * k + 1] - im * drives[u][2 * k]);
        }
        // A sampled free decay transforms to (a z + b) / (z − sum + product / z).
        const [lowerRe, lowerIm] = [(1 + product) * cos - sum, (1 - product) * sin];
        const size = lowerRe ** 2 + lowerIm ** 2;
        delayed[2 * k] = lowerRe / size;
        delayed[2 * k + 1] = -lowerIm / size;
        free[2 * k] = (cos * lowerRe + sin * lowerIm) / size;
        free[2 * k + 1] = (sin * lowerRe - cos * lowerIm) / size;
      }
      return responses;
    },
  };
}

/** The sum and the product of an oscillator's two poles in z, for its natural angle per sample. */
function exactPoles(angle: number, dampingRatio: number): [number, number] {
  const radius = Math.exp(-dampingRatio * angle);
  return [2 * radius * Math.cos(angle * Math.sqrt(1 - dampingRatio ** 2)), radius ** 2];
}

function newmarkPoles(angle: number, dampingRatio: number): [number, number] {
  const [spring, damper] = [angle ** 2 / 4, dampingRatio * angle];
  return [(2 - 2 * spring) / (1 + damper + spring), (1 - damper + spring) / (1 + damper + spring)];
}
