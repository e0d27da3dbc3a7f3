import { InputError } from '../../../src/input/errors.js';
import { addTo, MAX_CHANNELS, NotARecordError, quoted, type Reading, type Track } from '../track.js';
import { findHeld, newReadings, type HeldGroup } from './held.js';
import { withoutMarks } from './missing-marks.js';
import { checkOneSensor } from './sensor-columns.js';
import { sensorTables } from './sensor-rows.js';
import { differences, middleValue, rowsWith, type Table } from './table.js';
import { chooseClocks, findTimeColumns, keepsRising, type Clock } from './time-column.js';
import { countedTrack, timedTrack } from './timed-track.js';
import { likelyUnits } from './unit-doubt.js';

const CALENDAR_NAME = /^(year|month|day|hour|min(ute)?|sec(ond)?|ms|millisecond)s?$/i;

export function checkColumnCount(file: string, count: number): void {
  if (count <= MAX_CHANNELS) return;
  throw new InputError(
    `${file}: ${count} columns is more than the ${MAX_CHANNELS} that are read. Give each channel a column, and each sample a row.`,
  );
}

/** Finds the time in a table, and groups the other columns by the clock that they follow. */
export async function tableTracks(table: Table, reading: Reading): Promise<Track[]> {
  const tracks: Track[] = [];
  for (const own of await sensorTables(table, reading)) tracks.push(...(await seriesTracks(own, reading)));
  return tracks;
}

async function seriesTracks(source: Table, reading: Reading): Promise<Track[]> {
  const clocks = chooseClocks(source, reading);
  const columns = channelColumns(source, clocks, reading);
  const table = withoutMarks(source, columns, reading);
  const bare = columns.filter(
    (column) => table.columns[column].unit === undefined && !table.columns[column].isAuxiliary,
  );
  likelyUnits(bare.map((column) => table.head[column])).forEach((unit, i) => (table.columns[bare[i]].looksLike = unit));
  if (clocks.length === 0) {
    for (const group of heldGroups(table, columns, reading))
      reading.note(
        table.file,
        `${describeHeld(table, group)}. With no times they are kept, and may show as false modes.`,
      );
    return [await countedTrack(table, columns, reading)];
  }

  const tracks: Track[] = [];
  for (const [i, clock] of clocks.entries()) {
    const own = columns.filter(
      (column) => (i === 0 || column > clock.column) && column < (clocks[i + 1]?.column ?? Infinity),
    );
    checkOneSensor(table, clock.column, own, reading);
    const rows = clocks.length > 1 ? rowsWith(table, [clock.column, ...own]) : table;
    tracks.push(...(await tracksOnClock(rows, clock, own, reading)));
  }
  return tracks;
}

function channelColumns(table: Table, clocks: readonly Clock[], reading: Reading): number[] {
  const { times, counters } = findTimeColumns(table);
  const isDated = table.columns.filter(({ name }) => CALENDAR_NAME.test(name)).length >= 3;
  const columns = [...table.columns.keys()].filter((column) => {
    if (clocks.some((clock) => clock.column === column)) return false;
    const tellsTime = times.includes(column) || (isDated && CALENDAR_NAME.test(table.columns[column].name));
    const reason = tellsTime ? 'tells the time' : counters.includes(column) && 'only counts the rows';
    if (reason) reading.leaveOut(table.file, table.columns[column].name, reason);
    return !reason;
  });
  if (columns.length === 0) {
    throw new NotARecordError(
      `${table.file}: no column but the time holds numbers. Write plain numbers, with the unit in the header.`,
    );
  }
  const ramps = columns.filter((column) => table.columns[column].unit === undefined && keepsRising(table.head[column]));
  for (const column of ramps.length < columns.length ? ramps : []) {
    table.columns[column].isAuxiliary = true;
    reading.note(
      table.file,
      `column ${quoted(table.columns[column].name)} only rises, like a clock, and is analysed only when it is named.`,
    );
  }
  return columns;
}

/** A column that is filled, or renewed, only in every so many rows is a slower channel, not one full of gaps or steps. */
async function tracksOnClock(table: Table, clock: Clock, columns: number[], reading: Reading): Promise<Track[]> {
  const groups = new Map<string, number[]>();
  for (const column of columns) {
    const values = table.head[column];
    const filled = [...values.keys()].filter((i) => !Number.isNaN(values[i]));
    const steps = differences(filled);
    // Sensors that take turns in any order leave many single rows empty.
    const isSparse = filled.length >= 3 && (middleValue(steps) > 1 || takesTurns(table, column, steps, columns));
    addTo(groups, isSparse ? filled.join() : '', column);
  }
  const held = heldGroups(table, groups.get('') ?? [], reading);
  const parts = [...groups].map(([key, group]) => ({
    rows: key ? rowsWith(table, group) : table,
    columns: group.filter((column) => !held.some((own) => own.columns.includes(column))),
    isThinned: false,
  }));
  for (const group of held) {
    reading.note(table.file, `${describeHeld(table, group)}. Only the new readings are used (--keep-held keeps all).`);
    parts.push({ rows: newReadings(table, group), columns: group.columns, isThinned: true });
  }
  const tracks: Track[] = [];
  for (const part of parts.filter((own) => own.columns.length > 0).sort((a, b) => a.columns[0] - b.columns[0]))
    tracks.push(await timedTrack(part.rows, { ...clock, isThinned: part.isThinned }, part.columns, reading));
  return tracks;
}

/** Whether a column is often empty, and another is filled in just those rows. */
function takesTurns({ head }: Table, column: number, steps: Float64Array, columns: readonly number[]): boolean {
  const isOpposite = (other: number): boolean =>
    head[other].every((value, i) => Number.isNaN(value) || Number.isNaN(head[column][i]));
  return (
    steps.filter((step) => step > 1).length > Math.max(8, steps.length / 20) &&
    columns.some((other) => head[other].some(Number.isFinite) && isOpposite(other))
  );
}

function heldGroups(table: Table, columns: readonly number[], reading: Reading): HeldGroup[] {
  const signals = columns.filter((column) => !keepsRising(table.head[column]));
  return reading.options.keepHeld ? [] : findHeld(table, signals);
}

function describeHeld({ columns }: Table, group: HeldGroup): string {
  return `each reading of ${group.columns.map((column) => quoted(columns[column].name)).join(', ')} is held until the next, over several rows`;
}
