import { Option, type Command } from 'commander';
import { readFrequencyTable, type FrequencyOptions } from '../../../drivers/files/read-frequencies.js';
import { DATE_ORDERS, DECIMAL_MARKS } from '../../../drivers/files/record.js';
import { replaceFile } from '../../../drivers/files/replace-file.js';
import type { Alert } from '../../alerts/alert.js';
import { InputError } from '../../input/errors.js';
import { analysisFields } from '../../pipeline/config/monitor.js';
import { chartTable } from '../../pipeline/trend.js';
import { trendHeadline, trendReport, trendTime } from '../../report/trend-report.js';
import { nameList, positiveNumber } from '../options.js';
import { printLine } from '../output.js';
import { wouldReplace } from '../state-source.js';
import { printable } from '../table.js';

interface Flags extends FrequencyOptions {
  learnSeconds?: number;
  falseAlarmsPerYear?: number;
  report?: string;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('trend')
    .description('Chart a table of frequencies over time, as a monitor would, and print each alert')
    .argument('<TABLE>', 'a CSV of time_s, frequencies and environment channels, or what "export --what modes" wrote')
    .option(
      '--environment <a,b>',
      'columns that move a healthy structure (default: "temperature", if there is one)',
      nameList,
    )
    .option('--frequencies <a,b>', 'columns to chart (default: those named like f1, or else all the others)', nameList)
    .option('--monitor <NAME>', 'the monitor to chart, in an export of several')
    .option(
      '--learn-seconds <S>',
      'how long the start of the table is only learned from (default: three days)',
      positiveNumber,
    )
    .option('--false-alarms-per-year <N>', 'the rate that chance alone may cause (default: 1)', positiveNumber)
    .addOption(new Option('--decimal <MARK>', 'the decimal mark of the table').choices(DECIMAL_MARKS))
    .addOption(new Option('--date-order <ORDER>', 'the order of day and month in its dates').choices(DATE_ORDERS))
    .option('--encoding <PAGE>', 'its code page, if it is not Unicode')
    .option('--report <FILE>', 'also write a self-contained HTML report, with the plots')
    .option('--json', 'JSON Lines')
    .action(trend);
}

async function trend(path: string, flags: Flags): Promise<void> {
  const { learnSeconds, falseAlarmsPerYear, report, json } = flags;
  if (report !== undefined && wouldReplace(report, [path]))
    throw new InputError(`${report}: this is the table itself. Give --report another name.`);
  const table = await readFrequencyTable(path, flags);
  const charted = chartTable(table, { alerts: analysisFields.alerts.parse({ falseAlarmsPerYear }), learnSeconds });
  for (const alert of charted.alerts) await printLine(json ? JSON.stringify(alert) : printable(describe(alert)));
  const { title, details } = trendHeadline(table, charted);
  for (const line of [...table.notes, `${title}. ${details.join(' ')}`]) console.error(printable(line));
  if (report === undefined) return;
  await replaceFile(report, [trendReport(path, table, charted, table.notes)]);
  console.error(printable(`Wrote ${report}.`));
}

function describe({ time, clearedAt, message }: Alert): string {
  return `${trendTime(time)}, ${clearedAt === undefined ? 'still raised' : `cleared ${trendTime(clearedAt)}`}: ${message}`;
}
