import { describe, expect, it } from 'vitest';
import { identifyModes } from '../../src/modal/identify.js';
import { shakebenchJson } from '../support/cli.js';
import { dataPath, hasData } from '../support/external.js';
import { buildingModes, respond, whiteNoise } from './synthetic.js';

const isolated = (dampingRatio) =>
  buildingModes(3, 1, 0.03).map((mode, i) => (i === 0 ? { ...mode, dampingRatio } : mode));
const GROUND = { rateHz: 100, seconds: 60, ground: true };

describe('a heavily damped first mode', () => {
  it.each([0.25, 0.4])('is found at %f of critical, with its shape, and within its deviations', (dampingRatio) => {
    const truth = isolated(dampingRatio);
    const { modes } = identifyModes(respond(truth, GROUND), { inputs: ['ground'] });
    expect(modes).toHaveLength(3);
    expect(Math.abs(modes[0].frequencyHz - 1)).toBeLessThan(Math.min(0.02, 3 * modes[0].frequencyStdHz));
    expect(modes[0].dampingRatio).toBeCloseTo(dampingRatio, 1);
    expect(modes[0].shape).toEqual(truth[0].shape.map((entry) => expect.closeTo(entry / truth[0].shape[2], 1)));
  });
});

describe('the warning of a peak that no mode explains', () => {
  const notesOf = (record, options) =>
    identifyModes(record, { warnsOfPeaks: true, ...options }).notes.filter((note) => note.includes('clear peak'));

  it('names a mode that a model of too low an order leaves out', () => {
    const record = respond(buildingModes(6, 1), GROUND);
    expect(notesOf(record, { inputs: ['ground'], maxOrder: 8 })).toEqual([
      expect.stringMatching(/near [\d.]+ Hz in "y\d"/),
    ]);
    expect(notesOf(record, { inputs: ['ground'] })).toEqual([]);
  });

  it('is not given for noise, or for ambient motion whose modes are all found', () => {
    for (const seed of [1, 2, 3]) expect(notesOf(whiteNoise(4, 2000, seed))).toEqual([]);
    expect(notesOf(respond(buildingModes(3, 2), { rateHz: 50, seconds: 300 }))).toEqual([]);
  });
});

describe('frequency domain decomposition', () => {
  it.each([1, 2, 3])("covers its bias where a mode stands on another's tail (seed %i)", (seed) => {
    const truth = buildingModes(2, 4.4).map((mode, i) => ({ ...mode, dampingRatio: [0.02, 0.055][i] }));
    const record = respond(truth, { rateHz: 100, seconds: 600, ground: true, noise: 0.02, seed });
    const { modes } = identifyModes({ ...record, channels: ['y2'], data: [record.data[2]] }, { method: 'fdd' });
    expect(modes).toHaveLength(2);
    modes.forEach(({ frequencyHz, frequencyStdHz }, i) =>
      expect(Math.abs(frequencyHz - truth[i].frequencyHz)).toBeLessThan(3 * frequencyStdHz),
    );
    expect(modes[0].frequencyStdHz).toBeLessThan(0.02);
  });
});

describe.runIf(hasData())('earthquake records with several inputs', () => {
  const modesOf = async (file, ...flags) => (await shakebenchJson(['identify', dataPath(file), ...flags]))[0].modes;

  it("give the Berkeley building's two sway modes, once each", async () => {
    const modes = await modesOf('berkeley-building-2018', '--inputs', 'HN2.BE,HN2.BW,HN3.BE,HN3.BW');
    expect(modes.map(({ frequencyHz }) => frequencyHz).filter((hz) => hz < 3)).toEqual(
      [1.04, 1.26].map((hz) => expect.closeTo(hz, 1.3)),
    );
  });

  it("give Painter Street's damped transverse mode in strong shaking", async () => {
    const [lowest] = await modesOf(
      'painter-street-bridge/petrolia_25apr1992_ce89324p.zip',
      '--inputs',
      '3,17,20',
      '--channels',
      '4,7,9',
    );
    expect(Math.abs(lowest.frequencyHz - 2.2)).toBeLessThan(0.2);
    expect(lowest.dampingRatio).toBeGreaterThan(0.2);
  });
});
