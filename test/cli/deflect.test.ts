import { describe, expect, it } from 'vitest';
import { building, massesOnly } from '../support/buildings.js';
import { scratchFolder, shakebench, shakebenchJson } from '../support/cli.js';

const { write } = scratchFolder();
const storeys = building(Array(3).fill({ mass: 1000, stiffness: 1e6 }));
const frame = write('frame.yaml', storeys);
const floors = ['floor 1:x', 'floor 2:x', 'floor 3:x'];
/** Of the frame with half of storey 2 gone: each storey drifts by its shear over its stiffness. */
const flexibility = [0, 1, 2].map((i) => [0, 1, 2].map((j) => [1e-6, 3e-6, 4e-6][Math.min(i, j)]));
const deflect = async (...args) => (await shakebenchJson(['deflect', ...args]))[0];
const severitiesOf = ({ changes }) => Object.fromEntries(changes.map(({ name, severity }) => [name, severity]));
const close = (value, digits = 9) => expect.closeTo(value, digits);

describe('a what-if', () => {
  it('adds the drift of a weakened storey to the floors above it', async () => {
    const args = [frame, '--load', 'floor 3:x=1000', '--change', 'k2=-0.5'];
    const { deflections } = await deflect(...args);
    expect(deflections.map(({ healthy }) => healthy)).toEqual([0.001, 0.002, 0.003].map((own) => close(own)));
    expect(deflections.map(({ changed }) => changed)).toEqual([0.001, 0.003, 0.004].map((own) => close(own)));
    expect((await shakebench(['deflect', ...args])).stdout).toMatch(/floor 2:x +0.002 +0.003 +m +\+50.0%/);
  });

  it('lists only the loaded and the furthest place of a long cantilever, as the closed form has them', async () => {
    const material = { E: 2e11, density: 7850 };
    const beam = { type: 'beam', length: 4, elements: 20, supports: 'cantilever', material };
    const path = write('beam.yaml', { ...beam, section: { A: 0.01, I: 1e-5 } });
    const halved = Array.from({ length: 10 }, (_, i) => ['--change', `k${i + 1}=-0.5`]).flat();
    const { deflections } = await deflect(path, '--load', '10:z=3000', ...halved);
    expect(deflections).toMatchObject([
      { place: '10:z', healthy: close(0.004), changed: close(0.008) },
      { place: '20:z', healthy: close(0.01), changed: close(0.02) },
    ]);
  });
});

describe('a load test', () => {
  it('finds the loss, and predicts the deflection under another load', async () => {
    const test = write('test.yaml', { places: floors, flexibility });
    const result = await deflect(frame, '--load-test', test, '--load', 'floor 2:x=500', '--at', 'floor 3:x');
    expect(severitiesOf(result)).toEqual({ k1: close(0), k2: close(-0.5), k3: close(0) });
    expect(result).toMatchObject({ misfit: close(0), deflections: [{ changed: close(0.0015) }] });
  });

  it('shows a misfit where the wrong member is suspected', async () => {
    const test = write('wrong.yaml', { places: floors, flexibility, suspects: ['k3'] });
    expect((await deflect(frame, '--load-test', test)).misfit).toBeGreaterThan(0.1);
  });

  it('separates the springs of a redundant chain', async () => {
    const chain = { type: 'chain', masses: Array(2).fill({ mass: 1 }), springs: Array(3).fill({ stiffness: 10 }) };
    // The inverse of [[15, -5], [-5, 15]].
    const measured = [
      [0.075, 0.025],
      [0.025, 0.075],
    ];
    const test = write('both-ends.yaml', { places: ['mass 1:x', 'mass 2:x'], flexibility: measured });
    const result = await deflect(write('chain.yaml', chain), '--load-test', test);
    expect(severitiesOf(result)).toEqual({ k1: close(0, 5), k2: close(-0.5, 5), k3: close(0, 5) });
  });
});

const loadTest = (name, fields) => ['--load-test', write(name, { places: floors, flexibility, ...fields })];
it.each([
  ['an unknown place', [frame, '--load', 'floor3:x=1'], '"floor 3:x"'],
  ['a change of mass', [frame, '--load', 'floor 3:x=1', '--change', 'm1=0.1'], 'no stiffness "m1"'],
  ['a member that is gone', [frame, '--load', 'floor 3:x=1', '--change', 'k1=-1'], 'above -1'],
  ['no load', [frame], 'Add --load'],
  ['unknown stiffnesses', [write('bare.yaml', massesOnly(storeys)), '--load', 'floor 1:x=1'], 'calibrate'],
  ['a flexibility that is not square', [frame, ...loadTest('a.yaml', { flexibility: [[1]] })], 'a row for each place'],
  [
    'an impossible flexibility',
    [frame, ...loadTest('b.yaml', { flexibility: flexibility.map((row) => row.map((own) => -own)) })],
    'Check the signs',
  ],
  [
    'places that span no member',
    [frame, ...loadTest('c.yaml', { places: ['floor 3:x'], flexibility: [[1]] })],
    'no member',
  ],
])('refuses %s, with the remedy', async (_, args, remedy) => {
  expect(await shakebench(['deflect', ...args])).toMatchObject({ code: 2, stderr: expect.stringContaining(remedy) });
});
