import type { Trend } from '../alerts/trend.js';
import type { FrequencyTable } from '../signal/frequency-table.js';
import { isDate } from '../signal/sample-time.js';
import { counted, duration, universalTime } from './format.js';
import type { Content } from './markup.js';
import { article, bullets, captioned, page, section, table as tableOf, verdictBox } from './page.js';
import { LIGHT } from './palette.js';
import { plot, timeAxis, type Axis, type Layer } from './plot.js';
import type { Headline } from './standing.js';

const DAY = 86_400;
const MOST_MODES = 12;
/** A longer table is thinned, to keep the page small. */
const MOST_POINTS = 4000;

/** A date or, in a table that counts from zero, the day. */
export function trendTime(time: number): string {
  return isDate(time) || Math.abs(time) < DAY ? universalTime(time) : `day ${(time / DAY).toFixed(2)}`;
}

export function trendHeadline(
  { times, environment }: FrequencyTable,
  { alerts, judged, learnSeconds }: Trend,
): Headline {
  const span = `${counted(times.length, 'time')} over ${duration(times[times.length - 1] - times[0])}`;
  if (judged.length === 0) {
    const remedy = `The chart first learns for ${duration(learnSeconds)} and a few dozen rows, from modes that most rows have. Give a longer table, or a shorter --learn-seconds.`;
    return { status: 'inconclusive', title: 'Nothing was judged', details: [`The table has ${span}.`, remedy] };
  }
  const details = [
    `Of ${span}, ${judged.length.toLocaleString('en')} were judged, from ${trendTime(judged[0])} to ${trendTime(judged[judged.length - 1])}.`,
    environment.length > 0
      ? `Allowed for: ${environment.map(({ name }) => name).join(', ')}.`
      : 'No environment was given, so frost may raise an alert, and a loss that looks like the weather may not.',
  ];
  if (alerts.some(({ state }) => state === 'raised'))
    return { status: 'damaged', title: 'The frequencies have changed', details };
  return {
    status: 'healthy',
    title: alerts.length > 0 ? `${counted(alerts.length, 'alert')}, now cleared` : 'No alert',
    details,
  };
}

/** A self-contained HTML report of a charted table. */
export function trendReport(name: string, table: FrequencyTable, trend: Trend, notes: readonly string[]): string {
  const { times, modes, environment } = table;
  const thinned = (values: readonly number[]): number[] =>
    values.filter((_, i) => i % Math.ceil(times.length / MOST_POINTS) === 0);
  const isDated = isDate(times[times.length - 1]);
  const place = (time: number): number => (isDated ? time : time / DAY);
  const axis: Axis = isDated ? timeAxis(times[0], times[times.length - 1]) : { label: 'Time (days)' };
  const x = thinned(times).map(place);
  const rules = trend.alerts.map(({ time }, i): Layer => ({
    type: 'rule',
    x: place(time),
    colour: LIGHT.damaged,
    name: i === 0 ? 'alert raised' : undefined,
  }));
  const dots = (along: number[], values: readonly number[], colour: string, key?: string): Layer => ({
    type: 'points',
    x: along,
    y: thinned(values).map((value, i) => (Number.isNaN(along[i]) ? null : value)),
    colour,
    radius: 0.6,
    name: key,
  });
  const charted = modes
    .map((mode, m) => ({ ...mode, expectedHz: trend.expectedHz[m] }))
    .filter(({ expectedHz }) => trend.judged.length === 0 || expectedHz.some(Number.isFinite));
  const figures = ({ name: mode, frequenciesHz, expectedHz }: (typeof charted)[number]): Content => {
    const departures = frequenciesHz.map((hz, row) => 100 * (hz / expectedHz[row] - 1));
    const measured = [
      dots(x, frequenciesHz, LIGHT.neutral, 'measured'),
      dots(x, expectedHz, LIGHT.healthy, 'expected'),
    ];
    const y = { label: 'Frequency (Hz)' };
    return section(
      `Mode ${mode}`,
      plot({ x: axis, y, layers: [...measured, ...rules] }),
      departures.some(Number.isFinite) &&
        captioned(
          'What the environment leaves unexplained. In frost, only a fall counts.',
          plot({
            x: axis,
            y: { label: 'Departure (%)' },
            height: 160,
            layers: [dots(x, departures, LIGHT.healthy), { type: 'rule', y: 0, colour: LIGHT.text }, ...rules],
          }),
        ),
      environment
        .slice(0, 1)
        .map(({ name: label, values }) =>
          plot({ x: { label }, y, height: 180, layers: [dots(thinned(values), frequenciesHz, LIGHT.neutral)] }),
        ),
    );
  };
  const left = modes.length - Math.min(MOST_MODES, charted.length);
  const title = 'Trend of the natural frequencies';
  return page(
    title,
    article(
      title,
      `From ${name}.`,
      verdictBox(trendHeadline(table, trend)),
      section(
        'Alerts',
        tableOf(trend.alerts, [
          { title: 'Raised', kind: 'whole', cell: ({ time }) => trendTime(time) },
          { title: 'Cleared', kind: 'whole', cell: ({ clearedAt }) => clearedAt !== undefined && trendTime(clearedAt) },
          { title: 'What moved', cell: ({ message }) => message },
        ]),
      ),
      charted.slice(0, MOST_MODES).map(figures),
      section(
        'Environment',
        environment.map(({ name: label, values }) =>
          plot({ x: axis, y: { label }, height: 160, layers: [dots(x, values, LIGHT.changed)] }),
        ),
      ),
      section(
        'Notes',
        bullets([
          ...notes,
          ...(left > 0
            ? [`${counted(left, 'further mode')} not shown: only the first ${MOST_MODES} that most rows have are.`]
            : []),
        ]),
      ),
    ),
  );
}
