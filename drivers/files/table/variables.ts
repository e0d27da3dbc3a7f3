import { isUnit, splitLabel, timeName } from '../labels.js';
import { addTo, nominalRate, NotARecordError, quoted, type Reading, type Track } from '../track.js';
import { arrayTable, numberedColumns, type Column } from './table.js';
import { checkColumnCount, tableTracks } from './tracks.js';

/** A vector or matrix of real numbers, whose longer side is time. */
export interface Matrix {
  kind: 'numbers';
  name: string;
  length: number;
  width: number;
  read(channel: number, from: number, to: number): Float64Array;
  /** What is attached to it alone, as HDF5 attributes are. */
  attributes?: Variable[];
  startTime?: number;
}

/** A leaf of a file of named arrays. Cells, fields and groups are named with dots: `data.2`, `run.time`. */
export type Variable =
  Matrix | ({ name: string } & ({ kind: 'text'; lines: string[] } | { kind: 'other'; what: string }));

export const MAX_VARIABLES = 20000;
export const MAX_DEPTH = 8;
/** More lines of text than this are no list of names. */
export const MAX_TEXTS = 4096;

const RATE_NAME = /^(f_?s|sr|rate|sfreq|fsamp|samp(le|ling)?_?(rate|freq(uency)?))(_?hz)?$/i;
const STEP_NAME = /^(dt|ts|delta_?t|time_?step|sampl(e|ing)_?(time|period|interval))(_s)?$/i;
const LABELS_NAME = /^(channels?|columns|(chann?el|column|ch)?_?(names|labels))$/i;
/** An array this many times shorter than the longest holds settings or results, not samples. */
const SHORT_RATIO = 20;

const leafOf = (name: string): string => name.slice(name.lastIndexOf('.') + 1).replaceAll(' ', '_');
const parentOf = (name: string): string => name.slice(0, name.lastIndexOf('.') + 1);
const isTime = ({ name, width }: Matrix): boolean => width === 1 && timeName(leafOf(name)) !== undefined;

/** A matrix whose values are stored column by column. */
export function memoryMatrix(name: string, rows: number, columns: number, values: Float64Array): Matrix {
  return {
    kind: 'numbers',
    name,
    length: Math.max(rows, columns),
    width: Math.min(rows, columns),
    read: (channel, from, to) =>
      rows >= columns
        ? values.slice(channel * rows + from, channel * rows + to)
        : Float64Array.from({ length: to - from }, (_, i) => values[channel + (from + i) * rows]),
  };
}

export function tellsTime(name: string): boolean {
  return RATE_NAME.test(name) || STEP_NAME.test(name) || timeName(name) !== undefined;
}

/**
 * Every long vector or matrix is read, with the rate, times, names and units that other variables give.
 * @param timeIsCompany A matrix beside a vector of times is not alone, and so keeps its name before its numbers.
 */
export async function variableTracks(
  file: string,
  variables: readonly Variable[],
  reading: Reading,
  timeIsCompany = false,
): Promise<Track[]> {
  const signals = chooseSignals(file, variables, reading);
  const timedParents = new Set(signals.filter(isTime).map(({ name }) => parentOf(name)));
  const timedLengths = new Set(signals.filter(isTime).map(({ length }) => length));
  const groups = new Map<string, Matrix[]>();
  for (const signal of signals) {
    const clock = timedLengths.has(signal.length) ? [] : [statedRate(variables, signal), signal.startTime];
    addTo(groups, [signal.length, timedParents.size > 1 && parentOf(signal.name), ...clock].join(), signal);
  }
  const isAlone = signals.filter((signal) => timeIsCompany || !isTime(signal)).length === 1;
  const tracks: Track[] = [];
  for (const group of groups.values()) {
    const columns = group.flatMap((matrix) =>
      isTime(matrix) ? timeColumnOf(matrix) : columnsOf(matrix, variables, isAlone),
    );
    const places = group.flatMap((matrix) =>
      Array.from({ length: matrix.width }, (_, channel) => ({ matrix, channel })),
    );
    const table = await arrayTable(file, columns, group[0].length, (wanted, from, to) =>
      wanted.map((column) => places[column].matrix.read(places[column].channel, from, to)),
    );
    const epoch = group.some(isTime) ? undefined : group[0].startTime;
    tracks.push(...(await tableTracks({ ...table, rateHz: statedRate(variables, group[0]), epoch }, reading)));
  }
  return tracks;
}

function chooseSignals(file: string, variables: readonly Variable[], reading: Reading): Matrix[] {
  const matrices = variables.filter((variable) => variable.kind === 'numbers');
  const longest = Math.max(...matrices.map(({ length }) => length));
  const signals = matrices.filter(({ length }) => length > Math.max(1, longest / SHORT_RATIO));
  const others = variables.filter((variable) => variable.kind === 'other');
  if (signals.length === 0) {
    const example = others[0] ? ` ${quoted(others[0].name)} ${others[0].what}.` : '';
    throw new NotARecordError(
      `${file}: no variable is a time history.${example} Save the samples as a plain matrix of real numbers.`,
    );
  }
  checkColumnCount(
    file,
    signals.reduce((total, matrix) => total + (isTime(matrix) ? 0 : matrix.width), 0),
  );
  for (const { name, what } of others) reading.leaveOut(file, name, what);
  for (const matrix of matrices) {
    if (matrix.length > 1 && !signals.includes(matrix))
      reading.leaveOut(file, matrix.name, `has only ${matrix.length} values`);
  }
  return signals;
}

/** The variables of a kind that speak for a signal: its attributes, or else those of the innermost structure that holds it. */
function nearest(variables: readonly Variable[], signal: Matrix, test: (variable: Variable) => boolean): Variable[] {
  const own = signal.attributes?.filter(test) ?? [];
  if (own.length > 0) return own;
  const nearness = ({ name }: Variable): number => {
    const parent = parentOf(withoutIndex(name));
    return signal.name.startsWith(parent) ? parent.length : -1;
  };
  const found = variables.filter(test);
  const most = Math.max(...found.map(nearness));
  return found.filter((variable) => nearness(variable) === most);
}

function withoutIndex(name: string): string {
  return name.replace(/\.\d+$/, '');
}

function textsFor(signal: Matrix, variables: readonly Variable[], pattern: RegExp): string[] {
  return nearest(
    variables,
    signal,
    ({ kind, name }) => kind === 'text' && pattern.test(leafOf(withoutIndex(name))),
  ).flatMap((variable) => (variable.kind === 'text' ? variable.lines : []));
}

function timeColumnOf(matrix: Matrix): Column {
  // netCDF writes "seconds since 2020-01-01".
  return { name: leafOf(matrix.name), unit: textsFor(matrix, [], /^units?$/i)[0]?.split(' since ')[0] };
}

/** Text variables called `channels` and `units`, or the like, label the columns if they have one entry for each. */
function columnsOf(matrix: Matrix, variables: readonly Variable[], isAlone: boolean): Column[] {
  const count = matrix.width;
  const labels = textsFor(matrix, variables, LABELS_NAME);
  const units = textsFor(matrix, variables, /^units?$/i);
  return numberedColumns(count).map((numbered, i) => {
    const indexed = `${matrix.name}.${numbered.name}`;
    const ownName = count === 1 ? matrix.name : indexed;
    const plain = isAlone && count > 1 ? numbered : { name: ownName };
    const column: Column =
      labels.length === count && (isAlone || count > 1) && labels[i] ? splitLabel(labels[i]) : plain;
    const unit = units.length === 1 ? units[0] : units.length === count ? units[i] : '';
    const aliases = [ownName, indexed, ...(isAlone ? [numbered.name] : [])];
    return { ...column, aliases, unit: column.unit ?? (isUnit(unit) ? unit : undefined) };
  });
}

/** Undefined also where scalars that are equally near disagree. */
function statedRate(variables: readonly Variable[], signal: Matrix): number | undefined {
  const rateOf = (variable: Variable): number[] => {
    const leaf = leafOf(variable.name);
    if (variable.kind !== 'numbers' || variable.length !== 1 || !(RATE_NAME.test(leaf) || STEP_NAME.test(leaf)))
      return [];
    const [value] = variable.read(0, 0, 1);
    if (!(value > 0)) return [];
    // A step in single precision is off in its eighth digit.
    return [RATE_NAME.test(leaf) ? value : nominalRate(value, Math.fround(value) === value ? 1e-7 * value : 0)];
  };
  const found = nearest(variables, signal, (variable) => rateOf(variable).length > 0);
  const rates = found.filter(({ name }) => RATE_NAME.test(leafOf(name)));
  const [first, ...others] = (rates.length > 0 ? rates : found).flatMap(rateOf);
  return others.every((rateHz) => Math.abs(rateHz / first - 1) < 0.01) ? first : undefined;
}
