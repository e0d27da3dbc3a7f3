import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/input/errors.js';
import { GRAVITY } from '../../src/signal/units.js';
import { scratchFolder } from '../support/cli.js';
import { cosmos, esm, geonet, knet, sac, slist, wav } from './network-builders.js';
import { columnsOf, forAll, inspect, range, read } from './support.js';

const { write } = scratchFolder();
const open = (content, options = {}, channels = undefined) => read(write('record.dat', content), options, channels);
// The largest fill their fields, and so touch their neighbours.
const some = range(40, (i) => (((i * 37) % 23) - 11) * 400);
const times = (factor) => some.map((value) => expect.closeTo(value * factor, 9));
const startTime = Date.UTC(2030, 0, 2, 3, 0, 30) / 1000;

describe('the formats of seismic networks', () => {
  const texts = [
    ['KiK-net', knet(some, { direction: '5' }), 10, { 'TSTH01.EW2': times(0.0025) }],
    [
      'COSMOS V2',
      cosmos(some) + cosmos(some, { quantity: 2 }) + cosmos(some, { number: 7 }),
      200,
      { 1: times(0.01), '1.velocity': times(0.01), 7: times(0.01) },
    ],
    [
      'COSMOS V0',
      cosmos(some, { stage: 0, reals: { 21: 5, 41: 2.5, 46: 2 } }),
      200,
      { '1.uncorrected': times(1e-6 * GRAVITY) },
    ],
    ['COSMOS V0 with no calibration', cosmos(some, { stage: 0 }), 200, { '1.uncorrected': some }],
    ['GeoNet V1A', geonet(some, 'S14E') + geonet(some, 'Up'), 200, { S14E: times(0.001), Up: times(0.001) }],
    ['ESM', esm(some), 200, { HNZ: times(0.01) }],
    ['TSPAIR', slist(some, { pairs: true }), 20, { 'XX.TEST.00.HNZ': some }],
    [
      'SLIST with a gap',
      slist(some) + slist(some, { second: 33 }),
      20,
      { 'XX.TEST.00.HNZ': [...some, ...Array(20).fill(NaN), ...some] },
    ],
    ['alphanumeric SAC', sac(some, { form: 'text' }), 200, { 'XX.TEST.HNZ': some }],
  ];
  it.each(texts)('reads %s, also as Windows saves it', async (_, text, rateHz, channels) => {
    for (const content of [text, iconv.encode(text.replaceAll('\n', '\r\n'), 'utf16le', { addBOM: true })]) {
      expect(await open(content, {}, Object.keys(channels))).toMatchObject({
        rateHz,
        startTime,
        data: Object.values(channels),
      });
    }
  });

  it.each([{ form: 'little' }, { form: 'big' }, { times: range(40, (i) => i / 200) }])(
    'reads binary SAC: %#',
    async (form) => {
      expect(await open(sac(some, form))).toMatchObject({
        rateHz: 200,
        startTime,
        channels: ['XX.TEST.HNZ'],
        data: [some],
      });
    },
  );

  it('reads WAV in every uncompressed encoding', () => {
    const form = fc.record({
      type: fc.constantFrom('Int16', 'Int24', 'Int32', 'Float32', 'Float64'),
      extensible: fc.boolean(),
      size: fc.constantFrom(undefined, 0, 0xffffffff),
    });
    return forAll(fc.tuple(columnsOf(fc.integer({ min: -32768, max: 32767 })), form), async ([columns, options]) => {
      expect(await open(wav(columns, options))).toMatchObject({ rateHz: 200, data: columns });
    });
  });

  const count = 2e9;
  it.each([
    ['K-NET', knet(some, { seconds: count })],
    ['COSMOS', cosmos(some, { count })],
    ['GeoNet', geonet(some, 'Up', { count })],
    ['ESM', esm(some, { count })],
    ['SLIST', slist(some, { count })],
    ['SAC', sac(some, { count })],
    ['WAV', wav([some], { size: count })],
  ])('refuses %s that claims more than it holds', (_, content) =>
    expect(open(content)).rejects.toThrow('promises 2000000000'),
  );

  it.each([
    [cosmos(some, { stage: 3 }), /COSMOS Volume 3/],
    [cosmos(some, { reals: { 61: -999 } }), /COSMOS.*no even time step/],
    [esm(some, { kind: 'ACCELERATION RESPONSE SPECTRUM' }), /ESM.*spectrum/],
    [sac(some, { fileType: 3 }), /SAC.*spectrum/],
    [wav([some], { code: 2 }), /WAV.*compressed/],
  ])('names what a sound file holds in place of samples: %#', async (content, message) => {
    await expect(open(content)).rejects.toThrow(message);
    await expect(open(content)).rejects.not.toThrow('damaged');
  });

  it.each([...texts, ['SAC', sac(some)], ['WAV', wav([some])]])(
    'reads corrupted %s or refuses it, but never fails otherwise',
    (_, content) => {
      const bytes = Buffer.from(content);
      return forAll(
        fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.constantFrom(0, 10, 32, 45, 48, 57, 255), fc.boolean()),
        async ([at, value, isCut]) => {
          const corrupted = isCut ? bytes.subarray(0, at) : Buffer.from(bytes).fill(value, at, at + 1);
          await inspect(write('corrupt.dat', corrupted)).then(
            ({ channels }) =>
              expect(channels.flatMap(({ rateHz, peak }) => [rateHz, peak]).every(Number.isFinite)).toBe(true),
            (error) => expect(error).toBeInstanceOf(InputError),
          );
        },
        40,
      );
    },
  );
});
