import type { CellKind } from './cells.js';

export interface Row {
  cells: string[];
  /** The line of a text file or the row of a sheet, from 1. */
  number: number;
}

export interface KindedRow extends Row {
  kinds: CellKind[];
  isComment: boolean;
}

/** A row, and what it has in the dense columns. */
export interface TalliedRow extends KindedRow {
  values: number;
  texts: number;
  /** It has cells as far as the last of them. */
  reaches: boolean;
}
