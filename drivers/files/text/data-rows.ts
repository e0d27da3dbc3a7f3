import { InputError } from '../../../src/input/errors.js';
import type { Chunk } from '../table/table.js';
import { quoted, type Progress, type Reading } from '../track.js';
import { cellKind, isValue } from './cells.js';
import { isBlank, isComment, type Layout } from './layout.js';
import type { Row } from './row.js';
import { STARTS_LIKE_SAMPLE } from './plain-lines.js';
import type { RowSource, Unsplit } from './row-source.js';

/** The rows that hold samples. Any other row is noted, or is an error if samples could be lost with it. */
export async function* dataRows(
  source: RowSource,
  layout: Layout,
  width: number,
  reading: Reading,
  readPlain: (lines: Unsplit) => Chunk | undefined,
  onProgress?: Progress,
): AsyncIterable<Row[] | Chunk> {
  const { file, rowWord } = source;
  const { dense, body, header, units } = layout;
  const [key, needed] = [dense[0], dense[dense.length - 1] + 1];
  const headings = [header, units].map((row) => row?.cells.join());
  const skipped = new Map<string, { count: number; first: number }>();
  const skip = (what: string, count: number, first: number): void => {
    const before = skipped.get(what);
    skipped.set(what, { count: count + (before?.count ?? 0), first: before?.first ?? first });
  };
  const startsLikeSample = ({ cells }: Row): boolean => STARTS_LIKE_SAMPLE.test(cells[key] ?? '');
  let blanks = 0;
  /** A row that is a footer or a cut-off end if no sample follows it, and an error if one does. */
  let doubtful: Row | undefined;
  for await (const batch of source.rows(onProgress)) {
    const isCalm = !doubtful && blanks === 0 && width >= needed;
    const plain = !Array.isArray(batch) && isCalm && batch.firstLine >= body[0].number ? readPlain(batch) : undefined;
    yield (
      plain ??
      (Array.isArray(batch) ? batch : batch.split()).filter((row) => {
        const { cells, number } = row;
        if (number < body[0].number) return false;
        const isUsual = cells.length >= needed && startsLikeSample(row);
        if (!isUsual) {
          if (isBlank(cells)) blanks++;
          else if (isComment(cells) || headings.includes(cells.join())) skip('comment or header', 1, number);
          // Only one row can have been cut off, so a second that starts like a sample is no footer.
          else if (doubtful && startsLikeSample(doubtful) && startsLikeSample(row)) return accept(row);
          else if (cells.length < needed || isFooter(cells, dense)) doubtful ??= row;
          else return accept(row);
          return false;
        }
        return accept(row);
      })
    );
  }
  for (const [what, { count, first }] of skipped) {
    reading.note(
      file,
      `${count} ${what} ${rowWord}(s) amid the data are passed over, the first at ${rowWord} ${first}.`,
    );
  }
  if (doubtful) {
    reading.note(
      file,
      `the end, from ${rowWord} ${doubtful.number}, is text or is cut short and is not read: ${quoted(doubtful.cells.join(' '))}.`,
    );
  }

  function accept(row: Row): boolean {
    const odd = doubtful ?? (row.cells.length > width && !isBlank(row.cells.slice(width)) ? row : undefined);
    if (odd) {
      const cause =
        odd.cells.length < needed || odd === row
          ? `has ${odd.cells.length} cell(s) where the table has ${width}`
          : 'holds text where numbers should be';
      throw new InputError(
        `${file}: ${rowWord} ${odd.number} ${cause}: ${quoted(odd.cells.join(' '))}. Correct or delete it.`,
      );
    }
    if (blanks > 0) skip('empty', blanks, row.number - blanks);
    blanks = 0;
    return true;
  }
}

/** Words alone, or a summary such as "Mean, 0.1, 0.2". */
function isFooter(cells: readonly string[], dense: readonly number[]): boolean {
  if (/^\s*(total|sum|mean|average|min|max|std|rms)/i.test(cells[0])) return true;
  return (
    dense.length > 1 &&
    cellKind(cells[dense[0]]) === 'text' &&
    !dense.some((column) => isValue(cellKind(cells[column])))
  );
}
