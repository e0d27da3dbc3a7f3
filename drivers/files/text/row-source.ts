import type { Table } from '../table/table.js';
import { BLOCK_SAMPLES, type Progress } from '../track.js';
import type { Row } from './row.js';
import type { Lines } from './lines.js';

/** Rows of text cells: a delimited file or a sheet. */
export interface RowSource {
  file: string;
  rowWord: Table['rowWord'];
  head: readonly Row[];
  isSpaced?: boolean;
  /** The names of the columns, where the format has them elsewhere than in a header. */
  labels?: string[];
  rows(onProgress?: Progress): AsyncIterable<Row[] | Unsplit> | Iterable<Row[]>;
}

/** Whole rows with a delimiter of one character. They need not be split if they are read in another way. */
export interface Unsplit extends Lines {
  delimiter: string;
  split(): Row[];
}

export function memorySource(file: string, rowWord: Table['rowWord'], rows: readonly Row[]): RowSource {
  return {
    file,
    rowWord,
    head: rows.slice(0, BLOCK_SAMPLES),
    *rows(onProgress) {
      for (let from = 0; from < rows.length; from += BLOCK_SAMPLES) {
        yield rows.slice(from, from + BLOCK_SAMPLES);
        onProgress?.(Math.min(1, (from + BLOCK_SAMPLES) / rows.length));
      }
    },
  };
}

export async function* splitRows(source: RowSource, onProgress?: Progress): AsyncIterable<Row[]> {
  for await (const batch of source.rows(onProgress)) yield Array.isArray(batch) ? batch : batch.split();
}
