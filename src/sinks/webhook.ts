import { createHash, createHmac } from 'node:crypto';
import { z } from 'zod';
import type { AlertChange } from '../alerts/alert.js';
import { percent } from '../input/percent.js';
import { InputError } from '../input/errors.js';
import { nameField } from '../input/fields.js';
import { secretField, urlField } from '../input/secrets.js';
import type { Origin } from '../input/yaml-file.js';
import { isDate } from '../signal/sample-time.js';
import type { Sink } from './sink.js';

export const webhooksSchema = z
  .array(
    z.strictObject({
      url: urlField('http', 'https'),
      name: nameField.optional().describe('Names its queue. By default, its place in the list.'),
      secret: secretField.optional().describe('Signs each request. Write "${NAME}" to take it from the environment.'),
      kinds: z.array(z.string().min(1)).min(1).optional().describe('Only alerts of these kinds, such as damage.'),
      monitors: z.array(nameField).min(1).optional().describe('Only alerts of these monitors.'),
    }),
  )
  .transform((webhooks) => webhooks.map((webhook, i) => ({ ...webhook, name: webhook.name ?? String(i + 1) })))
  .refine((webhooks) => new Set(webhooks.map(({ name }) => name)).size === webhooks.length, 'give each its own name.');

export type WebhookConfig = z.output<typeof webhooksSchema>[number];

const TIMEOUT_MS = 15_000;
/** The strictest of the chat services takes 2000 characters. */
const LONGEST_TEXT = 1900;
const SLACK_ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** Posts each alert as it is raised and cleared, with the headers of the Standard Webhooks specification. */
export function webhookSink(config: WebhookConfig, origin: Origin): Sink {
  const { url, username, password = '' } = placed(origin, 'url', () => config.url.address());
  const key = placed(origin, 'secret', () => config.secret && signingKey(config.secret.reveal()));
  const login = username && { authorization: `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}` };
  const closing = new AbortController();
  return {
    // Alerts that wait behind a mistyped address go out once it is corrected.
    name: `webhook ${config.name}`,
    batchSize: 1,
    accepts: (finding, monitor) =>
      finding.type === 'alert' &&
      finding.change !== 'revised' &&
      (config.kinds?.includes(finding.alert.kind) ?? true) &&
      (config.monitors?.includes(monitor) ?? true),
    async send([message]) {
      if (message.type !== 'alert') return;
      const { monitor, change, alert } = message;
      const body = JSON.stringify({ text: chatText(monitor, message), type: `alert.${change}`, monitor, alert });
      const id = `msg_${createHash('sha256').update(JSON.stringify(message)).digest('hex').slice(0, 32)}`;
      const timestamp = String(Math.floor(Date.now() / 1000));
      const signature = key && createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
      await post(url, body, closing.signal, {
        'content-type': 'application/json',
        'webhook-id': id,
        'webhook-timestamp': timestamp,
        ...(signature && { 'webhook-signature': `v1,${signature}` }),
        ...login,
      });
    },
    close: () => Promise.resolve(closing.abort()),
  };
}

/** Its errors never hold the address, which is often the only secret of a webhook. */
async function post(url: URL, body: string, closing: AbortSignal, headers: Record<string, string>): Promise<void> {
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, TIMEOUT_MS);
  closing.addEventListener('abort', abort);
  const response = await fetch(url, { method: 'POST', body, headers, redirect: 'manual', signal: request.signal })
    .catch(({ cause }: { cause?: NodeJS.ErrnoException }) => {
      throw new Error(request.signal.aborted ? 'no answer in time' : (cause?.code ?? 'the request failed'));
    })
    .finally(() => {
      clearTimeout(timer);
      closing.removeEventListener('abort', abort);
    });
  await response.body?.cancel().catch(() => undefined);
  if (!response.ok) throw new Error(`the receiver answered ${response.status}`);
}

function chatText(monitor: string, { change, alert }: AlertChange): string {
  const time = alert.clearedAt ?? alert.time;
  const when = isDate(time) ? new Date(1000 * time).toISOString().replace(/\.\d+/, '') : `${time.toFixed(1)} s`;
  const sure = alert.interval ? ` 95% interval: ${alert.interval.map((end) => percent(end)).join(' to ')}.` : '';
  const what = change === 'cleared' ? `It said: ${alert.message}` : alert.message + sure;
  // Escaping keeps a name such as <!channel> from acting, and a zero-width space does that for @everyone.
  return `${monitor}: ${alert.kind} alert ${change} at ${when}. ${what}`
    .replace(/[&<>]/g, (character) => SLACK_ENTITIES[character])
    .replaceAll('@', '@\u200b')
    .slice(0, LONGEST_TEXT);
}

/** The specification's libraries write a key as `whsec_` and Base64. Any other text is the key itself. */
function signingKey(secret: string): Buffer {
  const key = secret.startsWith('whsec_') ? Buffer.from(secret.slice(6), 'base64') : Buffer.from(secret);
  if (key.length === 0) throw new InputError('it is empty. Give a secret, or leave the key out.');
  return key;
}

function placed<T>(origin: Origin, key: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? origin.errorAt([key], error.message) : error;
  }
}
