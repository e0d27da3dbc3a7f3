import { extname } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Option, type Command } from 'commander';
import { replaceFile } from '../../../drivers/files/replace-file.js';
import { writeModesFile } from '../../../drivers/files/write-modes.js';
import { writeSamplesFile } from '../../../drivers/files/write-samples.js';
import { InputError } from '../../input/errors.js';
import { openConfig } from '../../pipeline/config/config.js';
import { tableText } from '../../pipeline/table-text.js';
import { Database } from '../../store/database.js';
import type { MonitorStore } from '../../store/monitor-store.js';
import type { Span, StoredMode } from '../../store/results.js';
import { readTable, TABLE_NAMES, type TableName } from '../../store/tables.js';
import { sampleTime } from '../sample-time-option.js';
import { storedMonitors } from '../stored-monitors.js';

interface Flags extends Span {
  what: TableName;
  monitor?: string;
  out?: string;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('export')
    .description('Print what a run has stored, as CSV or JSON Lines')
    .argument('<CONFIG>', 'the config of the run')
    .addOption(new Option('--what <WHAT>', 'what to export').choices(TABLE_NAMES).makeOptionMandatory())
    .option('--monitor <NAME>', 'only this monitor')
    .option('--from <TIME>', 'from this sample time on: seconds, or a date such as 2026-03-01T12:00Z', sampleTime)
    .option('--to <TIME>', 'up to this sample time', sampleTime)
    .option('--out <FILE>', 'write a file; samples may go to .mat, and the latest modes to .uff')
    .option('--json', 'JSON Lines')
    .action(exportStored);
}

async function exportStored(path: string, { what, monitor, from, to, out, json }: Flags): Promise<void> {
  const config = await openConfig(path);
  const database = Database.read(config.store.path);
  try {
    const stores = storedMonitors(config, database, monitor);
    const extension = extname(out ?? '').toLowerCase();
    const isOfOne = what === 'samples' || ['.uff', '.unv'].includes(extension);
    if (isOfOne && stores.length > 1)
      throw new InputError(
        `${path}: there are several monitors. Choose with --monitor from: ${stores.map(({ name }) => name).join(', ')}.`,
      );
    if (out && ['.mat', '.uff', '.unv'].includes(extension))
      return await exportBinary(out, what, stores[0], { from, to });
    const text = Readable.from(tableText(readTable(what, stores, { from, to }), json ? 'json' : 'csv'));
    await (out ? replaceFile(out, text) : pipeline(text, process.stdout, { end: false }));
  } finally {
    database.close();
  }
}

async function exportBinary(
  out: string,
  what: TableName,
  { journal, results }: MonitorStore,
  span: Span,
): Promise<void> {
  const suits = /\.mat$/i.test(out) ? 'samples' : 'modes';
  if (what !== suits) throw new InputError(`${out}: this kind of file holds ${suits}, not ${what}. Name a .csv file.`);
  if (what === 'samples') return writeSamplesFile(out, journal.channels(), journal.all(span.from, span.to));
  let latest: StoredMode[] = [];
  for (const mode of results.modes(span)) latest = mode.time === latest[0]?.time ? [...latest, mode] : [mode];
  if (latest.length === 0)
    throw new InputError(`${out}: no modes are stored for that time. Check the monitor and the span.`);
  await writeModesFile(out, latest[0].channels, latest);
}
