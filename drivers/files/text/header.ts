import { isUnit, splitLabel, timeName } from '../labels.js';
import { isValue } from './cells.js';
import type { Row, TalliedRow } from './row.js';

/** How far above the data, or above other rows that span the table, a header is looked for. */
const HEADER_REACH = 6;
/** With the words that Campbell's loggers and SAP2000 put over a time, a counter and text. */
const NO_UNIT = /^(\(.*\)|\[.*\]|-|units?|TS|RN|text|unitless)$/i;
const PROSE_WORD =
  /^(of|the|at|from|by|for|with|in|on|and|to|is|was|are|per|sampled|recorded|[^\p{L}\d#]+|.*[:!]|.*\.\.\.)$/iu;
const DETAIL = /^([^:=]{1,40}?) ?(?:=|: |:$)/;
const MOST_WORDS_IN_A_NAME = 5;

/**
 * The row of names. Where several rows stand together, it is the one that names the time, or else the one above the units.
 * @param spans Whether a row has a cell over most columns of the table.
 */
export function findHeader(
  above: readonly TalliedRow[],
  dense: readonly number[],
  spans: (row: TalliedRow) => boolean,
  isSpaced: boolean,
): TalliedRow | undefined {
  const reach = above.findLastIndex((row) => !spans(row)) + 1;
  const headings = above.filter((row, i) => {
    if (i < Math.min(reach, above.length - HEADER_REACH) || !spans(row) || row.texts === 0) return false;
    if (/[:=]\s*$|^```|^sep=/.test(row.cells[0]) || isRemark(row, isSpaced)) return false;
    if (row.values === 0) return true;
    // Channels may be numbered, but other numbers beside text mark a row of data with a bad cell.
    const isNumbered = dense.every((column) => !isValue(row.kinds[column]) || /^\s*\d+\s*$/.test(row.cells[column]));
    const isBelowHeader = i > 0 && spans(above[i - 1]) && above[i - 1].values === 0;
    return isNumbered && (namesTime(row) || (dense.length > 2 && !isBelowHeader));
  });
  const named = headings.filter((row) => !isUnitRow(row));
  const last = named.at(-1);
  if (!last) return headings[0];
  const rowAt = (number: number): TalliedRow | undefined => above.find((row) => row.number === number && spans(row));
  let top = last.number;
  while (rowAt(top - 1)) top--;
  const together = named.filter(({ number }) => number >= top);
  const isAboveUnits = ({ number }: Row): boolean => isUnitRow(rowAt(number + 1) ?? { cells: [] });
  const aboveUnits = together.find(isAboveUnits);
  if (aboveUnits?.cells.some((cell) => timeName(cell))) return aboveUnits;
  return together.findLast(namesTime) ?? aboveUnits ?? last;
}

export function isUnitRow({ cells }: Pick<Row, 'cells'>): boolean {
  const filled = cells.map((cell) => cell.trim()).filter(Boolean);
  const units = filled.filter((cell) => isUnit(cell) || NO_UNIT.test(cell));
  return (
    units.length > 0 &&
    (units.length >= filled.length / 2 || filled[0] === 'TS') &&
    !cells.some((cell) => timeName(cell)?.isSure && !isUnit(cell))
  );
}

function namesTime({ cells }: Row): boolean {
  return cells.some((cell) => timeName(splitLabel(cell).name) && !/\d/.test(splitLabel(cell).name));
}

/** A sentence or a list of settings that happens to have as many cells as the table. */
function isRemark(row: TalliedRow, isSpaced: boolean): boolean {
  const filled = row.cells.map((cell) => cell.trim()).filter(Boolean);
  if (isUnitRow(row)) return false;
  if (isSpaced) return filled.some((cell) => PROSE_WORD.test(cell) || cell.includes('='));
  const keys = filled.flatMap((cell) => DETAIL.exec(cell)?.[1] ?? []);
  if (filled.length === 1)
    return keys.length > 0 || splitLabel(filled[0]).name.split(' ').length > MOST_WORDS_IN_A_NAME;
  if (row.isComment && (keys.length >= filled.length / 2 || DETAIL.test(filled[0]))) return true;
  return keys.length > 1 && keys.length >= filled.length - 1 && new Set(keys).size === 1;
}
