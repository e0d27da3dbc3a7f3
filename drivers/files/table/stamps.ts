import { InputError } from '../../../src/input/errors.js';
import { brief, concatenate, quoted, type Progress, type Reading } from '../track.js';
import { typicalStep, type Chunk, type Table } from './table.js';
import type { Clock } from './time-column.js';

export const IGNORE_STAMPS = 'or ignore the stamps with --time-column none --rate HZ';

const DAY_SECONDS = 86400;
/** How far a row may be from its place and still be sorted into it. */
const SORTING_REACH = 64;
/** A late row must fill a hole: it may come no nearer to its neighbours than this share of a step. */
const LEAST_STEPS = 0.6;
/** The rows on either side that show the size of a step. */
const NEARBY_ROWS = 16;
const MOST_LATE_SHARE = 0.05;

/** Chunks whose first column is the time in seconds: checked, carried on past a wrap of its counter, and in order. */
export async function* timedChunks(
  table: Table,
  clock: Clock,
  columns: readonly number[],
  reading: Reading,
  onProgress?: Progress,
): AsyncIterable<Chunk> {
  let held: Chunk | undefined;
  let [seen, late, firstLate] = [0, 0, NaN];
  for await (let chunk of inSeconds(table, clock, columns, onProgress)) {
    const { length } = chunk.rows;
    if (length === 0) continue;
    seen += length;
    const last = held?.data[0].at(-1) ?? -Infinity;
    if (chunk.data[0].some((time, i, times) => time < (i > 0 ? times[i - 1] : last))) {
      const parts = held ? [held, chunk] : [chunk];
      const data = chunk.data.map((_, column) => concatenate(parts.map((part) => part.data[column])));
      const rows = concatenate(parts.map((part) => part.rows));
      sortRows(data, rows, (row, seconds, fits) => {
        if (late++ === 0) firstLate = row;
        if (fits && late <= Math.max(SORTING_REACH, MOST_LATE_SHARE * seen)) return;
        const remedy =
          'Sort the rows, split the file there, name the column that tells sensors apart with --sensor-column';
        throw fault(table, clock, row, `the time goes back by ${brief(seconds)} s. ${remedy}`);
      });
      const part = (from: number, to?: number): Chunk => ({
        data: data.map((values) => values.subarray(from, to)),
        rows: rows.subarray(from, to),
      });
      [held, chunk] = [held && part(0, -length), part(-length)];
    }
    if (held) yield held;
    held = chunk;
  }
  if (held) yield held;
  if (late > 0) {
    reading.note(
      table.file,
      `${late} row(s) are out of order and are sorted by their time, the first at ${table.rowWord} ${firstLate}.`,
    );
  }
}

/** An insertion sort by the first column, which asks before each move. */
function sortRows(
  data: Float64Array[],
  rows: Float64Array,
  onLate: (row: number, seconds: number, fits: boolean) => void,
): void {
  const [times] = data;
  for (let i = 1; i < times.length; i++) {
    const time = times[i];
    let place = i;
    while (place > 0 && i - place < SORTING_REACH && times[place - 1] > time) place--;
    if (place === i) continue;
    const [before, after] = [time - (times[place - 1] ?? -Infinity), times[place] - time];
    const step = typicalStep(times.subarray(Math.max(0, place - NEARBY_ROWS), i + NEARBY_ROWS));
    // Ahead of the first row there is no hole to fill, so it must adjoin.
    const fits = Math.min(before, after) >= LEAST_STEPS * step && (place > 0 || after <= SORTING_REACH * step);
    onLate(rows[i], times[i - 1] - time, fits);
    for (const values of [...data, rows]) {
      const value = values[i];
      values.copyWithin(place + 1, place, i)[place] = value;
    }
  }
}

async function* inSeconds(
  table: Table,
  clock: Clock,
  columns: readonly number[],
  onProgress?: Progress,
): AsyncIterable<Chunk> {
  // A time of day starts again at midnight, and a microcontroller's counter when its bits run out.
  const periods = table.columns[clock.column].isDate ? [DAY_SECONDS] : clock.isCounter ? [2 ** 16, 2 ** 32] : [2 ** 32];
  const perSecond = Number((1 / clock.seconds).toPrecision(15));
  let previous = -Infinity;
  let carried = 0;
  for await (const chunk of table.chunks([clock.column, ...columns], onProgress)) {
    const [stamps] = chunk.data;
    for (let i = 0; i < stamps.length; i++) {
      const stamp = stamps[i];
      if (!Number.isFinite(stamp))
        throw fault(table, clock, chunk.rows[i], 'the time is missing (empty or NaN). Fill it in, delete the row');
      if (stamp < previous)
        carried += periods.find((period) => previous <= period && previous - stamp >= 0.99 * period) ?? 0;
      previous = stamp;
      stamps[i] = (stamp + carried) / perSecond;
    }
    yield chunk;
  }
}

function fault({ file, rowWord, columns }: Table, clock: Clock, row: number, text: string): InputError {
  return new InputError(
    `${file}: ${rowWord} ${row}, column ${quoted(columns[clock.column].name)}: ${text}, ${IGNORE_STAMPS}.`,
  );
}
