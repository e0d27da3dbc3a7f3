import { describe, expect, test } from 'vitest';
import { buildFishbone, partOf } from '../../src/structure/fishbone.js';
import { defineStructure } from '../../src/structure/load.js';
import { buildModalModel, modesAt } from '../../src/updating/model-modes.js';
import { follow, predictModes } from '../../src/updating/prediction.js';
import { uncertainModel } from '../../src/updating/priors.js';
import { hasReference, python } from '../support/external.js';

const described = (storeys) =>
  defineStructure({ type: 'building', storeys: storeys.map((own, i) => ({ channel: `a${i}`, ...own })) });
const PLAIN = { beams: 'rigid', shears: false, rocks: false, twists: false };

function squaresOf(building, form, parts) {
  const model = buildModalModel(buildFishbone(building, { ...PLAIN, ...form }));
  const values = [...model.nominal];
  for (const [part, own] of Object.entries(parts))
    partOf(model.structure, part).forEach((j, i) => (values[j] = own[i]));
  return modesAt(model, values).map(({ logValue }) => Math.exp(logValue));
}

test('one storey of wall on a rocking base has the flexibilities of bending, shear and rocking in series', () => {
  const [mass, height, EI, GA, rocking] = [1000, 4, 5e7, 3e7, 2e8];
  const bending = (12 * EI) / height ** 3;
  const parts = { bending: [bending], columns: [1 / (1 / bending + height / GA)], foundation: [rocking / height ** 2] };
  const [square] = squaresOf(described([{ mass, height }]), { beams: 'absent', shears: true, rocks: true }, parts);
  expect(square * mass * (height ** 3 / (3 * EI) + height / GA + height ** 2 / rocking)).toBeCloseTo(1, 10);
});

describe.runIf(hasReference())('against NumPy', () => {
  const [m, k] = [
    [1200, 1000, 700],
    [2e6, 1.7e6, 1.1e6],
  ];
  const times = (factor, values = k) => values.map((own) => factor * own);
  test.each([
    ['moment_frame', { beams: 'flexible' }, { columns: times(2), beams: times(1) }],
    ['wall', { beams: 'absent' }, { columns: times(27) }],
    [
      'torsional',
      { twists: true },
      { columns: k, twist: times(0.35), eccentricity: [0.1, 0.1, 0.1], inertia: times(1 / 6, m) },
    ],
  ])('the frequencies of a %s', (family, form, parts) => {
    const expected = python(
      `import rough, scipy.linalg
model = rough.${family}(*np.array(given), np.zeros(3))
result = scipy.linalg.eigvalsh(model.K, model.M)`,
      [m, k],
    );
    const found = squaresOf(described(m.map((mass) => ({ mass }))), form, parts);
    expect(found.map((square, r) => square / expected[r])).toEqual(expected.map(() => expect.closeTo(1, 8)));
  });
});

test('the sensitivities of a twisting frame agree with finite differences, for every unknown', () => {
  const model = uncertainModel(described([{ mass: 3 }, { mass: 2 }, { mass: 1 }]), {
    ...PLAIN,
    beams: 'flexible',
    rocks: true,
    twists: true,
  });
  const point = model.centre.map((entry, j) => entry + 0.1 * Math.sin(j));
  const mode = predictModes(model, point)[2];
  point.forEach((entry, j) => {
    const moved = follow(mode, predictModes(model, point.with(j, entry + 1e-6)));
    const differences = [moved.logValue - mode.logValue, ...moved.shape.map((own, s) => own - mode.shape[s])];
    expect(mode.sensitivity(j)).toEqual(differences.map((own) => expect.closeTo(own / 1e-6, 2)));
  });
});

test.each([
  [[{ mass: 1, height: 3 }, { mass: 1 }], /storeys\[1\].*no height/],
  [[{ mass: 1, channels: ['b', 'c'] }], /both channel and channels/],
])('a building that is described by halves is refused', (storeys, message) => {
  expect(() => described(storeys)).toThrow(message);
});
