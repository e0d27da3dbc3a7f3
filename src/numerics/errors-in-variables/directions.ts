import { compact, type Triplets } from '../sparse.js';
import type { Equations } from './equations.js';

/**
 * Each unknown moves the equations by a direction times a power of s. Parameters whose terms have one matrix share a
 * direction, as do a sensor's gain and delay. The equations follow as the directions of the transient coefficients.
 */
export interface Directions {
  /** Of the parameters. */
  count: number;
  /** Five numbers for each entry: direction, row, kind, and the start and end of its summands. */
  entries: Int32Array;
  summandColumns: Int32Array;
  summandWeights: Float64Array;
  /** For each row, how many directions have begun. */
  begun: Int32Array;
  /** A direction and a power for each free parameter, and then for each transient coefficient. */
  unknowns: Int32Array;
}

interface Direction {
  /** For a sensor, each column is an entry of Z instead. */
  matrix: Triplets;
  isSensor: boolean;
  users: { slot: number; power: number }[];
}

const OF_SENSOR = 3;

/** @param cells The entries of Z, each as its row times the width plus its column. */
export function directionsOf(equations: Equations, cells: Int32Array, free: readonly number[]): Directions {
  const all = findDirections(equations, cells, free).sort((a, b) => firstRow(a) - firstRow(b));
  const [entries, columns, weights]: number[][] = [[], [], []];
  const unknowns = new Array<number>(2 * free.length);
  all.forEach(({ matrix, isSensor, users }, direction) => {
    const lowest = isSensor ? 0 : Math.min(...users.map(({ power }) => power));
    for (const { slot, power } of users) unknowns.splice(2 * slot, 2, direction, power - lowest);
    matrix.rows.forEach((row, i) => {
      if (isSensor) return entries.push(direction, row, OF_SENSOR, matrix.columns[i], 0);
      if (row !== matrix.rows[i - 1]) entries.push(direction, row, lowest, columns.length, 0);
      weights.push(matrix.values[i]);
      return (entries[entries.length - 1] = columns.push(matrix.columns[i]));
    });
  });
  equations.transientDegrees.forEach((degree, row) => {
    for (let power = 0; power <= degree; power++) unknowns.push(all.length + row, power);
  });
  return {
    count: all.length,
    entries: Int32Array.from(entries),
    summandColumns: Int32Array.from(columns),
    summandWeights: Float64Array.from(weights),
    begun: Int32Array.from(
      equations.transientDegrees,
      (_, row) => all.findLastIndex((own) => firstRow(own) <= row) + 1,
    ),
    unknowns: Int32Array.from(unknowns),
  };
}

function firstRow({ matrix }: Direction): number {
  return matrix.rows[0] ?? 0;
}

function findDirections(
  { terms, measured, hiddenCount }: Equations,
  cells: Int32Array,
  free: readonly number[],
): Direction[] {
  const width = measured.length + hiddenCount;
  const found = new Map<string, Direction>();
  free.forEach((parameter, slot) => {
    const channel = measured.findIndex(({ gain, delay }) => gain === parameter || delay === parameter);
    const own = terms.filter((term) => term.parameter === parameter);
    const matrix = channel >= 0 ? columnOf(cells, width, channel) : joined(own.map((term) => term.matrix));
    const power = channel >= 0 ? Number(measured[channel].delay === parameter) : (own[0]?.power ?? 0);
    const key = channel >= 0 ? String(channel) : JSON.stringify(matrix);
    if (!found.has(key)) found.set(key, { matrix, isSensor: channel >= 0, users: [] });
    found.get(key)!.users.push({ slot, power });
  });
  return [...found.values()];
}

function columnOf(cells: Int32Array, width: number, channel: number): Triplets {
  const columns = [...cells.keys()].filter((entry) => cells[entry] % width === channel);
  return { rows: columns.map((entry) => Math.floor(cells[entry] / width)), columns, values: [] };
}

function joined(parts: readonly Triplets[]): Triplets {
  if (parts.length === 1) return parts[0];
  return compact({
    rows: parts.flatMap(({ rows }) => rows),
    columns: parts.flatMap(({ columns }) => columns),
    values: parts.flatMap(({ values }) => values),
  });
}
