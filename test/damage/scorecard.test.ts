import { beforeAll, describe, expect, test } from 'vitest';
import { grade } from '../../bench/real/grade.js';
import { measuredCases } from '../../bench/real/measured.js';
import { scratchFolder, shakebenchJson } from '../support/cli.js';
import { dataPath, hasData } from '../support/external.js';
import { assessCase, named } from './support.js';

const { root, write } = scratchFolder();

test.each([
  ['a sound member called damaged', { status: 'damaged', parameters: [{ name: 'k1', damaged: true }] }, {}],
  ['a loss called healthy', { status: 'healthy', parameters: [] }, { losses: { k1: -0.2 } }],
  ['a sound sensor blamed', { status: 'inconclusive', parameters: [], sensors: [{ channel: 'a' }] }, {}],
  [
    'a size far outside its interval',
    { status: 'damaged', parameters: [{ name: 'k1', damaged: true, severity: -0.6, interval: [-0.7, -0.5] }] },
    { losses: { k1: -0.2 } },
  ],
])('the scorecard counts as wrong %s', (_, result, truth) => {
  expect(grade({ sensors: [], ...result }, truth)[0]).toBe('wrong');
});

describe.runIf(hasData())('measured structures', () => {
  let cases;
  beforeAll(async () => (cases = await measuredCases(root)));
  const caseOf = (name) => cases.find((own) => `${own.set}: ${own.name}`.match(name));

  test('no record is part of its own baseline', () => {
    expect(cases.filter(({ record, baseline }) => record.some((path) => baseline.includes(path)))).toEqual([]);
  });

  test.each([
    'case 8, shear-building, side a',
    'case 8, building, both sides',
    'half of case 1, shear-building, side b',
    'state 3, building, channels 1 2, 10',
    'state 1, shear-building, channels 1 2, 5',
    'as building: storey2-20_motion4',
    'as building: storey3-10_motion2',
    'as shear-building: healthy_motion2',
    'flexible northridge against stiff, building',
    'reference_3.npy against 2',
  ])('right: %s', async (name) => {
    const own = caseOf(name);
    expect(grade(await assessCase(own), own.truth)).toEqual(['right']);
  });

  test.each([
    ['settled-80mm_1.npy against 3', /has changed, but .*say where/],
    ['state 4, shear-building, channels 1 2, 5', /mass.*hardly better than.*stiffness.*To settle it/],
    ['case 8, shear-building, power', /no input is measured/],
    ['stiff sine-1.0 against stiff, building', /amplitude/],
  ])('inconclusive, with the reason: %s', async (name, reason) => {
    const own = caseOf(name);
    const result = await assessCase(own);
    expect(grade(result, own.truth)).toEqual(['inconclusive']);
    expect(result.reason).toMatch(reason);
  });

  test('a folder of impacts is one test, as the record and as the baseline', async () => {
    const [record, baseline] = [1, 0].map((state) => dataPath(`two-storey-added-mass/state${state}`));
    const structure = write('two.yaml', caseOf('state 1, building, channels 1 2').structure);
    const [result] = await shakebenchJson([
      'assess',
      record,
      '--baseline',
      baseline,
      '--structure',
      structure,
      '--rate',
      '500',
    ]);
    expect(result.status).not.toBe('damaged');
    expect(named(result, 'm2')).toMatchObject({ verdict: 'changed', severity: expect.closeTo(0.1, 1) });
  });

  test('a roughly modelled building reads zero against itself, and blames no sensor', async () => {
    const path = dataPath('berkeley-building-2018/*HN2*');
    const storeys = [
      { mass: 4, channel: '4E' },
      { mass: 9, channel: 'RE' },
    ];
    const structure = { type: 'shear-building', base: { channel: 'BE' }, storeys };
    const result = await assessCase({ structure, record: [path], baseline: [path] });
    const severities = result.parameters.flatMap(({ severity }) => severity ?? []);
    expect(severities.length).toBeGreaterThan(0);
    expect(Math.max(...severities.map(Math.abs))).toBeLessThan(1e-6);
    expect(result.sensors).toEqual([]);
  });
});
