import { createReadStream } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { replaceFile } from '../../../drivers/files/replace-file.js';
import { explainFileError, InputError } from '../../input/errors.js';
import { decodeText } from '../../input/text-encoding.js';
import { openConfig } from '../../pipeline/config/config.js';
import { assessmentReport } from '../../report/assessment-report.js';
import { identificationReport } from '../../report/identification-report.js';
import { monitorReport } from '../../report/monitor-report.js';
import { parseResults, type SavedResults } from '../../report/saved-results.js';
import { Database } from '../../store/database.js';
import type { Span } from '../../store/results.js';
import { loadStructure } from '../../structure/load.js';
import type { Structure } from '../../structure/structure.js';
import { sampleTime } from '../sample-time-option.js';
import { printLine } from '../output.js';
import { storedMonitors } from '../stored-monitors.js';

interface Flags extends Span {
  out?: string;
  structure?: string;
  monitor?: string;
}

const LARGEST_INPUT_MIB = 256;

export function register(program: Command): void {
  program
    .command('report')
    .description('Write one self-contained HTML report, from a store or from what assess or identify printed')
    .argument('<SOURCE>', 'the config of a run, a file of --json output, or - for stdin')
    .option('--out <FILE>', 'the file to write (default: stdout, or report.html on a terminal)')
    .option('--structure <FILE>', "with JSON: the structure's YAML file, for the drawings")
    .option('--monitor <NAME>', 'with a config: only this monitor')
    .option('--from <TIME>', 'with a config: from this sample time, in seconds or as 2026-03-01T12:00Z', sampleTime)
    .option('--to <TIME>', 'with a config: up to this sample time', sampleTime)
    .action(report);
}

async function report(source: string, flags: Flags): Promise<void> {
  const { out = process.stdout.isTTY ? 'report.html' : undefined } = flags;
  if (out !== undefined && [source, flags.structure].some((path) => path && resolve(path) === resolve(out)))
    throw new InputError(`${out}: the report is made from this file. Give --out another name.`);
  const text = await readText(source);
  // A config may be written as JSON too.
  const isConfig = source !== '-' && (/\.ya?ml$/i.test(source) || /(^|[{,])\s*"?monitors"?\s*:/m.test(text));
  const html = isConfig
    ? await storeReport(source, flags)
    : resultsReport(source === '-' ? 'stdin' : source, text, flags);
  if (out === undefined) return printLine(html);
  await replaceFile(out, [html]);
  console.error(`Wrote ${out}.`);
}

async function storeReport(path: string, { structure, monitor, from, to }: Flags): Promise<string> {
  if (structure !== undefined) throw new InputError('A config names its own structures. Leave out --structure.');
  if (from !== undefined && to !== undefined && from > to) throw new InputError('--from lies after --to. Swap them.');
  const config = await openConfig(path);
  const database = Database.read(config.store.path);
  try {
    const monitors = storedMonitors(config, database, monitor).map((store) => ({
      ...config.monitors.find(({ name }) => name === store.name)!,
      store,
    }));
    return monitorReport(monitors, { from, to });
  } finally {
    database.close();
  }
}

function resultsReport(name: string, text: string, flags: Flags): string {
  if ((flags.monitor ?? flags.from ?? flags.to) !== undefined)
    throw new InputError('--monitor, --from and --to choose from a store. Give a config, or leave them out.');
  const results = parseResults(name, text);
  const structure = flags.structure === undefined ? undefined : loadStructure(flags.structure);
  const stranger = structure && strangerIn(results, structure);
  if (stranger) throw new InputError(`${flags.structure}: it has no ${stranger}. Give the structure of these results.`);
  return 'identification' in results
    ? identificationReport(results.identification, { structure })
    : assessmentReport(results.assessments, { structure });
}

/** A verdict drawn on the wrong structure would point at the wrong member. */
function strangerIn(results: SavedResults, { members, sensors }: Structure): string | undefined {
  if ('identification' in results) {
    const { channels } = results.identification;
    return sensors.some(({ channel }) => channels.includes(channel)) ? undefined : `channel "${channels[0]}"`;
  }
  const known = new Set(members.map(({ name }) => name));
  const named = results.assessments.flatMap(({ parameters }) => parameters.flatMap((own) => own.members));
  const unknown = named.find((member) => !known.has(member));
  return unknown && `member "${unknown}"`;
}

async function readText(source: string): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  try {
    for await (const chunk of (source === '-' ? process.stdin : createReadStream(source)) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((bytes += chunk.length) > LARGEST_INPUT_MIB * 2 ** 20)
        throw new InputError(
          `${source}: at most ${LARGEST_INPUT_MIB} MiB of results make one report. Use a longer --hop.`,
        );
    }
  } catch (error) {
    throw explainFileError(source, error);
  }
  return decodeText(Buffer.concat(chunks));
}
