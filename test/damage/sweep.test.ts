import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { transientCount } from '../../src/numerics/errors-in-variables/equations.js';
import { buildModel, estimable } from '../../src/damage/power/model.js';
import { sweep } from '../../src/numerics/errors-in-variables/sweep.js';
import { createRandom } from '../../src/numerics/random.js';
import { defineStructure } from '../../src/structure/load.js';
import { building } from '../support/buildings.js';

const random = createRandom(3);
const noise = (length) => Float64Array.from({ length }, () => random.normal());
const powerOfS = (omega, power) =>
  [1, 0, -1, 0]
    .flatMap((re, i) => (i === power % 4 ? [re, [0, 1, 0, -1][i]] : []))
    .map((part) => part * omega ** power);
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
/** Adds a complex entry to the real matrix that acts as the complex one does. */
const addComplex = (matrix, row, column, [re, im]) =>
  [
    [re, -im],
    [im, re],
  ].forEach((own, i) =>
    own.forEach((value, j) => matrix.set(2 * row + i, 2 * column + j, matrix.get(2 * row + i, 2 * column + j) + value)),
  );
const columnsOf = (matrix, from, to) => matrix.subMatrix(0, matrix.rows - 1, from, to - 1);

/** Takes the channels' spectra and the hidden motion to the imbalance of the equations. */
function impedance({ terms, measured, hiddenCount, transientDegrees }, values, omega) {
  const z = Matrix.zeros(2 * transientDegrees.length, 2 * (measured.length + hiddenCount));
  for (const { parameter, power, matrix } of terms) {
    matrix.values.forEach((value, i) => {
      const own = measured[matrix.columns[i]];
      const turn = own
        ? [Math.cos, Math.sin].map((wave) => values[own.gain] * wave(omega * values[own.delay]))
        : [1, 0];
      const size = [value * (values[parameter] ?? 1), 0];
      addComplex(
        z,
        matrix.rows[i],
        matrix.columns[i],
        times(times(turn, size), powerOfS(omega, power + (own?.power ?? 0))),
      );
    });
  }
  return z;
}

/** The same sums from the conditions for the least noise, with dense inverses and derivatives by differences. */
function plainSums(equations, free, values, { spectra, transient, noiseStd }) {
  const [rows, channels, hidden] = [equations.transientDegrees.length, noiseStd.length, equations.hiddenCount].map(
    (n) => 2 * n,
  );
  const size = free.length + transient.length;
  const [hessian, gradient, shares] = [Matrix.zeros(size, size), Matrix.zeros(size, 1), Array(noiseStd.length).fill(0)];
  const stds = [...noiseStd].flatMap((std) => [std, std]);
  let cost = 0;
  spectra.omega.forEach((omega, bin) => {
    const z = impedance(equations, values, omega);
    const basis = Matrix.zeros(rows, transient.length);
    equations.transientDegrees
      .flatMap((degree, row) => Array.from({ length: degree + 1 }, (_, d) => [row, d]))
      .forEach(([row, d], e) =>
        powerOfS(omega / spectra.omega.at(-1), d).forEach((part, i) => basis.set(2 * row + i, e, part)),
      );
    const recorded = Matrix.columnVector([...spectra.values.subarray(bin * channels, (bin + 1) * channels)]);
    const noiseMap = columnsOf(z, 0, channels).mulRowVector(stds);
    const system = Matrix.zeros(rows + hidden, rows + hidden).setSubMatrix(noiseMap.mmul(noiseMap.transpose()), 0, 0);
    if (hidden > 0) {
      const part = columnsOf(z, channels, channels + hidden);
      system.setSubMatrix(part, 0, rows).setSubMatrix(part.transpose(), rows, 0);
    }
    const solver = columnsOf(inverse(system), 0, rows);
    const weights = solver.subMatrix(0, rows - 1, 0, rows - 1);
    const imbalance = columnsOf(z, 0, channels)
      .mmul(recorded)
      .add(basis.mmul(Matrix.columnVector([...transient])));
    const pull = weights.mmul(imbalance);
    const cleaned = Matrix.sub(recorded, noiseMap.transpose().mmul(pull).mulColumnVector(stds));
    const motion = Matrix.columnVector([
      ...cleaned.to1DArray(),
      ...solver.mmul(imbalance).neg().to1DArray().slice(rows),
    ]);
    const moved = (j, step) => impedance(equations, values.with(j, values[j] + step), omega).mmul(motion);
    const jacobian = new Matrix([
      ...free.map((j) => moved(j, 1e-5).sub(moved(j, -1e-5)).div(2e-5).to1DArray()),
      ...basis.transpose().to2DArray(),
    ]);
    hessian.add(jacobian.mmul(weights).mmul(jacobian.transpose()));
    gradient.add(jacobian.mmul(pull));
    noiseMap
      .transpose()
      .mmul(weights)
      .mmul(noiseMap)
      .diag()
      .forEach((share, k) => (shares[k >> 1] += share / 2));
    cost += imbalance.dot(pull);
  });
  return { cost, shares, hessian, gradient };
}

const storeys = (...changes) =>
  building(changes.map((own, i) => ({ mass: 1 + i / 4, stiffness: 3 - i / 5, damping: 0.2, ...own })));
test.each([
  ['a building with a sensor on every floor', storeys({}, {}, {}, {}, {})],
  ['a building with a displacement sensor', storeys({}, { quantity: 'displacement' }, {})],
  ['a building with floors that are not measured', storeys({}, { channel: undefined }, {}, { channel: undefined }, {})],
  [
    'a chain under two measured forces',
    {
      type: 'chain',
      masses: [1, 2, 3].map((i) => ({ mass: i, channel: `a${i}`, ...(i > 1 && { forceChannel: `f${i}` }) })),
      springs: [1, 2, 3, 4].map((i) => ({ stiffness: i, damping: 0.1 })),
    },
  ],
])('the sums of %s equal those of dense matrices', (_, description) => {
  const model = buildModel(defineStructure(description), {});
  const { equations, unknowns } = model;
  const free = [...estimable(model, 'stiffness', 'damping', 'drag'), ...estimable(model, 'gain', 'delay').slice(2, 4)];
  const values = Float64Array.from(
    unknowns,
    ({ nominal, role }) => nominal + (['gain', 'delay'].includes(role) ? 0.1 * random.uniform() : 0),
  );
  const omega = Float64Array.from({ length: 24 }, (_, i) => 0.3 + i / 8);
  const segment = {
    spectra: { omega, values: noise(2 * omega.length * equations.measured.length) },
    transient: noise(transientCount(equations)),
    noiseStd: noise(equations.measured.length).map((x) => 2 ** x),
  };
  const ours = sweep({ equations, free }, segment, values, 'likelihood');
  const { cost, shares, hessian, gradient } = plainSums(equations, free, values, segment);
  const [own, transients] = [[...free.keys()], [...segment.transient.keys()].map((e) => free.length + e)];
  for (const e of equations.hiddenCount > 0 ? transients : []) {
    const ridge = 1e-9 * hessian.get(e, e);
    hessian.set(e, e, hessian.get(e, e) + ridge);
    gradient.set(e, 0, gradient.get(e, 0) + ridge * segment.transient[e - free.length]);
  }
  const follow = hessian.selection(own, transients).mmul(inverse(hessian.selection(transients, transients)));
  const reduced = (all, columns) => all.selection(own, columns).sub(follow.mmul(all.selection(transients, columns)));
  const expectClose = (found, expected) =>
    expect(
      Matrix.rowVector([...found])
        .sub([expected.to1DArray()])
        .norm() / expected.norm(),
    ).toBeLessThan(1e-5);
  expect(ours.cost / cost).toBeCloseTo(1, 9);
  expectClose(ours.noiseShares, Matrix.rowVector(shares));
  expectClose(ours.hessian, reduced(hessian, own));
  expectClose(ours.gradient, reduced(gradient, [0]));
});
