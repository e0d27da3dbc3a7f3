import { z } from 'zod';
import { suggest } from '../../input/suggest.js';
import { thresholdSeverity, unwatchedParameters } from '../../report/watched.js';
import { analysedSpan, historyStart } from '../../store/history.js';
import type { Span } from '../../store/results.js';
import { shownChannelsOf } from '../../pipeline/config/monitor.js';
import { HttpError } from '../http-error.js';
import { ModesOnDemand } from '../modes-on-demand.js';
import {
  historySchema,
  logSchema,
  modesSchema,
  monitorParams,
  monitorSchema,
  signalsSchema,
  spanFields,
} from '../schemas.js';
import type { ServedMonitor } from '../served-monitor.js';
import { MONITOR, type App, type Context } from './context.js';

const MOST_TRACES = 16;
const params = monitorParams;
const end = spanFields.to.describe('Sample time, in seconds. By default the newest sample.');
const count = (most: number, usual: number) => z.coerce.number().int().min(1).max(most).default(usual);

/** The routes that show one monitor. */
export function viewRoutes(app: App, { monitors, find, reader }: Context): void {
  app.get(
    MONITOR,
    { schema: { summary: "A monitor's structure, channels and settings", params, response: { 200: monitorSchema } } },
    (request) => find(request.params).view,
  );

  app.get(
    `${MONITOR}/history`,
    {
      schema: {
        summary: 'Severities and tracked frequencies over any span, thinned to about so many points',
        params,
        querystring: z.strictObject({
          ...spanFields,
          points: count(5000, 600),
          parameter: z.string().optional().describe('Give this one too, besides the 16 that fell furthest.'),
        }),
        response: { 200: historySchema },
      },
    },
    async ({ params, query }) => {
      const served = find(params);
      const { structure, alerts } = served.config;
      const history = await reader.read(served.store, 'history', {
        ...analysedPart(served, query),
        points: query.points,

        skipped: unwatchedParameters(structure, alerts.thresholds),
        kept: query.parameter,
      });
      const truth = served.simulator?.truthAt(history.times);
      const parameters = history.parameters.map((series) => ({
        ...series,
        threshold: thresholdSeverity(structure, alerts.thresholds, series.name),
        truth: truth?.map((severities) => severities?.[series.name] ?? null),
      }));
      return { ...history, parameters };
    },
  );

  app.get(
    `${MONITOR}/log`,
    {
      schema: {
        summary: 'Alerts, notes and events, newest first',
        params,
        querystring: z.strictObject({ ...spanFields, limit: count(1000, 100) }),
        response: { 200: logSchema },
      },
    },
    ({ params, query }) => {
      const { from = -1e12, to = 1e12 } = ordered(query);
      return reader.read(find(params).store, 'log', from, to, query.limit);
    },
  );

  app.get(
    `${MONITOR}/signals`,
    {
      schema: {
        summary: 'Traces and spectra',
        params,
        querystring: z.strictObject({
          to: end,
          seconds: z.coerce.number().positive().max(600).default(10),
          channel: z
            .union([z.string(), z.array(z.string()).max(MOST_TRACES)])
            .optional()
            .describe(`May be repeated. By default the structure's first ${MOST_TRACES}.`),
        }),
        response: { 200: signalsSchema },
      },
    },
    ({ params, query }) => {
      const { store, config } = find(params);
      const known = shownChannelsOf(config);
      const channels = [query.channel ?? known.slice(0, MOST_TRACES)].flat();
      const unknown = channels.find((name) => !known.includes(name));
      if (unknown !== undefined)
        throw new HttpError(400, `There is no channel "${unknown}". ${suggest(unknown, known)}`);
      return reader.read(store, 'signals', [...new Set(channels)], query.seconds, query.to);
    },
  );

  const modes = new Map(monitors.map((served) => [served, new ModesOnDemand(served, reader)]));
  app.get(
    `${MONITOR}/modes`,
    {
      schema: {
        summary: 'Modes with their stabilisation diagram, or null where no samples are stored',
        params,
        querystring: z.strictObject({ to: end }),
        response: { 200: modesSchema.nullable() },
      },
    },
    ({ params, query }) => modes.get(find(params))!.at(query.to),
  );
}

export function ordered(span: Span): Span {
  const { from, to } = span;
  if (from !== undefined && to !== undefined && from > to)
    throw new HttpError(400, '"from" lies after "to". Swap them.');
  return { from, to };
}

/** A span that reaches back beyond the history begins with it. */
function analysedPart({ store }: ServedMonitor, span: Span): Required<Span> {
  const start = historyStart(store) ?? 0;
  const { from = -Infinity, to = Math.max(analysedSpan(store)?.to ?? 0, from) } = ordered(span);
  return { from: to >= start ? Math.max(from, start) : (span.from ?? to), to };
}
