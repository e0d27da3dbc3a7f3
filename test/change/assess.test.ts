import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { scratchFolder, shakebench, shakebenchJson } from '../support/cli.js';
import { dataPath, hasData } from '../support/external.js';
import { firstModeShift, FRAME, shakenFrame } from './support.js';

const scratch = scratchFolder();
const healthy = scratch.write('healthy.csv', shakenFrame({ seconds: 60, seed: 1 }));
const recordOf = (name, options) => scratch.write(`${name}.csv`, shakenFrame({ seconds: 60, seed: 2, ...options }));
const softer = recordOf('softer', { storey2: () => 0.85 });
const assess = (record, ...flags) => shakebenchJson(['assess', record, '--baseline', healthy, ...flags]);

describe('assess with no structure', () => {
  test('says which mode fell, and by how much', async () => {
    const [result] = await assess(softer);
    expect(result).toMatchObject({ status: 'inconclusive', parameters: [], change: { verdict: 'changed' } });
    expect(result.change.reason).toMatch(/first mode \(3\.1\d Hz\) fell 3\.\d%/);
    const [{ shift, interval }] = result.change.modes;
    expect(Math.abs(shift - firstModeShift(0.15))).toBeLessThan(0.003);
    expect(interval[0]).toBeLessThan(shift);
    expect(interval[1]).toBeLessThan(0);
  });

  test.each([
    ['another record', {}],
    ['shaking five times as strong', { level: 5 }],
    ['shaking a third as strong', { level: 0.3 }],
    ['one sensor that reads 20% high', { gains: [1, 1, 1.2, 1] }],
    ['the input sensor that reads half', { gains: [0.5, 1, 1, 1] }],
  ])('finds no change in %s', async (name, options) => {
    expect(await assess(recordOf(name, options))).toMatchObject([{ change: { verdict: 'unchanged' } }]);
  });

  test('works from one channel', async () => {
    const long = (name, options) => recordOf(name, { seconds: 400, ...options });
    const flags = ['--baseline', long('long', { seed: 3 }), '--channels', 'floor3'];
    const verdictOf = async (record) => (await shakebenchJson(['assess', record, ...flags]))[0].change.verdict;
    expect(await verdictOf(long('long-same'))).toBe('unchanged');
    expect(await verdictOf(long('long-softer', { storey2: () => 0.7 }))).toBe('changed');
  });

  test('gives each window its own verdict', async () => {
    const late = recordOf('late', { storey2: (time) => (time < 30 ? 1 : 0.8) });
    const windows = await assess(late, '--window', '15', '--hop', '15');
    expect(windows.map(({ status, change }) => `${status} ${change.verdict}`)).toEqual([
      ...Array(2).fill('healthy unchanged'),
      ...Array(2).fill('inconclusive changed'),
    ]);
  });

  test('writes a report that says so', async () => {
    const report = scratch.path('report.html');
    const { stdout } = await shakebench(['assess', softer, '--baseline', healthy, '--report', report]);
    expect(stdout).toMatch(/changed/i);
    expect(readFileSync(report, 'utf8')).toMatch(/Changed: the first mode/);
  });

  test('refuses a method, which needs one', async () => {
    const ended = await shakebench(['assess', softer, '--baseline', healthy, '--method', 'power']);
    expect(ended).toMatchObject({ code: 2, stderr: expect.stringMatching(/--structure/) });
  });
});

test('with a structure, the change comes with the verdict on the members', async () => {
  expect(await assess(softer, '--structure', scratch.write('frame.yaml', FRAME))).toMatchObject([
    { status: 'damaged', change: { verdict: 'changed' } },
  ]);
});

test.skipIf(!hasData()).each([
  ['reference_1', 'unchanged'],
  ['reference_2', 'unchanged'],
  ['settled-40mm_2', 'changed'],
  ['settled-80mm_1', 'changed'],
])('on the Z24 bridge, %s is %s against a third reference file', async (name, verdict) => {
  const path = (own) => dataPath(`z24-bridge-settlement/${own}.npy`);
  const args = ['assess', path(name), '--baseline', path('reference_3'), '--rate', '100'];
  expect(await shakebenchJson(args)).toMatchObject([{ change: { verdict } }]);
});
