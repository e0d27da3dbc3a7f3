import { InputError } from '../../../src/input/errors.js';
import { checkColumnCount } from '../table/tracks.js';
import type { Reading } from '../track.js';
import { cellKind, decimalMarkOf, isValue, numberReader, type CellKind } from './cells.js';
import { isBlank, isComment } from './layout.js';
import type { Row } from './row.js';
import { memorySource, splitRows, type RowSource } from './row-source.js';

/** Fewer values than this in a row are no record, and need no doubt. */
const LEAST_SAMPLES = 32;
const MOST_CELLS = 4e6;

/** The source with rows and columns exchanged, if it has a channel in each row: if it is far wider than it is long. */
export async function withChannelsInColumns(source: RowSource, reading: Reading): Promise<RowSource> {
  const { layout } = reading.options;
  const isGiven = layout === 'rows';
  const width = source.head.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  if (!isGiven && (layout !== undefined || width < LEAST_SAMPLES || source.head.length > width)) return source;
  const isWide = ({ cells }: Row): boolean =>
    cells.length > Math.min(LEAST_SAMPLES, width) / 2 && !isComment(cells) && !isBlank(cells);
  // A row of names across the table shows that the channels are its columns.
  if (!isGiven && source.head.some((row) => row.cells.length >= width - 1 && holdsNames(row))) return source;

  const titles: Row[] = [];
  const series: Row[] = [];
  for await (const rows of splitRows(source)) {
    for (const row of rows) {
      if (isWide(row) && holdsSamples(row)) series.push(row);
      else if (series.length === 0 && titles.length < source.head.length) titles.push(row);
      else if (!isBlank(row.cells) && !isComment(row.cells) && holdsSamples(row)) series.push(row);
    }
    if (!isGiven && 2 * series.length > width) return source;
    checkColumnCount(source.file, series.length);
    if (series.length * width > MOST_CELLS) {
      throw new InputError(
        `${source.file}: a table with a channel in each row may hold at most ${MOST_CELLS / 1e6} million values. ` +
          'Give each channel a column, or say that it has one with --layout columns.',
      );
    }
  }
  if (series.length === 0) return source;
  if (!isGiven) {
    refuseIfContinuous(source.file, series);
    reading.note(
      source.file,
      `the table has ${series.length} row(s) of ${width} cells, so each row is taken as a channel (--layout says otherwise).`,
    );
  }
  const length = series.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const turned = Array.from({ length }, (_, i) => ({
    cells: series.map(({ cells }) => cells[i] ?? ''),
    number: i + 1,
  }));
  // As comments, the titles still give their rate and unit, but cannot be taken for names or samples.
  const comments = titles
    .filter(({ cells }) => !isBlank(cells))
    .map(({ cells }) => ({ cells: [`# ${cells.join(' ')}`], number: -1 }));
  return memorySource(source.file, 'position', [...comments, ...turned]);
}

function startKinds({ cells }: Row): CellKind[] {
  return cells.slice(0, LEAST_SAMPLES).map(cellKind);
}

function holdsNames(row: Row): boolean {
  return startKinds(row).filter((kind) => kind === 'text').length > 0.8 * Math.min(LEAST_SAMPLES, row.cells.length);
}

function holdsSamples(row: Row): boolean {
  const kinds = startKinds(row);
  return kinds.filter(isValue).length > kinds.length / 4;
}

/** Long lines of one series look like channels, but each starts where the one before it ends. */
function refuseIfContinuous(file: string, series: readonly Row[]): void {
  const read = numberReader(
    decimalMarkOf(series[0].cells.slice(0, 100).filter((cell) => cellKind(cell) === 'number')),
    false,
  );
  const ends = series.map(({ cells }) => {
    const filled = cells.filter((cell) => cell.trim() !== '');
    return [0, 1, -2, -1].map((at) => read(filled.at(at) ?? '') ?? NaN);
  });
  const total = (step: (before: number[], after: number[]) => number): number =>
    ends.slice(1).reduce((sum, after, i) => sum + Math.abs(step(ends[i], after)), 0);
  const across = total((before, after) => after[0] - before[3]);
  const beside = total((before, after) => (Math.abs(before[3] - before[2]) + Math.abs(after[1] - after[0])) / 2);
  const isLastShort =
    series.length > 2 &&
    series[series.length - 1].cells.length < series[0].cells.length - 1 &&
    series[1].cells.length === series[0].cells.length;
  const isContinuous =
    series.length > 3 && across < 1.5 * beside && total((before, after) => after[0] - before[0]) > 2 * beside;
  if (!isContinuous && !isLastShort) return;
  throw new InputError(
    `${file}: the ${series.length} long rows may be a channel each, or one series that runs on from row to row. ` +
      'Give --layout rows or --layout wrapped.',
  );
}
