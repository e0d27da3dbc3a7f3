import { quoted, type Reading } from '../track.js';
import type { Table } from './table.js';

/** What loggers and archives write where they have no value. */
const USUAL_MARKS = new Set([
  -99.9, -99.99, -999, -999.25, -999.9, -999.99, -999.999, -6999, -7999, -8888, -9999, -9999.9, -9999.99, -9999.999,
  -12345, -99999, -99999.9, -999999, -1e6, -9999999, 999.9, 999.99, 7999, 9999, 9999.9, 9999.99, 99999, 999999,
]);
const SMALLEST_MARK = 99.9;
/** Instruments mark an overload with 9.9e37 and the like. */
const BEYOND_MEASURE = 1e30;
/** A mark lies further from the last sample than this many times the largest step of the signal. */
const LEAST_JUMP = 3;

/** The table with NaN for the numbers that stand for a missing value in these columns. */
export function withoutMarks(table: Table, columns: readonly number[], reading: Reading): Table {
  const given = reading.options.missing ?? table.missingMark;
  if (given === 'none') return table;
  const eraser = (): Eraser => (given === undefined ? usualMarkEraser() : givenMarkEraser(given));
  return {
    ...table,
    head: table.head.map((values, column) => {
      const copy = values.slice();
      if (columns.includes(column)) eraser()(copy);
      return copy;
    }),
    async *chunks(wanted, onProgress) {
      const erasers = wanted.map((column) => (columns.includes(column) ? eraser() : undefined));
      const noted = new Set<number>();
      for await (const chunk of table.chunks(wanted, onProgress)) {
        wanted.forEach((column, i) => {
          const mark = erasers[i]?.(chunk.data[i]);
          if (mark === undefined || noted.has(column)) return;
          noted.add(column);
          reading.note(
            table.file,
            `column ${quoted(table.columns[column].name)}: ${mark} is taken as the mark of a missing sample (--missing none keeps it).`,
          );
        });
        yield chunk;
      }
    },
  };
}

/** Puts NaN for the marks in the next values of a column, and returns the first mark. */
type Eraser = (values: Float64Array) => number | undefined;

function givenMarkEraser(mark: number): Eraser {
  const single = Math.fround(mark);
  return (values) => {
    let found: number | undefined;
    for (let i = 0; i < values.length; i++)
      if (values[i] === mark || values[i] === single) [values[i], found] = [NaN, mark];
    return found;
  };
}

/** Counts may pass through -9999 in earnest, so a usual mark counts only where the signal could not have got there. */
function usualMarkEraser(): Eraser {
  let last = NaN;
  let largestStep = 0;
  return (values) => {
    const suspects: { at: number; neighbour: number }[] = [];
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (isUsualMark(value)) suspects.push({ at: i, neighbour: last });
      else if (Number.isFinite(value)) {
        if (Math.abs(value - last) > largestStep) largestStep = Math.abs(value - last);
        last = value;
      }
    }
    if (suspects.length === 0) return undefined;
    const first = values.find((value) => Number.isFinite(value) && !isUsualMark(value)) ?? NaN;
    let found: number | undefined;
    for (const { at, neighbour } of suspects) {
      if (Math.abs(values[at] - (Number.isNaN(neighbour) ? first : neighbour)) <= LEAST_JUMP * largestStep) continue;
      found ??= Number(values[at].toPrecision(7));
      values[at] = NaN;
    }
    return found;
  };
}

const STORED_MARKS = new Set([...USUAL_MARKS].flatMap((mark) => [mark, Math.fround(mark)]));

function isUsualMark(value: number): boolean {
  const size = Math.abs(value);
  return size >= SMALLEST_MARK && (STORED_MARKS.has(value) || (size >= BEYOND_MEASURE && size < Infinity));
}
