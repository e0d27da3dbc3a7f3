import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { identifyModes } from '../../src/modal/identify.js';
import { readSamples } from '../../drivers/files/read.js';
import { openRecord } from '../../drivers/files/open.js';
import { GRAVITY } from '../../src/signal/units.js';
import { dataPath, hasData } from '../support/external.js';
import { inspect } from './support.js';

const casePath = (name) => fileURLToPath(new URL(`cases/${name}`, import.meta.url));
const g = (share) => share * GRAVITY;
const SI = 'm/s2';

// Invented records: unless said otherwise, a decay at 2.5 Hz with 1% damping.
describe('files that invite a misreading, with no flags', () => {
  it.each([
    ['knet.NS', 100, 1600, SI, { 'TST001.NS': 0.01 }],
    ['wrapped.txt', 100, 1600, null, { 1: 1 }, /one series/],
    ['slist.ascii', 100, 1600, 'counts', { 'ZZ.ROOF.HNZ': 4000 }],
    ['gcdc.csv', 50, 400, 'counts', { Ax: 1000, Ay: 2000, Az: 3000 }],
    ['toa5.dat', 50, 400, SI, { ground: g(0.1), floor1: g(0.2), floor2: g(0.3) }],
    ['physicstoolbox.csv', 50, 400, SI, { gFx: g(0.1), gFy: g(0.02), gFz: g(1.03), TgF: g(1.035) }],
    ['sensorconnect.csv', 50, 400, SI, { '101:ch1': g(0.1), '101:ch2': g(0.2) }],
    ['endaq.csv', 50, 400, SI, { 'X (16g)': g(0.1), 'Y (16g)': g(0.2), 'Z (16g)': g(0.3) }],
    ['counts_micros.csv', 50, 400, SI, { ax: g(1638 / 16384), ay: g(200 / 16384), az: g(16684 / 16384) }],
    ['held.csv', 20, 600, SI, { ax: 0.9854, wx: 0.0375 }, /held until the next/],
    ['long_sensor.csv', 50, 400, SI, { ground: 1, floor1: 2 }, /parted by column "sensor"/],
    ['long_sensor_offset.csv', 50, 400, SI, { A: 1, B: 2 }, /parted by column "node"/],
    ['sap_long.txt', 50, 400, SI, { '1.U1': 1, '1.U2': 1 / 9, '2.U1': 2, '2.U2': 2 / 9 }],
    ['sig6.csv', 200, 1200, SI, { floor1: 1 }, /run out of digits/],
    ['catman.ASC', 200, 800, SI, { ground: g(0.1), floor1: g(0.2) }],
    ['catman_rounded.ASC', 200, 800, SI, { ground: g(0.1), floor1: g(0.2) }],
    ['comment_header.txt', 50, 400, null, { 2: 1, 3: 2, 4: 3 }],
    ['unit_above.dat', 50, 400, SI, { U: 1, N: 2, E: 3 }],
    ['counter.csv', 50, 400, null, { a_x: 1, a_y: 2 }],
    ['ratechange.csv', 200, 1000, SI, { 'Acceleration x': 0.9869 }, /changes from 50 to 200 Hz at 4 s/],
    ['esm.ASC', 50, 400, SI, { HNE: 1 }],
    ['afad.txt', 50, 400, SI, { 'N-S': 1, 'E-W': 2 }],
    ['record.npz', 50, 400, null, { 1: 1, 2: 2 }],
    ['record_t.npz', 50, 400, null, { 'acc.1': 1, 'acc.2': 2 }],
    ['rows.csv', 50, 400, null, { 2: 1, 3: 2 }, /each row is taken as a channel/],
    ['opensees_var.out', 200, 600, null, { 2: 1 }, /taken as the time/],
    ['arduino_ide.txt', 50, 400, null, { 2: 1, 3: 2 }],
    ['swapped.csv', 50, 400, SI, { floor1: 1 }, /out of order/],
    ['cut_metadata.tdms', 100, 600, SI, { a: g(1), b: g(2) }, /cut off/],
    ['padded.uff', 100, 1199, SI, { 'deck.1+Z': g(1) }, /zeros that pad/],
    ['record.sac', 1000, 2000, null, { 1: 0.98305 }],
    ['geonet.V2A', 50, 400, SI, { N00E: 1 }],
    ['byte.wav', 1000, 2000, 'counts', { 1: 98 }],
  ])('reads %s', async (name, rateHz, samples, unit, peaks, note = undefined) => {
    const { channels, notes } = await inspect(casePath(name));
    expect(channels).toMatchObject(
      Object.entries(peaks).map(([own, peak]) => ({
        name: own,
        unit,
        rateHz,
        samples,
        gaps: 0,
        peak: expect.closeTo(peak, 3),
      })),
    );
    if (note) expect(notes.join('\n')).toMatch(note);
  });

  it.each([
    ['knet.NS', 'NS', [1]],
    ['wrapped.txt', '1', [1]],
    ['slist.ascii', 'HNZ', [1]],
    ['held.csv', 'ax', [2.5]],
    ['long_sensor.csv', 'ground,floor1', [2.5, 6]],
    ['long_sensor_offset.csv', 'A,B', [2.5, 6]],
    ['sig6.csv', 'floor1', [2.5]],
    ['sentinel.csv', 'floor1', [2.5]],
    ['ratechange.csv', 'Acceleration x', [2.5]],
  ])('finds the modes of %s, and no others', async (name, channels, frequencies) => {
    const samples = await readSamples(await openRecord(casePath(name)), channels.split(','));
    const { modes } = identifyModes(samples, { inputs: [], uncertainty: false });
    expect(modes.map(({ frequencyHz }) => frequencyHz)).toEqual(frequencies.map((hz) => expect.closeTo(hz, 2)));
  });

  it('takes -9999 for missing samples', async () => {
    expect((await inspect(casePath('sentinel.csv'))).channels).toMatchObject([
      { samples: 395, missing: 5, peak: 1, clipped: 0 },
    ]);
  });

  it('reads each channel of a TDMS file as far as it goes', async () => {
    expect(await inspect(casePath('cut_data.tdms'))).toMatchObject({
      channels: [
        { name: 'a', samples: 1200, rateHz: 100 },
        { name: 'b', samples: 1099, rateHz: 100 },
      ],
      notes: [expect.stringContaining('cut off')],
    });
  });

  it.each([
    ['witmotion.txt', 'AccX'],
    ['sensorconnect.csv', '101:ch1'],
  ])('reads the dates of %s', async (file, name) => {
    const startTime = Date.UTC(2030, 0, 2, 3, 4, 5) / 1000;
    expect((await inspect(casePath(file))).channels[0]).toMatchObject({
      name,
      startTime,
      rateHz: 50,
      samples: 400,
      peak: g(0.1),
    });
  });
});

describe.runIf(hasData())('public files of networks and loggers, with no flags', () => {
  it.each([
    ['knet.EW', 100, 1, 10200, 0.11435],
    ['esm.ASC', 200, 1, 19128, 0.0030002],
    ['afad.txt', 100, 3, 28683, 0.132],
    ['geonet.V2A', 50, 3, 5800, 0.0416],
    ['cosmos.v1', 100, 1, 7000, 1.6196],
    ['csn.sac', 50, 1, 15001, 0.043384],
    ['obspy.wav', 7000, 1, 10599, 128],
    // It lost one sample, so its rows average 63.95 Hz.
    ['gcdc.CSV', 64, 3, 1375, 10777],
    // Three sensors take turns in its 1940 rows.
    ['physicstoolbox.csv', expect.closeTo(14.66, 1), 9, 646, 13.529],
    ['toa5.dat', expect.closeTo(1 / 3600, 9), 5, 3, 13.36],
  ])('opens %s', async (name, rateHz, count, samples, peak) => {
    const { channels } = await inspect(dataPath(`format-samples/networks-and-loggers/${name}`));
    expect(channels).toHaveLength(count);
    expect(channels[0]).toMatchObject({ rateHz, samples });
    expect(Number(channels[0].peak.toPrecision(5))).toBe(peak);
  });
});
