import { describe, expect, test } from 'vitest';
import { scratchFolder, shakebench, shakebenchJson } from '../support/cli.js';
import { crack, FRAME, shakenFrame } from './support.js';

const scratch = scratchFolder();
const structure = scratch.write('frame.yaml', FRAME);
const exported = (config, what) => shakebenchJson(['export', config, '--what', what]);

async function run(name, record, settings = {}) {
  const sources = [{ type: 'file', path: scratch.write(`${name}.csv`, record) }];
  const config = scratch.write(`${name}.yaml`, { monitors: [{ sources, ...settings }], store: { path: name } });
  return { config, ...(await shakebench(['run', config])) };
}

async function raisedIn(...args) {
  const { config, code, stderr } = await run(...args);
  expect(code, stderr).toBe(0);
  return (await exported(config, 'alerts')).filter(({ state }) => state === 'raised');
}

describe.each([
  ['with', { structure }],
  ['without', {}],
])('a monitor %s a structure', (how, settings) => {
  test.each([0.7, 0.4])('alerts within a minute of a crack that leaves %s of the stiffness', async (whileOpen) => {
    const record = shakenFrame({ seconds: 200, seed: 4, storey2: crack(125, whileOpen) });
    const alerts = await raisedIn(`crack-${how}-${whileOpen}`, record, settings);
    expect(['change', 'damage']).toContain(alerts[0].kind);
    expect(alerts[0].time).toBeGreaterThan(125);
    expect(alerts[0].time).toBeLessThanOrEqual(185);
    expect(alerts.filter(({ kind, parameter }) => kind === 'sensor' || (parameter ?? 'k2') !== 'k2')).toEqual([]);
  });

  test('raises nothing on a sound frame', async () => {
    expect(await raisedIn(`sound-${how}`, shakenFrame({ seconds: 400, seed: 5 }), settings)).toEqual([]);
  });
});

describe('a monitor with no structure', () => {
  const firstPart = shakenFrame({ seconds: 160, seed: 6, storey2: (time) => (time < 100 ? 1 : 0.8) });
  const record = shakenFrame({ seconds: 40, seed: 8, storey2: () => 0.8 });

  test('stores modes and windows, and can be given a structure that uses its healthy samples', async () => {
    const [alert] = await raisedIn('later', firstPart);
    expect(alert).toMatchObject({ kind: 'change', message: expect.stringMatching(/^Changed: the first mode .* fell/) });
    const config = scratch.path('later.yaml');
    expect((await exported(config, 'modes'))[0].frequencyHz).toBeCloseTo(3.168, 1);
    expect((await shakebench(['report', config])).stdout).toMatch(/Changed: the first mode/);

    expect(await run('later', record, { structure })).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/add "name: monitor"/),
    });
    expect(await raisedIn('later', record, { structure, name: 'monitor' })).toMatchObject([
      { kind: 'damage', parameter: 'k2', severity: expect.closeTo(-0.2, 1) },
    ]);
  });
});

test('a channel outside the model is used for the modes', async () => {
  const twoSensors = {
    ...FRAME,
    storeys: FRAME.storeys.map((own, i) => (i === 1 ? { ...own, channel: undefined } : own)),
  };
  const settings = { structure: scratch.write('two.yaml', twoSensors), channels: ['floor2'] };
  const { config } = await run('outside', shakenFrame({ seconds: 30, seed: 7 }), settings);
  expect((await exported(config, 'modes'))[0].shape).toHaveLength(3);
});
