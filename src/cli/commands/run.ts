import type { Command } from 'commander';
import { merge } from 'rxjs';
import { within } from '../../input/yaml-file.js';
import { mean } from '../../numerics/statistics.js';
import { openConfig } from '../../pipeline/config/config.js';
import { Gateway } from '../../pipeline/gateway.js';
import type { Server } from '../../server/server.js';
import { webhookSink } from '../../sinks/webhook.js';
import { createLogger } from '../logger.js';
import { describeMonitor } from '../monitor-summary.js';
import { withProgress } from '../progress.js';
import { untilSignal } from '../signals.js';

interface Flags {
  relearn?: boolean;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('run')
    .description('Monitor structures until their sources end, or a signal comes')
    .argument('<CONFIG>', 'a config file; "init" writes one')
    .option('--relearn', 'learn new baselines from the samples to come; the old ones are kept')
    .option('--json', 'print how each monitor stands in the end as JSON')
    .action(run);
}

async function run(path: string, { relearn, json }: Flags): Promise<void> {
  const [config, log] = [await openConfig(path), createLogger()];
  const sinks = config.webhooks.map((webhook, i) => webhookSink(webhook, within(config.origin, 'webhooks', i)));
  const gateway = await Gateway.open(config, { log, relearn, sinks });
  const monitors = gateway.watched.map(({ monitor }) => monitor);
  const feeds = monitors.map(({ parts }) => parts.feed);
  let server: Server | undefined;
  try {
    if (config.http) {
      const { serve } = await import('../../server/server.js');
      server = await serve(gateway, config.http, within(config.origin, 'http'), log);
      log.info({ url: server.url }, `The dashboard is at ${server.url}`);
    }
    await withProgress('Analysing', (report) => {
      if (feeds.every(({ isFinite }) => isFinite)) {
        merge(...feeds.map(({ blocks }) => blocks)).subscribe(() => report(mean(feeds.map(({ share }) => share ?? 0))));
      }
      return untilSignal(
        () => gateway.run(),
        () => gateway.stop(),
      );
    });
  } finally {
    await server?.close();
    await gateway.close();
  }
  for (const { status } of monitors) console.log(json ? JSON.stringify(status) : describeMonitor(status));
}
