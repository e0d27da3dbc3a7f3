// A monitor's frequency chart, run on a table instead of on samples.
import type { Alert } from '../alerts/alert.js';
import { followEpisodes, NO_EPISODES } from '../alerts/episodes.js';
import type { Trend } from '../alerts/trend.js';
import type { FrequencyTable } from '../signal/frequency-table.js';
import { median, normalQuantile } from '../numerics/statistics.js';
import type { AnalysisSettings } from './config/monitor.js';
import { followClimate } from './watchers/environment.js';
import { chartSpan, type Control } from './watchers/modes-chart.js';
import { environmentOf } from './watchers/weather.js';

export interface TrendSettings {
  alerts: Pick<AnalysisSettings['alerts'], 'falseAlarmsPerYear' | 'windows' | 'clearWindows'>;
  learnSeconds?: number;
}

/** As a share of a frequency. A column that was rounded may not change at all from row to row. */
const LEAST_SCATTER = 1e-5;

export function chartTable(table: FrequencyTable, { alerts: rule, learnSeconds }: TrendSettings): Trend {
  const channels = table.environment.map(({ name }) => name);
  const environment = environmentOf({ environment: { channels, learnSeconds } });
  const scatters = table.modes.map(({ frequenciesHz }) => scatterOf(frequenciesHz));
  const expectedHz = table.modes.map(() => table.times.map(() => NaN));
  const alerts = new Map<number, Alert>();
  const judged: number[] = [];
  let control: Control | undefined;
  let episodes = NO_EPISODES;
  table.times.forEach((time, row) => {
    const modes = table.modes.flatMap(({ name, frequenciesHz, stdsHz }, m) => {
      const frequencyHz = frequenciesHz[row];
      return frequencyHz > 0
        ? [{ id: name, frequencyHz, frequencyStdHz: stdsHz?.[row] || scatters[m] * frequencyHz }]
        : [];
    });
    const weather = table.environment.map(({ values }) => values[row]);
    const reading = followClimate(environment, time, weather, undefined, control?.climate);
    const step = chartSpan(environment, rule, { time, raised: episodes.raised, modes, ...reading }, control);
    const { state, changed } = followEpisodes(episodes, step.observations, time, rule);
    [control, episodes] = [step.control, state];
    for (const { alert } of changed) alerts.set(alert.id, alert);
    if (step.known && step.observations.length > 0) judged.push(time);
    table.modes.forEach(({ name }, m) => (expectedHz[m][row] = Math.exp(step.known?.expected.get(name)?.value ?? NaN)));
  });
  return { alerts: [...alerts.values()], judged, expectedHz, learnSeconds: environment.learnSeconds };
}

/** The error of one value as a share, from the steps between rows, which slow causes and a lasting shift hardly touch. */
function scatterOf(frequenciesHz: readonly number[]): number {
  const present = frequenciesHz.filter((hz) => hz > 0);
  const steps = present.slice(1).map((hz, i) => Math.abs(Math.log(hz / present[i])));
  return Math.max(LEAST_SCATTER, median(steps) / (Math.SQRT2 * normalQuantile(0.75)) || 0);
}
