import { differences, middleValue, pickRows, type Table } from './table.js';

/** A pattern of repeats needs this many instances to be believed. */
const LEAST_HOLDS = 20;
/** A value that stands for more rows than this is a slow quantity, and does no harm as it is. */
const LONGEST_HOLD = 20;

/** Columns that one sensor fills, and that repeat its last reading in the rows between its own. */
export interface HeldGroup {
  columns: number[];
  /** The rows for which each reading stands, if that is always the same. */
  period?: number;
  /** The first row shows a reading from before it, or the zeros from before any. */
  startsStale: boolean;
}

/** Finds the columns whose values repeat far more often than their resolution explains, and groups those that change together. */
export function findHeld({ head }: Table, columns: readonly number[]): HeldGroup[] {
  const changes = new Map(columns.map((column) => [column, changeRows(head[column])]));
  const rowsOf = (column: number): number[] => changes.get(column) ?? [];
  const groups: { rows: Set<number>; columns: number[] }[] = [];
  for (const column of columns.toSorted((a, b) => rowsOf(b).length - rowsOf(a).length)) {
    const rows = rowsOf(column);
    if (rows.length < LEAST_HOLDS) continue;
    const isHeld = holdsReadings(head[column], rows);
    const group = groups.find(
      (other) =>
        rows.length >= (isHeld ? 0.8 : 0.2) * other.rows.size &&
        rows.filter((row) => other.rows.has(row)).length >= (isHeld ? 0.95 : 0.99) * rows.length,
    );
    if (!group && isHeld) groups.push({ rows: new Set(rows), columns: [column] });
    group?.columns.push(column);
    for (const row of rows) group?.rows.add(row);
  }
  return groups.map(({ rows, columns: own }) => {
    const sorted = [...rows].sort((a, b) => a - b);
    const runs = differences(sorted);
    const usual = middleValue(runs);
    return {
      columns: own.sort((a, b) => a - b),
      period: usual > 1 && runs.every((run) => run % usual === 0) ? usual : undefined,
      startsStale: sorted[0] % usual !== 0 || (sorted[0] !== usual && own.every((column) => head[column][0] === 0)),
    };
  });
}

/** The rows in which the group's sensor gives a new reading. */
export function newReadings(table: Table, { columns, period, startsStale }: HeldGroup): Table {
  return pickRows(table, columns, () => {
    const last = new Float64Array(columns.length);
    let isFirst = true;
    let age = -Infinity;
    return (values, i) => {
      // On a fixed beat, a reading that equals the one before is still a new one.
      const isNew = isFirst
        ? !startsStale
        : ++age === period || values.some((column, k) => !Object.is(column[i], last[k]));
      values.forEach((column, k) => (last[k] = column[i]));
      isFirst = false;
      if (isNew) age = 0;
      return isNew;
    };
  });
}

function changeRows(values: Float64Array): number[] {
  const rows: number[] = [];
  for (let i = 1; i < values.length; i++) if (!Object.is(values[i], values[i - 1])) rows.push(i);
  return rows;
}

/** A signal that repeats because it is coarsely rounded also moves by some other step about as often. */
function holdsReadings(values: Float64Array, rows: readonly number[]): boolean {
  if (rows.length === values.length - 1 || rows.length * LONGEST_HOLD < values.length) return false;
  const present = values.filter(Number.isFinite);
  // Clipping and silence repeat values too.
  const resting = [
    0,
    NaN,
    present.reduce((a, b) => Math.min(a, b), Infinity),
    present.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  const holds = rows.filter((row, i) => rows[i + 1] > row + 1 && !resting.includes(values[row])).length;
  const steps = rows.map((row) => Math.abs(values[row] - values[row - 1])).filter((step) => step > 0);
  const smallest = steps.reduce((a, b) => Math.min(a, b), Infinity);
  const tally = new Map<number, number>();
  for (const size of steps.map((step) => Math.round(step / smallest))) tally.set(size, (tally.get(size) ?? 0) + 1);
  const commonest = [...tally.values()].reduce((a, b) => Math.max(a, b), 0);
  return holds >= Math.max(LEAST_HOLDS, rows.length / 20, 3 * commonest);
}
