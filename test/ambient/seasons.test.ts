import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { chartFrequencies } from '../../src/alerts/control-chart.js';
import { followEpisodes, NO_EPISODES } from '../../src/alerts/episodes.js';
import { observeDamage } from '../../src/alerts/observations.js';
import { judge } from '../../src/damage/verdict.js';
import { forecast, NO_MEMORY, remember } from '../../src/modal/environment/memory.js';
import { createRandom } from '../../src/numerics/random.js';
import { median } from '../../src/numerics/statistics.js';
import { chartTable } from '../../src/pipeline/trend.js';
import { allowForEnvironment, followClimate } from '../../src/pipeline/watchers/environment.js';
import { environmentOf } from '../../src/pipeline/watchers/weather.js';
import { dataPath, hasData } from '../support/external.js';

const DAY = 86_400;
const RULE = { falseAlarmsPerYear: 1, windows: 3, clearWindows: 5, thresholds: { stiffness: 0.03 } };

/** Rows are the time, the temperature and the frequencies. */
const alertsOf = (rows) =>
  chartTable(
    {
      times: rows.map(([time]) => time),
      environment: [{ name: 'temperature', values: rows.map((row) => row[1]) }],
      modes: rows[0].slice(2).map((_, m) => ({ name: `f${m + 1}`, frequenciesHz: rows.map((row) => row[2 + m]) })),
    },
    { alerts: RULE },
  ).alerts;

/** Each frequency stands for a member of its own, whose stiffness goes with its square. */
function damageAlertsOf(rows, scatters) {
  const environment = environmentOf({ environment: { channels: ['temperature'] } });
  const baseline = scatters.map((_, m) => median(rows.slice(0, 16).map((row) => row[2 + m])));
  const alerts = [];
  let [climate, episodes] = [undefined, NO_EPISODES];
  for (const [time, degrees, ...frequencies] of rows) {
    const changes = frequencies.map((hz, m) => {
      const severity = (hz / baseline[m]) ** 2 - 1;
      const measurement = {
        severity,
        randomStd: 2 * scatters[m],
        systematicStd: scatters[m] / 2,
        apparentLoss: 0,
        hiddenLoss: 0,
      };
      return { name: `k${m + 1}`, kind: 'stiffness', members: [`member ${m + 1}`], measurement };
    });
    const measured = { startTime: time, endTime: time, changes, sensors: [], notes: [] };
    const reading = followClimate(environment, time, [degrees], 0, climate);
    const allowed = allowForEnvironment(environment, { time, raised: episodes.raised }, reading, measured, 0.03);
    const observations = observeDamage(judge(allowed.comparison, 'modal', RULE.thresholds), {
      ...RULE,
      hopSeconds: 3600,
    });
    const { state, changed } = followEpisodes(episodes, observations, time, RULE);
    [climate, episodes] = [allowed.climate, state];
    alerts.push(...changed.filter(({ change }) => change === 'raised').map(({ alert }) => alert));
  }
  return alerts;
}

const shifted = (rows, mode, shiftAt) =>
  rows.map((row) => row.with(2 + mode, row[2 + mode] * (1 + shiftAt(row[0] / DAY))));
const stepped = (rows, mode, day, shift, days = 3) =>
  shifted(
    rows.filter(([time]) => time <= (day + days) * DAY),
    mode,
    (now) => (now >= day ? shift : 0),
  );
const daysOf = (alerts) => alerts.map(({ time }) => time / DAY);

describe('a simulated bridge whose deck freezes', () => {
  const bridge = (days, meanAt) => {
    const random = createRandom(3);
    let strays = [0, 0, 0];
    return Array.from({ length: 12 * days }, (_, i) => {
      const degrees = meanAt(i / 12) + 2 * Math.sin((2 * Math.PI * i) / 12);
      strays = strays.map((stray) => 0.9 * stray + 0.0008 * random.normal());
      const frequencies = [2, 5, 9].map((hz, m) => {
        const ice = 0.02 * m * Math.min(4, Math.max(0, -degrees));
        return hz * (1 - 0.03 * Math.tanh(degrees / 15) + ice + strays[m] + 0.002 * random.normal());
      });
      return [7200 * i, degrees, ...frequencies];
    });
  };
  const year = bridge(90, (day) => (day < 20 ? 6 : day < 30 ? -4 : Math.min(28, day / 2 - 10)));

  it('raises no alert from its first frost to summer, for frequencies or for members', () => {
    expect(alertsOf(year)).toEqual([]);
    expect(damageAlertsOf(year, [0.002, 0.002, 0.002])).toEqual([]);
  });

  it('raises none at the thaw, if it was first seen frozen', () => {
    expect(alertsOf(bridge(30, (day) => (day < 10 ? -7 : 8)))).toEqual([]);
  });

  it('shows a fall in frost, and a rise in warm weather', () => {
    expect(daysOf(alertsOf(stepped(year, 0, 24, -0.08)))).toEqual([expect.closeTo(25, -0.5)]);
    expect(alertsOf(stepped(year, 1, 86, 0.06))).toMatchObject([
      { message: expect.stringMatching(/: mode f2 .*? higher/) },
    ]);
  });

  it('keeps an alert through frost, which hides the loss', () => {
    expect(alertsOf(stepped(year, 1, 15, -0.05, 25))).toMatchObject([
      { state: 'raised', time: expect.closeTo(16 * DAY, -5.3) },
    ]);
  });
});

describe('the memory of a healthy structure', () => {
  const pointAt = (time, value = 0) => ({ time, conditions: [Math.sin(time)], values: { a: [value, 0.001] } });
  const taught = (until, valueAt = () => 0) => {
    const random = createRandom(1);
    let memory = NO_MEMORY;
    for (let time = 0; time < until; time++)
      memory = remember(memory, pointAt(time, valueAt(time) + 0.001 * random.normal()), 30);
    return memory;
  };

  it('goes on learning in bounded room, but not from the latest points', () => {
    const memory = taught(2000, (time) => (time > 1750 ? -0.003 : 0));
    expect(memory.points.length + memory.waiting.length).toBeLessThan(600);
    expect(memory.points.filter(({ time }) => time > 1000).length).toBeGreaterThan(100);
    expect(Math.abs(forecast(memory, pointAt(2000)).expected.get('a').value)).toBeLessThan(0.0002);
  });

  it('carries on from a memory and a chart as the first release stored them', () => {
    const stored = { version: 1, points: taught(31).points, isLearned: true };
    const point = pointAt(40, -0.02);
    const rule = { falseAlarmsPerYear: 1, hopSeconds: 600 };
    const { observations } = chartFrequencies(
      { a: { average: -0.01, variance: 2e-7 } },
      point.values,
      forecast(stored, point),
      rule,
    );
    expect(observations).toMatchObject([{ finding: 'bad' }]);
    expect(remember(stored, pointAt(40), 30).waiting).toHaveLength(1);
  });
});

describe.runIf(hasData())('the Z24 bridge from winter to summer', () => {
  const read = () =>
    readFileSync(dataPath('z24-bridge-seasons/healthy.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',').map(Number));
  const scatters = [0.0028, 0.0053, 0.0066, 0.0088];

  it('raises no alert, for frequencies or for members', () => {
    expect(alertsOf(read())).toEqual([]);
    expect(damageAlertsOf(read(), scatters)).toEqual([]);
  });

  it.each([31, 55, 150])('shows each mode falling by a twentieth at day %i within three days', (day) => {
    for (const mode of [0, 1, 2, 3]) {
      const alerts = alertsOf(stepped(read(), mode, day, -0.05));
      expect(alerts).toMatchObject([{ state: 'raised', message: expect.stringContaining(`: mode f${mode + 1} `) }]);
      expect(daysOf(alerts)[0]).toBeGreaterThan(day);
    }
  });

  it.each([55, 150])('shows a member losing a tenth at day %i within three days', (day) => {
    const alerts = damageAlertsOf(stepped(read(), 1, day, -0.05), scatters);
    expect(alerts).toMatchObject([{ parameter: 'k2' }]);
    expect(daysOf(alerts)[0]).toBeGreaterThan(day);
  });

  it('does not learn a fall of 7% over 35 days', () => {
    const alerts = alertsOf(shifted(read(), 1, (day) => -0.07 * Math.max(0, Math.min(1, (day - 145) / 35))));
    expect(daysOf(alerts)[0]).toBeGreaterThan(145);
    expect(daysOf(alerts)[0]).toBeLessThan(145 + 35);
    expect(alerts.at(-1).state).toBe('raised');
  });
});
