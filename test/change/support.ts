import { createRandom } from '../../src/numerics/random.js';

export const CHANNELS = ['ground', 'floor1', 'floor2', 'floor3'];
export const FRAME = {
  name: 'frame',
  type: 'shear-building',
  base: { channel: 'ground' },
  storeys: [1, 2, 3].map((floor) => ({ mass: 1000, stiffness: 2e6, damping: 2800, channel: `floor${floor}` })),
};

/**
 * The frame on broad-band shaking, as CSV, by an integrator that shares nothing with the product's.
 * @param storey2 The share of its stiffness that storey 2 has, given the time and its drift.
 */
export function shakenFrame({ seconds, seed, storey2 = () => 1, level = 1, gains = [1, 1, 1, 1] }) {
  const [rateHz, substeps] = [100, 20];
  const random = createRandom(seed);
  const dt = 1 / rateHz / substeps;
  const [x, v, poles] = [Array(3).fill(0), Array(3).fill(0), Array(4).fill(0)];
  const rows = [['time_s', ...CHANNELS].join()];
  for (let step = 0; step < seconds * rateHz * substeps; step++) {
    poles.forEach((own, i) => (poles[i] += 0.05 * ((i === 0 ? 8 * random.normal() : poles[i - 1]) - own)));
    const ground = level * poles[3];
    const forces = x.map((own, i) => {
      const drift = own - (x[i - 1] ?? 0);
      return 2000 * drift * (i === 1 ? storey2(step * dt, drift) : 1) + 2.8 * (v[i] - (v[i - 1] ?? 0));
    });
    const floors = forces.map((force, i) => (forces[i + 1] ?? 0) - force);
    if (step % substeps === 0) {
      const read = [ground, ...floors].map((value, c) => (gains[c] * (value + 0.02 * random.normal())).toFixed(5));
      rows.push([step / substeps / rateHz, ...read].join());
    }
    floors.forEach((own, i) => (x[i] += dt * (v[i] += dt * (own - ground))));
  }
  return rows.join('\n');
}

/** A crack that appears at some time, and softens the storey only while it is pulled open. */
export const crack = (from, whileOpen) => (time, drift) => (time >= from && drift > 0 ? whileOpen : 1);

/** Of a uniform chain of three, with the first mode's strain energy in storey 2 as the weight: 0.349. */
export const firstModeShift = (loss) => Math.sqrt(1 / (1 + (0.349 * loss) / (1 - loss))) - 1;
