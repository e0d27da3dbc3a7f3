import { readFileSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { replaceFile } from '../../../drivers/files/replace-file.js';
import { tuneStructure, type Tuning } from '../../testbench/tuning.js';
import { InputError } from '../../input/errors.js';
import { decodeText } from '../../input/text-encoding.js';
import { readRecords } from '../../pipeline/baselines.js';
import { loadStructure } from '../../structure/load.js';
import { channelsOf } from '../../structure/structure.js';
import { band, recordOptions, withRecordFlags, type RecordFlags } from '../options.js';
import { printLine } from '../output.js';
import { readSource, wouldReplace } from '../state-source.js';
import { formatTable, printable, significant } from '../table.js';

interface Flags extends RecordFlags {
  structure: string;
  out?: string;
  inPlace?: boolean;
  band?: [number, number];
  json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('calibrate')
    .description("Tune a structure's stiffnesses to healthy records, and write the updated YAML")
    .argument('<RECORD...>', 'records of the healthy structure, or one file of its modes')
    .requiredOption('--structure <FILE>', "the structure's YAML file")
    .option('--out <FILE>', 'the file to write (default: stdout)')
    .addOption(new Option('--in-place', "replace the structure's own file").conflicts('out'))
    .option('--band <LO:HI>', 'use the modes in this band, in Hz', band)
    .option('--json', 'print JSON, with the new file as "yaml"');
  withRecordFlags(command).action(calibrate);
}

async function calibrate(paths: string[], flags: Flags): Promise<void> {
  if (flags.out !== undefined && wouldReplace(flags.out, [flags.structure, ...paths]))
    throw new InputError(
      `${flags.out}: this is an input. Give --out another name, or use --in-place for the structure.`,
    );
  const structure = loadStructure(flags.structure);
  const note = (text: string): void => console.error(printable(text));
  const healthy = await readSource(paths, (records) =>
    readRecords(records, channelsOf(structure), recordOptions(flags), note),
  );
  const tuning = tuneStructure(structure, decodeText(readFileSync(flags.structure)), healthy, flags.band);
  tuning.notes.forEach((text) => note(text));
  const out = flags.inPlace ? flags.structure : flags.out;
  if (out !== undefined) {
    await replaceFile(out, [tuning.yaml]);
    note(`Wrote ${out}.`);
  }
  if (flags.json) return printLine(JSON.stringify(tuning));
  if (out === undefined) console.error(describe(tuning));
  return printLine(out === undefined ? tuning.yaml.trimEnd() : describe(tuning));
}

function describe({ parameters, modes }: Tuning): string {
  const figure = (value?: number): string => (value === undefined ? '-' : significant(value));
  return [
    formatTable(
      ['Parameter', 'Before', 'After', 'Std', 'Unit'],
      parameters.map(({ name, before, value, std, unit }) => [
        printable(name),
        figure(before),
        figure(value),
        `±${(100 * std).toFixed(1)}%`,
        unit,
      ]),
    ),
    formatTable(
      ['Measured (Hz)', 'Before', 'After'],
      modes.map(({ measuredHz, beforeHz, afterHz }) => [measuredHz, beforeHz, afterHz].map(figure)),
    ),
  ].join('\n\n');
}
