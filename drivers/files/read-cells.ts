// A table whose rows come at any times, and so is no record: its cells by column, as text or as numbers.
import { InputError } from '../../src/input/errors.js';
import { suggest } from '../../src/input/suggest.js';
import { isText } from './formats/delimited.js';
import { diskFile } from './input-file.js';
import { isUnit, nameKey, secondsPer, splitLabel, timeName } from './labels.js';
import type { RecordOptions } from './record.js';
import { cellKind, decimalMarkOf, isValue, numberFault, numberReader } from './text/cells.js';
import { dateOrderOf, parseDate } from './text/dates.js';
import { detectDelimiter, splitLine } from './text/delimiter.js';
import { isBlank, isComment } from './text/layout.js';
import { allLines, probe } from './text/lines.js';
import { quoted } from './track.js';

export type CellOptions = Pick<RecordOptions, 'decimal' | 'dateOrder' | 'encoding'>;

export interface CellColumn {
  name: string;
  unit?: string;
  cells: string[];
}

export interface TimedCells {
  /** Of each row: its line in the file, and its time in seconds. */
  lines: number[];
  times: number[];
  /** All but the time. */
  columns: CellColumn[];
  /** NaN for a blank. Any other text is an error. */
  numbersOf: (column: CellColumn) => number[];
  columnCalled: (name: string, flag: string) => CellColumn;
}

interface Row {
  cells: string[];
  line: number;
}

const NO_VALUE = /^\s*(n\/?a|#n\/a|null|none|-)\s*$/i;
const SAMPLED_ROWS = 500;

export async function readTimedCells(
  path: string,
  options: CellOptions,
  note: (text: string) => void,
): Promise<TimedCells> {
  const { header, body } = await readRows(path, options);
  const units = body[0]?.cells.some((cell) => isUnit(bare(cell))) && !hasValue(body[0]) ? body.shift()!.cells : [];
  const rows = body.slice(0, body.findLastIndex(hasValue) + 1).filter(({ cells }) => cells.join() !== header.join());
  if (rows.length === 0) throw new InputError(`${path}: there are no rows under the header. Give a row for each time.`);
  const misfit = rows.find(({ cells }) => !isBlank(cells.slice(header.length)));
  if (misfit)
    throw new InputError(
      `${path}: line ${misfit.line} has ${misfit.cells.length} cells, but the header names ${header.length}. Name every column.`,
    );
  const all = header.flatMap((label, c): CellColumn[] => {
    const { name, unit = bare(units[c] ?? '') } = splitLabel(label);
    return name
      ? [{ name, unit: unit || undefined, cells: rows.map(({ cells }) => (cells[c] ?? '').replace(NO_VALUE, '')) }]
      : [];
  });
  const twin = all.find(({ name }, c) => all.findIndex((other) => nameKey(other.name) === nameKey(name)) < c);
  if (twin) throw new InputError(`${path}: two columns are called ${quoted(twin.name)}. Rename one.`);

  const sample = all.flatMap(({ cells }) => cells.slice(0, SAMPLED_ROWS)).filter((cell) => cellKind(cell) === 'number');
  const readNumber = numberReader(options.decimal ?? decimalMarkOf(sample), options.decimal !== undefined);
  const fail = ({ name, cells }: CellColumn, row: number, fault: string): never => {
    throw new InputError(
      `${path}: line ${rows[row].line}, column ${quoted(name)}: ${quoted(cells[row].trim())} ${fault}.`,
    );
  };
  const numbersOf = (column: CellColumn): number[] =>
    column.cells.map((cell, row) => readNumber(cell) ?? fail(column, row, numberFault(cell)));

  const dated = all.filter(({ cells }) => cellKind(cells[0]) === 'date');
  const clock =
    all.find(({ name }) => timeName(name)?.isSure) ?? dated.at(0) ?? all.find(({ name }) => namesTime(name))!;
  const times = dated.includes(clock) ? datesOf(dated, clock, options, note) : secondsOf(clock, numbersOf(clock), note);
  const untimed = times.findIndex(Number.isNaN);
  if (untimed >= 0) fail(clock, untimed, 'is no time. Give seconds, or a date such as 2026-03-01 12:00');
  const columns = all.filter((column) => column !== clock && !dated.includes(column));
  const columnCalled = (wanted: string, flag: string): CellColumn => {
    const found = columns.find(({ name }) => nameKey(name) === nameKey(splitLabel(wanted).name));
    if (found) return found;
    throw new InputError(
      `${path}: ${flag} names ${quoted(wanted)}, which is not a column. ${suggest(
        wanted,
        columns.map(({ name }) => name),
      )}`,
    );
  };
  return { lines: rows.map(({ line }) => line), times, columns, numbersOf, columnCalled };
}

async function readRows(path: string, { encoding, decimal }: CellOptions): Promise<{ header: string[]; body: Row[] }> {
  const file = await probe(await diskFile(path), encoding);
  if (!isText(file)) throw new InputError(`${path}: this is not text. Save the table as CSV.`);
  const delimiter = detectDelimiter(path, file.headLines, decimal);
  const rows = (await allLines(file))
    .map((text, i) => ({ cells: splitLine(text, delimiter) ?? [text], line: i + 1 }))
    .filter(({ cells }) => !isBlank(cells));
  const first = rows.findIndex(
    (row) =>
      row.cells.length > 1 &&
      !isComment(row.cells) &&
      isValue(row.cells.map(cellKind).find((kind) => kind !== 'empty')),
  );
  const at = rows.findLastIndex(
    ({ cells }, i) =>
      (first < 0 || i < first) && cells.filter((cell) => cell.trim()).length > 1 && cells.some(namesTime),
  );
  if (at < 0)
    throw new InputError(
      `${path}: no header names the time above rows of numbers. Start the table with a line such as time_s,temperature,f1,f2.`,
    );
  const header = rows[at].cells.map((cell, c) => (c === 0 ? cell.replace(/^\s*[#%]\s*/, '') : cell));
  return { header, body: rows.slice(at + 1).filter(({ cells }) => !isComment(cells)) };
}

function namesTime(label: string): boolean {
  const { name } = splitLabel(label);
  return timeName(name) !== undefined || /^dat(e|um)$/i.test(name);
}

function hasValue({ cells }: Row): boolean {
  return cells.some((cell) => isValue(cellKind(cell)));
}

function bare(unit: string): string {
  return unit.trim().replace(/^[([](.*)[)\]]$/, '$1');
}

function secondsOf({ name, unit }: CellColumn, values: number[], note: (text: string) => void): number[] {
  const isDays = /(^|[\W_])(d|days?)\)?$/i.test(unit ?? name);
  const seconds = isDays ? 86_400 : (secondsPer(unit ?? '') ?? timeName(name)?.seconds);
  if (!seconds)
    note(`column ${quoted(name)} states no unit, and is read as seconds. Call it time_h or time_d for hours or days.`);
  return values.map((value) => value * (seconds ?? 1));
}

/** The day and the time of day may each have a column. */
function datesOf(
  dated: CellColumn[],
  clock: CellColumn,
  { dateOrder }: CellOptions,
  note: (text: string) => void,
): number[] {
  const [day, hour] = [
    dated.find(({ cells }) => !cells[0].includes(':')),
    dated.find(({ cells }) => /^\s*\d+:/.test(cells[0])),
  ];
  const texts = day && hour ? day.cells.map((cell, row) => `${cell.trim()} ${hour.cells[row].trim()}`) : clock.cells;
  const order = dateOrder ?? dateOrderOf(texts);
  if (order === 'unknown') note('the dates are read with the day first (--date-order mdy says otherwise).');
  return texts.map((text) => parseDate(text, order === 'mdy' ? order : 'dmy'));
}
