import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readFrequencyTable } from '../../drivers/files/read-frequencies.js';
import { createRandom } from '../../src/numerics/random.js';
import { scratchFolder, shakebench, shakebenchJson } from '../support/cli.js';

const { path, write } = scratchFolder();
const DAY = 86_400;

describe('trend', () => {
  const random = createRandom(1);
  // Twelve days with a gap. The second mode falls by 3% on the tenth.
  const rows = Array.from({ length: 12 * 24 }, (_, hour) => {
    const degrees = 15 + 6 * Math.sin((2 * Math.PI * hour) / 24);
    const frequencies = [3, hour >= 240 ? 7.76 : 8].map((hz) => hz * (1 - 0.002 * degrees + 0.001 * random.normal()));
    return [3600 * hour, degrees, ...frequencies];
  }).filter((_, hour) => hour < 120 || hour > 140);
  const expectOneAlert = (alerts, mode) => {
    expect(alerts).toMatchObject([
      { kind: 'modal', state: 'raised', message: expect.stringContaining(`: mode ${mode} `) },
    ]);
    expect(alerts[0].time / DAY).toBeCloseTo(10.25, 0);
  };

  it('charts a wide table with gaps and blanks, and keeps its names as text in the report', async () => {
    const blanked = rows.map((row, i) => (i % 7 === 3 ? row.with(1 + (i % 3), '') : row));
    const table = write('wide.csv', ['time_s,air,f1,f2<b>', ...blanked].join('\n'));
    expectOneAlert(
      await shakebenchJson(['trend', table, '--environment', 'air', '--report', path('trend.html')]),
      'f2<b>',
    );
    const html = readFileSync(path('trend.html'), 'utf8');
    expect(html).toContain('Mode f2&#60;b&#62;');
    expect(html).not.toContain('<b>');
    expect(html).not.toContain('NaN');
  });

  it('charts the exported modes of one monitor', async () => {
    const lines = rows.flatMap(([time, , ...frequencies]) =>
      ['a', 'b'].flatMap((monitor) =>
        frequencies.map((hz, m) => `${time},${monitor},${m + 1},${hz},${hz / 1000},0.02,0.001,"[0.5,1]"`),
      ),
    );
    const table = write(
      'export.csv',
      ['time_s,monitor,mode,frequency_hz,frequency_std_hz,damping_ratio,damping_std,shape', ...lines].join('\n'),
    );
    expect(await shakebench(['trend', table])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--monitor from: a, b'),
    });
    expectOneAlert(await shakebenchJson(['trend', table, '--monitor', 'b']), '2');
  });

  it('does not call a table healthy that is too short to judge', async () => {
    const table = write('short.csv', ['time_s,temperature,f1,f2', ...rows.slice(0, 40)].join('\n'));
    expect(await shakebench(['trend', table])).toEqual({
      code: 0,
      stdout: '',
      stderr: expect.stringMatching(/^Nothing was judged.*--learn-seconds/),
    });
  });
});

describe('a table of frequencies', () => {
  it('may have a title, dates out of order, decimal commas, marks for blanks and other columns', async () => {
    const text =
      'Bridge 7\nDate;Temperature (°F);f1 (Hz);wind\n14.03.2026 00:00;50;3,25;2\n13.03.2026 00:00;-9999;0;1\n';
    expect(await readFrequencyTable(write('sheet.csv', text))).toMatchObject({
      times: [13, 14].map((day) => Date.UTC(2026, 2, day) / 1000),
      modes: [{ name: 'f1', frequenciesHz: [NaN, 3.25] }],
      environment: [{ values: [NaN, 10] }],
      notes: expect.arrayContaining([expect.stringContaining('not used: "wind"')]),
    });
  });

  it.each([
    ['time_s,f1\n0,3.1\n60,three\n', {}, /line 3, column "f1": "three" is not a number/],
    ['time_s,f1\n0,3.1\n0,3.2\n', {}, /line 3 gives "f1" a second value/],
    ['time_s,f1\n0,3.1\n,3.2\n', {}, /line 3, column "time_s".* is no time/],
    ['a,b\n0,3.1\n', {}, /no header names the time/],
    ['time_s,temperature\n0,3.1\n', {}, /no column holds frequencies/],
    ['time_s,humidity,f1\n0,50,3.1\n', { environment: ['humidty'] }, /Did you mean "humidity"/],
  ])('refuses %j', async (text, options, message) => {
    await expect(readFrequencyTable(write('bad.csv', text), options)).rejects.toThrow(message);
  });
});
