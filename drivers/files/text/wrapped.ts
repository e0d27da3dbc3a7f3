import { InputError } from '../../../src/input/errors.js';
import { timeName } from '../labels.js';
import { numberedColumns, type Chunk, type Table } from '../table/table.js';
import { isRamp, keepsRising } from '../table/time-column.js';
import { BLOCK_SAMPLES, quoted, type Progress, type Reading } from '../track.js';
import { cellKind, numberFault, type NumberReader } from './cells.js';
import { isBlank, isComment, preambleText, type Layout } from './layout.js';
import { statedCounts } from './preamble.js';
import { splitRows, type RowSource } from './row-source.js';
import { wrapEvidence } from './wrap-evidence.js';

const FLAGS = 'Give --layout wrapped for one series, or --layout columns for a channel in each column.';

/** A table this short can be judged by eye. */
const FEW_LINES = 50;

/** How the numbers of a line belong to the series. */
interface Wrapping {
  /** The cells before them, which time or count the lines. */
  lead: number;
  /** 2 if each value follows its own time. */
  stride: number;
}

/** The table as one series that runs on from line to line, if it is that. Throws if it may or may not be. */
export async function unwrapped(
  source: RowSource,
  layout: Layout,
  table: Table,
  readNumber: NumberReader,
  reading: Reading,
): Promise<Table | undefined> {
  const given = reading.options.layout;
  if (given !== undefined && given !== 'wrapped') return undefined;
  const { file } = source;
  const numeric = [...table.columns.keys()].filter((i) => !table.columns[i].labels && !table.columns[i].isEmpty);
  // The last line may be short.
  const heads = numeric.map((i) => table.head[i].subarray(0, Math.max(1, table.head[i].length - 1)));
  const wrapping = wrappingOf(
    heads,
    numeric.length > 0 && Boolean(table.columns[0].isDate || timeName(table.columns[0].name)),
  );
  const series = (): Table => seriesTable(source, layout, wrapping, readNumber, reading);
  const counts = statedCounts(preambleText(layout));
  if (given) {
    const { length } = await measure(series());
    if (counts.length > 0 && !counts.includes(length))
      reading.note(file, `the text above the table gives ${counts[0]} samples, but ${length} are read.`);
    return series();
  }
  const width = heads.length - wrapping.lead;
  const isNamed = layout.header !== undefined && (!source.isSpaced || wrapping.lead > 0);
  if (width < 2 || numeric.length < table.columns.length) return undefined;
  const evidence = wrapping.stride > 1 ? 'wrapped' : wrapEvidence(heads.slice(wrapping.lead));
  if (isNamed ? evidence !== 'wrapped' : evidence === 'columns' && counts.length === 0) return undefined;

  const { length, lines, isLastShort } = await measure(series()).catch((error: unknown) => {
    // A table's own reader has the better words for what is wrong with a table.
    if (error instanceof InputError && !['wrapped', 'likely'].includes(evidence))
      return { length: NaN, lines: NaN, isLastShort: false };
    throw error;
  });
  const isCounted = counts.includes(length) && !counts.includes(lines);
  const isSure = evidence === 'wrapped' && (isCounted || (counts.length === 0 && !layout.header));
  if (!isNamed && (isSure || (isCounted && evidence !== 'columns' && (evidence !== 'open' || isLastShort)))) {
    reading.note(
      file,
      `the ${width} columns are read as one series that runs on from line to line (--layout columns keeps them apart).`,
    );
    return series();
  }
  if (counts.includes(lines) && evidence !== 'wrapped') return undefined;
  const cause = isCounted
    ? `the text above gives ${length} samples, which is all the numbers together`
    : evidence === 'open'
      ? isLastShort && 'the last line is short'
      : evidence !== 'columns' && 'the values follow each other along the lines';
  if (!cause) {
    if (evidence === 'open' && !layout.header && wrapping.lead === 0 && lines > FEW_LINES)
      reading.note(
        file,
        `the ${width} columns look alike, and are read as channels (--layout wrapped reads them as one series).`,
      );
    return undefined;
  }
  const mismatch =
    counts.length > 0 && !isCounted
      ? ` The text above gives ${counts[0]} samples, but there are ${length} numbers.`
      : '';
  throw new InputError(
    `${file}: this may be one series wrapped over ${width} columns, since ${cause}.${mismatch} ${FLAGS}`,
  );
}

function wrappingOf(heads: readonly Float64Array[], startsWithTime: boolean): Wrapping {
  const rises = heads.map((values) => isRamp(values) || keepsRising(values));
  const times = heads.filter((_, i) => i % 2 === 0);
  const follows = (values: Float64Array, i: number): boolean =>
    values.every(
      (time, line) => time > (i > 0 ? times[i - 1][line] : (times[times.length - 1][line - 1] ?? -Infinity)),
    );
  const isPaired =
    heads.length >= 4 && heads.length % 2 === 0 && !rises[1] && times[0].length > 2 && times.every(follows);
  if (isPaired && !startsWithTime) return { lead: 0, stride: 2 };
  return { lead: heads.length > 1 && (startsWithTime || (rises[0] && !rises[1])) ? 1 : 0, stride: 1 };
}

async function measure(series: Table): Promise<{ length: number; lines: number; isLastShort: boolean }> {
  let [length, lines, line, inFirst, inLast] = [0, 0, NaN, 0, 0];
  for await (const { rows } of series.chunks([])) {
    for (let i = 0; i < rows.length; i++) {
      if (rows[i] !== line) [line, lines, inLast] = [rows[i], lines + 1, 0];
      inLast++;
      if (lines === 1) inFirst++;
    }
    length += rows.length;
  }
  return { length, lines, isLastShort: inLast < inFirst };
}

function seriesTable(
  source: RowSource,
  { body }: Layout,
  { lead, stride }: Wrapping,
  readNumber: NumberReader,
  reading: Reading,
): Table {
  const { file, rowWord } = source;
  const filled = (cells: string[]): string[] =>
    cells.slice(lead, cells.findLastIndex((cell) => cell.trim() !== '') + 1);
  const width = filled(body[0].cells).length;
  async function* chunks(wanted: readonly number[], onProgress?: Progress): AsyncIterable<Chunk> {
    /** A short line or a footer, after which no sample may follow. */
    let end: number | undefined;
    for await (const batch of splitRows(source, onProgress)) {
      const [values, rows]: number[][] = [[], []];
      for (const { cells, number } of batch) {
        if (number < body[0].number || isBlank(cells) || isComment(cells)) continue;
        const own = filled(cells);
        const isText =
          cellKind(own[0] ?? '') === 'text' &&
          own.filter((cell) => cellKind(cell) === 'number').length < own.length / 2;
        if (!isText && (end !== undefined || own.length > width)) {
          throw new InputError(
            `${file}: ${rowWord} ${end ?? number} breaks a series of ${width} numbers to a ${rowWord}. ` +
              'Delete any numbers that belong to a header, and give each series a file of its own.',
          );
        }
        if (isText || own.length < width) end ??= number;
        if (isText && end === number && wanted.length > 0)
          reading.note(file, `the end, from ${rowWord} ${number}, is text and is not read.`);
        for (const cell of isText ? [] : own.slice(0, own.length - (own.length % stride))) {
          const value = readNumber(cell);
          if (value === undefined)
            throw new InputError(`${file}: ${rowWord} ${number}: ${quoted(cell.trim())} ${numberFault(cell)}.`);
          if (values.push(value) % stride === 0) rows.push(number);
        }
      }
      yield { data: wanted.map((column) => Float64Array.from(rows, (_, i) => values[i * stride + column])), rows };
    }
  }
  const columns = numberedColumns(stride);
  const head = columns.map((_, column) =>
    Float64Array.from(
      body.flatMap(({ cells }) => filled(cells).filter((__, i) => i % stride === column)).slice(0, BLOCK_SAMPLES),
      (cell) => readNumber(cell) ?? NaN,
    ),
  );
  return { file, rowWord, columns, head, chunks };
}
