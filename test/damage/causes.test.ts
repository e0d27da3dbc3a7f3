import { expect, test } from 'vitest';
import { listCauses } from '../../src/damage/causes/causes.js';
import { rankHypotheses } from '../../src/damage/causes/hypotheses.js';
import { trimPadding, withoutTrailingPadding } from '../../src/signal/padding.js';
import { joinSamples } from '../../src/signal/samples.js';
import { CAUSES } from '../../src/updating/constants.js';
import { AMBIENT, ambientBuilding } from '../ambient/support.js';
import { mapChannel, massesOnly, simulate, uniformBuilding, windowsOf } from '../support/buildings.js';
import { assess, damagedOf } from './support.js';

test('the criterion is the ratio of two normal densities, and of the priors', () => {
  const [measured, std] = [-0.1, 0.02];
  const causes = listCauses({
    springs: [{ name: 'k', entries: [0] }],
    masses: [],
    sensors: [],
    scale: [0],
    decades: 0,
  });
  const evidence = {
    information: { rows: 1, columns: 1, data: Float64Array.of(1 / std ** 2) },
    score: Float64Array.of(measured / std ** 2),
  };
  const cost = (variance) => measured ** 2 / variance + Math.log(variance);
  const [best, none] = rankHypotheses(evidence, causes);
  expect(best.criterion - none.criterion).toBeCloseTo(
    cost(std ** 2 + CAUSES.stiffness ** 2) - cost(std ** 2) - 2 * Math.log(CAUSES.kindChance),
    9,
  );
});

test('an even change of two storeys is a tie between stiffness and mass, until the masses are vouched for', async () => {
  const building = ambientBuilding(2);
  const [before, after] = [{}, { k1: -0.12, k2: -0.12 }].map((changes, seed) =>
    simulate(building, { excitation: AMBIENT, rateHz: 50, seconds: 400, seed, changes }),
  );
  const tie = await assess(massesOnly(building), before, after);
  expect(tie.status).toBe('inconclusive');
  for (const words of ['stiffness', 'mass', 'hardly better', 'check whether the load has changed'])
    expect(tie.reason).toContain(words);
  expect(damagedOf(await assess({ ...massesOnly(building), massesKnown: true }, before, after))).toEqual(['k1', 'k2']);
});

test('a reversed sensor in an ambient baseline is left out, and the others still place a loss', async () => {
  const building = ambientBuilding(5);
  const [before, after] = [{}, { k5: -0.2 }].map((changes, seed) =>
    mapChannel(
      simulate(building, { excitation: AMBIENT, rateHz: 50, seconds: 400, seed, changes }),
      'floor2',
      (x) => -x,
    ),
  );
  const result = await assess(massesOnly(building), before, after);
  expect(result.notes.join()).toMatch(/"floor2" is reversed/);
  expect(damagedOf(result)).toEqual(['k5']);
});

const frame = uniformBuilding(3);
const [healthy, later] = [1, 2].map((seed) => simulate(frame, { seconds: 30, seed }));

test('a member that reads far stiffer is not healthy', async () => {
  const result = await assess(
    massesOnly(frame),
    healthy,
    simulate(frame, { seconds: 20, seed: 3, changes: { k1: 1 } }),
  );
  expect(result).toMatchObject({ status: 'inconclusive', reason: expect.stringMatching(/k1 reads \d+\.\d% stiffer/) });
});

const padded = (record, head, tail) => ({
  ...record,
  data: record.data.map((values) => Float64Array.from([...Array(head).fill(0), ...values, ...Array(tail).fill(0)])),
});

test('padding is cut off a record and off a stream, and stillness within is kept', async () => {
  const record = padded(joinSamples([padded(later, 0, 500), { ...later, startTime: 32.5 }]), 0, 700);
  const blocks = [];
  for await (const block of withoutTrailingPadding(windowsOf(record, 1))) blocks.push(block);
  expect(joinSamples(blocks).data[1]).toEqual(record.data[1].subarray(0, 12_500));
  expect(trimPadding(padded(later, 30, 40)).data).toEqual(later.data);
});

test('records that are padded with zeros are healthy, but an input that dies under shaking is a fault', async () => {
  expect((await assess(massesOnly(frame), padded(healthy, 300, 900), padded(later, 300, 900))).status).toBe('healthy');
  const failed = mapChannel(later, 'ground', (x, i) => (i < 4000 ? x : 0));
  expect(await assess(massesOnly(frame), healthy, failed)).toMatchObject({
    status: 'inconclusive',
    sensors: [{ channel: 'ground' }],
  });
});
