import { describe, expect, it } from 'vitest';
import { statedRates, statedUnits } from '../../drivers/files/text/preamble.js';
import { GRAVITY } from '../../src/signal/units.js';
import { scratchFolder, shakebenchJson } from '../support/cli.js';
import { wrap } from './network-builders.js';
import { inspect, range, read, vibration } from './support.js';

const { write } = scratchFolder();
const [a, b] = range(2, (k) => vibration(600, 100, k).map((value) => Number(value.toFixed(5))));
const table = (header, row, length = 600) =>
  `${header}\n${range(length, (i) => [row(i, (i / 100).toFixed(2))].flat().join()).join('\n')}\n`;
const readText = (text, options = {}, channels = undefined) => read(write('record.txt', text), options, channels);
const inspectText = (text, options = {}) => inspect(write('record.txt', text), options);

describe('the text above a table', () => {
  it.each([
    ['#SampleRate(Hz): 200', [200]],
    ['sample_rate_hz = 31,25', [31.25]],
    ['Sampling frequency in kHz: 25.6', [25600]],
    ['Config: data_rate = 200.0 Hz, filter = 48 Hz', [200]],
    ['INTERVALO DE MUESTREO C1-C6 (s) : /0.005/0.005', [200]],
    ['SAMPLING_INTERVAL_S: 5.0e-3', [200]],
    ['Sample interval [µs]: 500', [2000]],
    ['1200 points at 200 pts/sec', [200]],
    ['Sampling Rate [Hz]:\n256', [256]],
    ['Baud rate: 115200', []],
    ['Sample rate divider: 4', []],
    ['Sample rate: 25 600 Hz', []],
    ['Sample rate: 1,000 Hz', []],
    ['Sampling time: 60 s', []],
    ['dt: 5', []],
    ['Excitation frequency: 3 Hz', []],
  ])('gives the rate in %j', (text, rates) => expect(statedRates(text)).toEqual(rates));

  it.each([
    ['UNIDADES DE LOS DATOS : Gal (cm/s/s)', ['Gal']],
    ['Time unit: ms\nData units = mg', ['mg']],
    ['Units: s, g, kN', ['s', 'g', 'kN']],
    ['Acceleration in units of cm/sec2.', ['cm/sec2']],
    ['Units: g\nUnits: gal', []],
    ['Peak acceleration (g): 0.3', []],
    ['Data in file 3', []],
  ])('gives the unit in %j', (text, units) => expect(statedUnits(text)).toEqual(units));

  it('names channels by number', async () => {
    const text = table('# Channel 1: ground (gal)\n# Channel 2: roof (gal)', (i, t) => [t, a[i], b[i]]);
    expect(await readText(text)).toMatchObject({
      channels: ['ground', 'roof'],
      data: [a, b].map((own) => own.map((x) => x * 0.01)),
    });
  });

  it('says when its rate is not that of the times', async () => {
    const { rateHz, notes } = await readText(table('Sample rate: 50 Hz\ntime_s,a', (i, t) => [t, a[i]]));
    expect([rateHz, notes]).toEqual([100, expect.stringContaining('states 50 Hz, but its times give 100 Hz')]);
  });
});

describe('other arrangements', () => {
  const fields = a.map((value) => value.toFixed(5));
  const stamp = (i) => `10:00:${(10 + Math.floor(i / 3.3) * 0.033).toFixed(3)} -> `;
  it.each([
    ['fields that touch', `600 points at a spacing of 0.01 sec\n${wrap(fields, 8, 8)}`, [a]],
    [
      'pairs of time and value',
      wrap(
        fields.flatMap((field, i) => [i / 100, field]),
        8,
        10,
      ),
      [a],
    ],
    [
      'a time before each line',
      `fs = 100\n${wrap(
        fields.flatMap((field, i) => (i % 5 ? field : [i / 100, field])),
        6,
        10,
      )}`,
      [a],
    ],
    ['a counter before the time', table('', (i, t) => [i, t, a[i]]), [a]],
    [
      'titles that a spreadsheet has padded',
      table(';Start_time, 2030-01-02, 03:04:05,\n;Headers, time,Ax,Ay', (i, t) => [t, a[i], b[i], '']),
      [a, b],
    ],
    ['rows under a padded title', `Run 5${','.repeat(600)}\ntime,${range(600, (i) => i / 100)}\nroof,${a}`, [a]],
    ['the time last', table('', (i, t) => [a[i], b[i], t]), [a, b]],
    ['a counter that wraps', table('time_s,pkt,a', (i, t) => [t, i % 16, a[i]]), [a]],
    ['a state that is no sensor', table('time_s,label,a', (i, t) => [t, i % 200 < 100 ? 'on' : 'off', a[i]]), [a]],
    [
      'sensor and axis',
      table(
        'time_s,sensor,axis,value',
        (i) => [(i >> 2) / 100, 'AB'[(i >> 1) % 2], 'xy'[i % 2], [a, b][i % 2][i >> 2]],
        2400,
      ),
      [a, b, a, b],
    ],
    [
      'labelled values from a serial monitor',
      table(`${stamp(0)}Found it`, (i) => `${stamp(i)}x: ${a[i]} y: ${b[i]}`),
      [a, b],
    ],
    ['a sensor that is polled too often', table('t_ms,a', (i) => [7 * i, a[Math.floor(0.7 * i)]], 857), [a]],
  ])('reads %s', async (_, text, data) => expect(await readText(text)).toMatchObject({ rateHz: 100, data }));

  it('parts the sensors despite a garbled name and a footer', async () => {
    const text = table(
      'time_s,sensor,acc',
      (i) => [(i >> 1) / 100, i === 20 ? 'b4se' : ['base', 'roof'][i % 2], [a, b][i % 2][i >> 1]],
      1200,
    );
    expect(await readText(`${text}End\n`)).toMatchObject({
      data: [a.with(10, NaN), b],
      notes: expect.stringMatching(/"b4se".*line 22/),
    });
  });

  it('finds a second sensor that starts far down the file', async () => {
    const text = table(
      'time_s,where,acc',
      (i) => [(i % 20_000) / 100, i < 20_000 ? 'base' : 'roof', a[i % 600]],
      40_000,
    );
    expect((await inspectText(text)).channels).toMatchObject(
      ['base', 'roof'].map((name) => ({ name, samples: 20_000, gaps: 0 })),
    );
  });

  it.each([
    [
      `fs = 100\nNPTS: 590\n${wrap(fields, 5, 10)}`,
      /wrapped.*590 samples.*600 numbers.*--layout/,
      { layout: 'wrapped' },
      [a],
    ],
    [
      table('time_s,src,acc', (i) => [(i >> 1) / 100, 3 + 4 * (i % 2), [a, b][i % 2][i >> 1]], 1200),
      /--sensor-column "src"/,
      { sensorColumn: 'src' },
      [a, b],
    ],
    [
      table('Sample rate: 100 Hz\nOutput rate: 50 Hz\na,b', (i) => [a[i], b[i]]),
      /100 Hz and one of 50 Hz.*--rate/,
      { rateHz: 100 },
      [a, b],
    ],
    [
      table('time,a', (i) => [`10:00:0${Math.floor(i / 100)}:${String(i % 100).padStart(2, '0')}`, a[i]]),
      /hundredths.*--time-column none/,
      { timeColumn: 'none', rateHz: 100 },
      [a],
    ],
  ])('refuses a doubtful table, and reads it once its advice is taken: %#', async (text, message, options, data) => {
    await expect(readText(text)).rejects.toThrow(message);
    expect(await readText(text, options)).toMatchObject({ rateHz: 100, data });
  });

  it.each([
    [table('time_s,acc', (i) => [(i >> 1) / 100, [a, b][i % 2][i >> 1]]), '2 sensors in turn'],
    [table('Frequency,Amplitude', (i, t) => [t, a[i]]), 'axis of a spectrum'],
  ])('refuses what no flag can mend: %#', (text, message) => expect(readText(text)).rejects.toThrow(message));

  it('keeps channels apart that move alike', async () => {
    const text = table('fs = 100', (i) => [a[i], a[i] + 1e-3, a[i] - 1e-3, a[i]]);
    expect((await readText(text)).channels).toEqual(['1', '2', '3', '4']);
  });
});

describe('values that are not what they seem', () => {
  const plain = (values) => table('time_s,a', (i, t) => [t, values[i]]);

  it('keeps -9999 where counts pass through it, and takes any mark that it is told', async () => {
    const counts = a.map((value) => Math.round(30_000 * (value - a[70])) - 9999);
    expect((await readText(plain(counts))).data).toEqual([counts]);
    expect((await readText(plain(a.with(9, -9999)), { missing: 'none' })).data).toEqual([a.with(9, -9999)]);
    expect((await readText(plain(a.with(9, -7)), { missing: -7 })).data).toEqual([a.with(9, NaN)]);
    expect((await readText(`Missing value: -7\n${plain(a.with(9, -7))}`)).data).toEqual([a.with(9, NaN)]);
  });

  it.each([
    ['coarse rounding', a.map((value) => Math.round(20 * value) / 20 + 0)],
    ['clipping', a.map((value) => Math.max(-0.2, Math.min(0.2, value)))],
    ['a frozen stretch', a.map((value, i) => (i > 100 && i < 400 ? a[100] : value))],
  ])('does not take %s for held readings', async (_, values) => {
    expect(await readText(plain(values))).toMatchObject({ rateHz: 100, data: [values] });
  });

  it('keeps held readings when told to', async () => {
    const held = a.map((_, i) => a[i - (i % 3)]);
    expect((await readText(plain(held))).data).toEqual([a.filter((_, i) => i % 3 === 0)]);
    expect((await readText(plain(held), { keepHeld: true })).data).toEqual([held]);
  });

  it('still finds a gap where the times have run out of digits', async () => {
    const text = table('time_s,a', (i) => [(990 + (i < 4000 ? i : i + 128) / 128).toPrecision(6), a[i % 600]], 6000);
    expect((await inspectText(text)).channels).toMatchObject([
      { rateHz: 128, samples: 6000, gaps: 1, missing: expect.closeTo(128, -0.5) },
    ]);
  });

  it('knows a time with no name although it runs out of digits and has rows swapped', async () => {
    const order = range(600).with(9, 10).with(10, 9);
    const text = table('fs = 200', (i) => [(999.5 + order[i] / 200).toPrecision(6), a[order[i]]]);
    expect(await readText(text)).toMatchObject({ rateHz: 200, data: [a] });
  });

  it('sorts swapped rows wherever the pieces of a long file meet', async () => {
    const order = range(30_000, (i) => (i % 50 === 0 ? i + 1 : i % 50 === 1 ? i - 1 : i));
    const { data, notes } = await readText(table('time_s,a', (i) => [order[i] / 100, 2 * order[i]], 30_000));
    expect([data[0].findIndex((value, i) => value !== 2 * i), data[0].length]).toEqual([-1, 30_000]);
    expect(notes).toContain('600 row(s) are out of order');
  });
});

describe('units', () => {
  const counts = table('time,x,y', (i, t) => [t, Math.round(1000 * a[i]), Math.round(1000 * b[i])]);

  it('warns of values that look like counts or g, and of a unit that is only assumed', async () => {
    expect((await readText(counts)).notes).toMatch(
      /"x", "y" are whole numbers.*--unit g\/16384[^]*m\/s2 is only assumed/,
    );
    const tilted = table('time,x,y,z', (i, t) => [t, 0.6 + a[i] / 10, b[i] / 10, 0.8 + a[i] / 10]);
    expect((await readText(tilted)).notes).toMatch(/"x", "y", "z" rest near 1.*--unit g/);
    expect((await readText(tilted, { unit: 'g' })).notes).toBe('');
  });

  it('takes a unit for each channel, and a number of counts in one g', async () => {
    const [{ channels }] = await shakebenchJson([
      'inspect',
      write('counts.csv', counts),
      '--unit',
      'g/1000',
      '--unit',
      'y=kN',
    ]);
    const peakOf = (values) => Math.max(...values.map((value) => Math.abs(Math.round(1000 * value))));
    expect(channels).toMatchObject([
      { unit: 'm/s2', peak: expect.closeTo((peakOf(a) * GRAVITY) / 1000, 9) },
      { unit: 'N', peak: 1000 * peakOf(b) },
    ]);
    await expect(readText(counts, { unit: 'z=g' })).rejects.toThrow('--unit names "z"');
    await expect(readText(counts, { unit: 'x=gee' })).rejects.toThrow('"gee" is not known');
  });
});
