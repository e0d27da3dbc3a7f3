// Frequencies over time: a column for each mode, or a row for each as "export --what modes" writes them.
import { InputError } from '../../src/input/errors.js';
import { suggest } from '../../src/input/suggest.js';
import type { FrequencyTable } from '../../src/signal/frequency-table.js';
import { nameKey } from './labels.js';
import { readTimedCells, type CellColumn, type CellOptions, type TimedCells } from './read-cells.js';
import { cellKind } from './text/cells.js';
import { quoted } from './track.js';

export interface FrequencyOptions extends CellOptions {
  /** Names of columns. By default, one called `temperature`. */
  environment?: readonly string[];
  /** Names of columns. By default, those named as frequencies are, or else all the others. */
  frequencies?: readonly string[];
  /** Whose rows to read, where the table has those of several. */
  monitor?: string;
}

/** Each entry is a row of the file. */
interface Series {
  name: string;
  rows: number[];
  frequenciesHz: number[];
  stdsHz?: number[];
}

const FREQUENCY_NAME = /^(f|fn|mode)[\W_]*\d|freq|hz\b/i;
const OTHER_QUANTITY = /std|sigma|damp|zeta|shape|mac\b/i;
/** No weather reads this low. Loggers write such numbers for a missing value. */
const MISSING_MARK = -999;

export async function readFrequencyTable(
  path: string,
  options: FrequencyOptions = {},
): Promise<FrequencyTable & { notes: string[] }> {
  const notes: string[] = [];
  const note = (text: string): void => void notes.push(`${path}: ${text}`);
  const table = await readTimedCells(path, options, note);
  const rows = rowsOfMonitor(path, table, options.monitor);
  const weather = options.environment
    ? [...new Set(options.environment.map((name) => table.columnCalled(name, '--environment')))]
    : table.columns.filter(({ name }) => nameKey(name) === 'temperature');
  const series = seriesByRow(table, rows) ?? seriesByColumn(path, table, rows, weather, options, note);

  const times = [...new Set(rows.map((row) => table.times[row]))].sort((a, b) => a - b);
  const places = new Map(times.map((time, i) => [time, i]));
  const overTimes = (name: string, own: readonly number[], values: readonly number[]): number[] => {
    const placed = times.map(() => NaN);
    for (const row of own.filter((one) => !Number.isNaN(values[one]))) {
      const place = places.get(table.times[row])!;
      if (!Number.isNaN(placed[place]) && placed[place] !== values[row])
        throw new InputError(
          `${path}: line ${table.lines[row]} gives ${quoted(name)} a second value for the same time. Delete one, or correct the time.`,
        );
      placed[place] = values[row];
    }
    return placed;
  };
  const blanked = (name: string, values: number[], isMark: (value: number) => boolean): number[] => {
    const marks = values.filter(isMark);
    if (marks.length > 0)
      note(`${marks.length} value(s) of ${quoted(name)}, such as ${marks[0]}, are taken as blanks.`);
    return values.map((value) => (isMark(value) ? NaN : value));
  };
  const modes = series
    .map(({ name, rows: own, frequenciesHz, stdsHz }) => ({
      name,
      frequenciesHz: blanked(name, overTimes(name, own, frequenciesHz), (hz) => hz <= 0),
      stdsHz: stdsHz && overTimes(name, own, stdsHz),
    }))
    .filter(({ frequenciesHz }) => frequenciesHz.some(Number.isFinite));
  if (modes.length === 0)
    throw new InputError(`${path}: no column holds frequencies. Give a column for each mode, such as f1,f2, in Hz.`);
  const environment = weather.map((column) => {
    const values = blanked(
      column.name,
      overTimes(column.name, rows, table.numbersOf(column)),
      (value) => value <= MISSING_MARK,
    );
    if (!values.some(Number.isFinite))
      throw new InputError(`${path}: column ${quoted(column.name)} is empty. Fill it in, or delete it.`);
    const isFahrenheit = /^(°|deg\w* ?)f$/i.test(column.unit ?? '');
    return { name: column.name, values: isFahrenheit ? values.map((degrees) => (degrees - 32) / 1.8) : values };
  });
  return { times, modes, environment, notes };
}

function columnOf({ columns }: TimedCells, name: string): CellColumn | undefined {
  return columns.find((column) => nameKey(column.name) === nameKey(name));
}

function rowsOfMonitor(path: string, table: TimedCells, wanted: string | undefined): number[] {
  const owners = columnOf(table, 'monitor')?.cells.map((cell) => cell.trim()) ?? [];
  const names = [...new Set(owners)];
  if (wanted === undefined && names.length > 1)
    throw new InputError(`${path}: there are several monitors. Choose with --monitor from: ${names.join(', ')}.`);
  if (wanted !== undefined && !names.includes(wanted))
    throw new InputError(
      `${path}: no row is of the monitor ${quoted(wanted)}. ${names.length > 0 ? suggest(wanted, names) : 'Leave out --monitor.'}`,
    );
  return [...table.times.keys()].filter((row) => wanted === undefined || owners[row] === wanted);
}

function seriesByRow(table: TimedCells, rows: readonly number[]): Series[] | undefined {
  const [mode, frequency, std] = ['mode', 'frequency_hz', 'frequency_std_hz'].map((name) => columnOf(table, name));
  const values = frequency ?? columnOf(table, 'frequency');
  if (!mode || !values) return undefined;
  const [frequenciesHz, stdsHz] = [table.numbersOf(values), std && table.numbersOf(std)];
  const byName = new Map<string, Series>();
  for (const row of rows) {
    const name = mode.cells[row].trim();
    if (!byName.has(name)) byName.set(name, { name, rows: [], frequenciesHz, stdsHz });
    byName.get(name)!.rows.push(row);
  }
  return [...byName.values()];
}

function seriesByColumn(
  path: string,
  table: TimedCells,
  rows: number[],
  weather: readonly CellColumn[],
  { frequencies }: FrequencyOptions,
  note: (text: string) => void,
): Series[] {
  const others = table.columns.filter(
    (column) => !weather.includes(column) && column.cells.some((cell) => cellKind(cell) === 'number'),
  );
  const named = others.filter(
    ({ name, unit = '' }) => FREQUENCY_NAME.test(`${name} ${unit}`) && !OTHER_QUANTITY.test(name),
  );
  const chosen =
    frequencies?.map((name) => table.columnCalled(name, '--frequencies')) ?? (named.length > 0 ? named : others);
  const both = chosen.find((column) => weather.includes(column));
  if (both)
    throw new InputError(`${path}: ${quoted(both.name)} cannot be a frequency and the environment too. Name it once.`);
  const unused = others.filter((column) => !chosen.includes(column)).map(({ name }) => quoted(name));
  if (unused.length > 0 && !frequencies)
    note(`not used: ${unused.join(', ')}. Name such a column with --environment or --frequencies.`);
  return [...new Set(chosen)].map((column) => ({ name: column.name, rows, frequenciesHz: table.numbersOf(column) }));
}
