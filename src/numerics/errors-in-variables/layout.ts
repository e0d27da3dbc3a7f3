// The equations as the flat arrays that the kernel of a sweep reads.
import { directionsOf, type Directions } from './directions.js';
import type { Equations, Term } from './equations.js';

export interface Layout {
  /** Z by rows: where each row's entries start, and each entry's column. */
  rowStarts: Int32Array;
  columns: Int32Array;
  /** The terms that count, and for each of their values its place among the entries' factors of 1, s and s². */
  terms: { term: Term; places: Int32Array }[];
  directions: Directions;
  /** The arguments of `useBand`, or else of `useElimination`. */
  band?: Int32Array[];
  elimination?: Int32Array[];
}

const layouts = new WeakMap<Equations, Map<string, Layout>>();

/** Terms whose parameter is zero are left out, as one that ties every floor to the base would fill the band. */
export function layoutOf(equations: Equations, free: readonly number[], values: Float64Array): Layout {
  const isZero = ({ parameter }: Term): boolean => parameter !== undefined && values[parameter] === 0;
  const key = `${free.join()} ${equations.terms.map((term) => (isZero(term) ? 0 : 1)).join('')}`;
  const known = layouts.get(equations) ?? new Map<string, Layout>();
  layouts.set(equations, known);
  if (!known.has(key))
    known.set(
      key,
      layOut(
        equations,
        equations.terms.filter((term) => !isZero(term)),
        free,
      ),
    );
  return known.get(key)!;
}

function layOut(equations: Equations, terms: readonly Term[], free: readonly number[]): Layout {
  const { measured, hiddenCount, transientDegrees } = equations;
  const width = measured.length + hiddenCount;
  const cellsOf = ({ matrix }: Term): number[] => matrix.rows.map((row, i) => row * width + matrix.columns[i]);
  const cells = Int32Array.from(new Set(terms.flatMap(cellsOf))).sort();
  const entryOf = new Map([...cells].map((cell, entry) => [cell, entry]));
  const columnsByRow = transientDegrees.map((): number[] => []);
  for (const cell of cells) columnsByRow[Math.floor(cell / width)].push(cell % width);
  const rowStarts = new Int32Array(transientDegrees.length + 1);
  columnsByRow.forEach((own, row) => (rowStarts[row + 1] = rowStarts[row] + own.length));
  const band = hiddenCount === 0 ? bandOf(columnsByRow, width) : undefined;
  return {
    rowStarts,
    columns: cells.map((cell) => cell % width),
    terms: terms.map((term) => ({
      term,
      places: Int32Array.from(cellsOf(term), (cell) => 3 * entryOf.get(cell)! + term.power),
    })),
    directions: directionsOf(equations, cells, free),
    band,
    elimination: band ? undefined : eliminationOf(columnsByRow, measured.length, hiddenCount),
  };
}

/** Undefined if some rows have fewer columns between them than they are. */
function bandOf(columnsByRow: readonly number[][], channels: number): Int32Array[] | undefined {
  const lastRows = new Int32Array(channels);
  columnsByRow.forEach((own, row) => own.forEach((column) => (lastRows[column] = row)));
  const places = new Int32Array(channels).fill(-1);
  const [begun, reach] = [new Int32Array(columnsByRow.length), new Int32Array(columnsByRow.length)];
  let [count, end] = [0, 0];
  columnsByRow.forEach((own, row) => {
    for (const column of own.filter((other) => places[other] < 0)) {
      places[column] = count++;
      end = Math.max(end, lastRows[column] + 1);
    }
    [begun[row], reach[row]] = [count, end];
  });
  return begun.every((own, row) => own > row)
    ? [places.map((place) => (place < 0 ? count++ : place)), begun, reach]
    : undefined;
}

function eliminationOf(columnsByRow: readonly number[][], channels: number, hiddenCount: number): Int32Array[] {
  const firsts = columnsByRow.map(
    (own) => (own.find((column) => column >= channels) ?? channels + hiddenCount) - channels,
  );
  const begun = Int32Array.from(
    { length: hiddenCount },
    (_, column) => firsts.filter((first) => first <= column).length,
  );
  return [Int32Array.from(firsts.keys()).sort((a, b) => firsts[a] - firsts[b] || a - b), begun];
}
