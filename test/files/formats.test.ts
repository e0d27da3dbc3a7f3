import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/input/errors.js';
import { GRAVITY } from '../../src/signal/units.js';
import { scratchFolder } from '../support/cli.js';
import { csmip, lvm, miniseed, openEew, peer, smc, tdmsSegment, uff58, xlsx, zip } from './builders.js';
import { anyDouble, columnsOf, forAll, inspect, range, read } from './support.js';

const { write } = scratchFolder();
// The name says nothing, so every test also shows that the format is told from the content.
const open = (content, options = {}, channels = undefined) => read(write('record.dat', content), options, channels);
const series = (value) => fc.array(value, { minLength: 2, maxLength: 50, size: 'max' });
const quarters = fc.integer({ min: -3999, max: 3999 }).map((value) => value / 4);
const some = range(40, (i) => ((i * 37) % 23) - 11);
const waveform = { wf_increment: 0.002 };

describe('strong motion', () => {
  it('reads PEER files with either header', () =>
    forAll(fc.tuple(series(quarters), fc.boolean()), async ([values, old]) => {
      expect(await open(peer(values, { old }))).toMatchObject({
        rateHz: 200,
        data: [values.map((value) => value * GRAVITY)],
      });
    }));

  it('reads CSMIP fields that touch, under the station channel numbers', () =>
    forAll(series(quarters.map((value) => 100 * value)), async (values) => {
      const scaled = values.map((value) => value * 0.01);
      expect(await open(csmip(values, 1, 17) + csmip(values, 2, 20))).toMatchObject({
        channels: ['17', '20'],
        rateHz: 100,
        startTime: Date.UTC(2021, 11, 20, 21, 53, 27) / 1000,
        data: [scaled, scaled],
      });
    }));

  it('reads SMC files', () =>
    forAll(series(quarters), async (values) => {
      expect(await open(smc(values), {}, ['HN2.RE'])).toMatchObject({
        rateHz: 200,
        startTime: Date.UTC(2018, 1, 4, 10, 39, 7, 250) / 1000,
        data: [values.map((value) => value * 0.01)],
      });
    }));

  it('opens archives within archives, and names what it passes over', async () => {
    const inner = zip({
      'CHAN003.V2': csmip(some, 3, 3),
      'CHAN003.V3': 'Response and Fourier amplitude spectra\n1 2\n',
    });
    const { channels, notes } = await open(
      zip({
        'inner.zip': inner,
        'CHAN017.V2': csmip(some, 14, 17),
        '__MACOSX/._x': 'x',
        '_SearchResults.csv': 'Period,Sa\n1,0.5\n2,0.2\n'.padEnd(5000),
      }),
    );
    expect(channels).toEqual(['17', '3']);
    expect(notes).toContain('CHAN003.V3');
    expect((await open(gzipSync(peer(some)))).data[0]).toHaveLength(40);
  });
});

describe('instruments', () => {
  it('reads UFF 58 and 58b', () => {
    const form = fc.record({ binary: fc.constantFrom(undefined, 'little', 'big'), double: fc.boolean() });
    return forAll(fc.tuple(columnsOf(quarters), form), async ([columns, options]) => {
      const content = Buffer.concat([
        uff58(some, { kind: 4 }),
        ...columns.map((values, i) => uff58(values, { ...options, node: i + 1 })),
      ]);
      expect(await open(content)).toMatchObject({
        channels: columns.map((_, i) => `${i + 1}+Z`),
        rateHz: 1024,
        data: columns,
        notes: expect.stringContaining('frequency response function'),
      });
    });
  });

  it('reads UFF with listed times, and with units from dataset 164', async () => {
    expect(await open(uff58(some, { times: range(40, (i) => i / 50) }))).toMatchObject({ rateHz: 50, data: [some] });
    const millimetres = Buffer.from(
      '    -1\n   164\n         5mm\n  1.0D+03  1.0D+03  1.0D+00\n  2.7315D+02\n    -1\n',
    );
    expect((await open(Buffer.concat([millimetres, uff58(some, { unit: 'NONE' })]))).data).toEqual([
      some.map((value) => value / 1000),
    ]);
  });

  it('reads LVM files', () => {
    const form = fc.constantFrom({}, { mark: ',' }, { separator: ',' }, { withX: true }, { withX: true, mark: ',' });
    return forAll(fc.tuple(columnsOf(anyDouble), form), async ([columns, options]) => {
      expect(await open(lvm([{ columns }], options))).toMatchObject({
        rateHz: 100,
        startTime: Date.UTC(2024, 4, 6, 10) / 1000,
        data: columns,
      });
    });
  });

  it.each([false, true])('joins LVM segments, and keeps a pause between them (X column: %s)', async (withX) => {
    const byTime = ['10:00:00', '10:00:00.4', '10:00:01'].map((time) => ({ columns: [some], time }));
    for (const segments of [byTime, byTime.map((segment, i) => ({ ...segment, x0: [0, 0.4, 1][i] }))]) {
      expect((await open(lvm(segments, { withX }))).data).toEqual([
        [...some, ...some, ...Array(20).fill(NaN), ...some],
      ]);
    }
  });

  it('reads TDMS in both byte orders, interleaved or not, over several segments', () => {
    const form = fc.record({ little: fc.boolean(), interleaved: fc.boolean() });
    return forAll(fc.tuple(columnsOf(fc.integer({ min: -30000, max: 30000 }), 4), form), async ([columns, options]) => {
      const channels = columns.map((values, i) => ({
        name: `it's ${i}`,
        type: ['Int16', 'Float64', 'Float32', 'Int32'][i],
        values,
        properties: waveform,
      }));
      const content = Buffer.concat(
        ['new', 'same', 'none'].map((index) => tdmsSegment(channels, { ...options, index })),
      );
      expect(await open(content)).toMatchObject({
        channels: channels.map(({ name }) => name),
        rateHz: 500,
        data: columns.map((values) => [...values, ...values, ...values]),
      });
    });
  });

  it('applies a chain of TDMS scales, and leaves out a channel whose scale it lacks', async () => {
    const scales = {
      'NI_Scale[0]_Scale_Type': 'Linear',
      'NI_Scale[0]_Linear_Slope': 2,
      'NI_Scale[0]_Linear_Y_Intercept': 1,
      'NI_Scale[1]_Scale_Type': 'Polynomial',
      'NI_Scale[1]_Polynomial_Input_Source': 0,
      'NI_Scale[1]_Polynomial_Coefficients_Size': 3,
      ...Object.fromEntries([5, 0, 3].map((value, i) => [`NI_Scale[1]_Polynomial_Coefficients[${i}]`, value])),
    };
    const channel = (name, properties) => ({
      name,
      type: 'Int16',
      values: some,
      properties: { ...waveform, ...properties },
    });
    const { data, notes } = await open(
      tdmsSegment([
        channel('raw', { ...scales, unit_string: 'g' }),
        channel('done', { ...scales, NI_Scaling_Status: 'scaled' }),
        channel('heat', { 'NI_Scale[0]_Scale_Type': 'RTD' }),
      ]),
    );
    expect(data).toEqual([some.map((raw) => (5 + 3 * (2 * raw + 1) ** 2) * GRAVITY), some]);
    expect(notes).toMatch(/"heat".*RTD/);
  });

  it('reads a TDMS file with a time channel, that its writer never closed', async () => {
    const channels = [
      { name: 'Time', type: 'Float64', values: range(40, (i) => i / 50) },
      { name: 'a', type: 'Int16', values: some },
    ];
    const result = await open(tdmsSegment(channels, { interleaved: true, unclosed: true }).subarray(0, -10));
    expect(result).toMatchObject({
      rateHz: 50,
      data: [some.slice(0, -1)],
      notes: expect.stringContaining('did not close'),
    });
  });

  it('saves what a TDMS file holds, wherever the power failed', async () => {
    const segment = tdmsSegment([{ name: 'a', type: 'Float64', values: some, properties: waveform }]);
    const dataStart = segment.length - 8 * some.length;
    for (const tail of [
      ...range(Math.floor(segment.length / 11), (i) => segment.subarray(0, 1 + i * 11)),
      Buffer.alloc(500),
    ]) {
      const whole = tail[0] ? Math.max(0, Math.floor((tail.length - dataStart) / 8)) : 0;
      expect(await open(Buffer.concat([segment, tail]))).toMatchObject({
        data: [[...some, ...some.slice(0, whole)]],
        notes: expect.stringContaining('cut off'),
      });
    }
    await expect(open(segment.subarray(0, dataStart - 1))).rejects.toThrow('cut short');
    await expect(open(Buffer.concat([segment, Buffer.alloc(99, 7), segment]))).rejects.toThrow('no segment starts');
  });

  it('decodes miniSEED in every encoding and byte order', () => {
    const values = fc
      .integer({ min: 2, max: 27 })
      .chain((bits) => series(fc.integer({ min: -(2 ** bits), max: 2 ** bits })));
    const form = fc.record({ encoding: fc.constantFrom(3, 5, 10, 11, 11), little: fc.boolean() });
    return forAll(
      fc.tuple(values, form),
      async ([numbers, options]) => {
        expect(await open(miniseed(numbers, options))).toMatchObject({
          channels: ['XX.TEST.00.HNZ'],
          rateHz: 20,
          startTime: Date.UTC(2020, 0, 1) / 1000,
          data: [numbers],
        });
      },
      100,
    );
  });

  it('sorts miniSEED records, keeps their gaps and drops their repeats', async () => {
    const content = Buffer.concat([5, 0, 2, 2].map((second) => miniseed(some, { second })));
    expect(await open(content, {}, ['hnz'])).toMatchObject({
      data: [[...some, ...some, ...Array(20).fill(NaN), ...some]],
      notes: expect.stringContaining('40 samples'),
    });
  });

  it('orders OpenEEW messages, and keeps the place of those that were lost', () =>
    forAll(fc.shuffledSubarray([1, 2, 3, 4, 5, 6], { minLength: 5 }), async (arrived) => {
      const message = (k) => range(32, (i) => 100 * k + i);
      const { data, rateHz } = await open(openEew([0, ...arrived, 7, 7].map((k) => [1.6e9 + k * 1.03, message(k)])));
      const expected = range(8).flatMap((k) =>
        message(k).map((value) => ([0, 7, ...arrived].includes(k) ? value * 0.01 : NaN)),
      );
      expect([rateHz, data[0]]).toEqual([32, expected]);
    }));
});

describe('files that cannot be read', () => {
  const samples = {
    at2: Buffer.from(peer(some)),
    v2: Buffer.from(csmip(some, 1, 1)),
    smc: Buffer.from(smc(some)),
    uff: uff58(some),
    uff58b: uff58(some, { binary: 'little' }),
    tdms: tdmsSegment([{ name: 'a', type: 'Float64', values: some, properties: waveform }]),
    mseed: miniseed(some),
    openeew: Buffer.from(openEew([[1.6e9, some]])),
    xlsx: xlsx({ Data: [['time_s', 'a'], ...some.map((value, i) => [i / 10, value])] }),
    zip: zip({ 'a.AT2': peer(some) }),
    gzip: gzipSync(peer(some)),
  };
  const openEnded = {
    lvm: Buffer.from(lvm([{ columns: [some] }])),
    csv: Buffer.from(`time_s,a\n${some.map((value, i) => `${i / 10},${value}\n`).join('')}`),
  };

  it.each(Object.keys(samples).filter((format) => format !== 'tdms'))('refuses a truncated %s file', (format) =>
    forAll(
      fc.double({ min: 0.5, max: 0.93, noNaN: true }),
      async (share) => {
        await expect(open(samples[format].subarray(0, samples[format].length * share))).rejects.toThrow(InputError);
      },
      10,
    ),
  );

  it.each(Object.entries({ ...samples, ...openEnded }))(
    'reads a corrupted %s file or refuses it, but never fails otherwise',
    (_, bytes) => {
      const edits = fc.array(
        fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.oneof(fc.nat(255), fc.constantFrom(0, 10, 45, 57, 255))),
        { minLength: 1, maxLength: 4 },
      );
      return forAll(
        edits,
        async (changes) => {
          const corrupted = Buffer.from(bytes);
          for (const [at, value] of changes) corrupted[at] = value;
          await inspect(write('corrupt.dat', corrupted)).then(
            ({ channels }) =>
              expect(
                channels.flatMap(({ rateHz, peak, seconds }) => [rateHz, peak, seconds]).every(Number.isFinite),
              ).toBe(true),
            (error) => expect(error).toBeInstanceOf(InputError),
          );
        },
        40,
      );
    },
  );

  const patched = (bytes, at, ...values) =>
    Buffer.concat([bytes.subarray(0, at), Buffer.from(values), bytes.subarray(at + values.length)]);
  const directory = samples.zip.indexOf('PK\x01\x02');
  it.each([
    ['a spectrum', uff58(some, { kind: 9 }), /power spectral density.*not a time history/],
    ['the bare header of MATLAB v7.3', 'MATLAB 7.3 MAT-file, Platform: GLNXA64', /v7\.3.*cut short/],
    ['a Campbell binary table', '"TOB1","Site","CR6"\n\0\0', /Campbell binary.*TOA5/],
    ['a GSE file', 'WID2 2005/08/31 02:33:49.850 RJOB    Z      CM6    12000  200.000000\nDAT2\n', /GSE/],
    ['a BHRC file', '* VOL1DS FILE: 1234/01\n 1 2 3\n', /BHRC/],
    ['an accelerogram of another network', 'Corrected accelerogram\n1 2 3\n', /^(?!.*damaged).*another network/],
    ['an unknown format', Buffer.from([1, 2, 3, 0, 0, 9]), /not of a format that is read/],
    [
      'a last number that is cut',
      peer(some)
        .slice(0, -4)
        .replace(/E([-+])(\d)\b/g, (_, sign, digit) => `E${sign}0${digit}`),
      /lacks its exponent/,
    ],
    ['a count that lies', peer(some, { count: 2e9 }), /promises 2000000000 values, but 40 follow/],
    ['a segment length that lies', patched(samples.tdms, 17, 1), /claims more bytes/],
    ['a wrong Steim check value', patched(samples.mseed, 75, 99), /does not decode/],
    ['an archive that would inflate too far', patched(samples.zip, directory + 27, 0x40), /limit of 256 MiB/],
    ['an archive that understates its size', patched(samples.zip, directory + 24, 9, 0), /too many bytes/],
    ['an archive with a wrong checksum', patched(samples.zip, directory + 16, 0, 0), /checksum/],
    ['archives nested without end', range(5).reduce((inner) => zip({ 'a.zip': inner }), samples.zip), /nested at most/],
  ])('refuses %s by name', (_, content, message) => expect(open(content)).rejects.toThrow(message));
});
