import { InputError } from '../../../src/input/errors.js';
import { detectDelimiter, SPACES, splitLine } from '../text/delimiter.js';
import type { Row } from '../text/row.js';
import { streamLines, type Lines, type ProbedFile } from '../text/lines.js';
import { rowTracks } from '../text/row-table.js';
import { isMonitorLog, monitorLabels, monitorRow, payloadOf } from '../text/serial-monitor.js';
import type { Reading, Track } from '../track.js';

const MAX_LINES_IN_A_CELL = 20;

export function isText({ headLines }: ProbedFile): boolean {
  const start = headLines.slice(0, 200).join('').slice(0, 2000);
  return start.replace(/[\P{Cc}\t\f\u0080-\u009f]/gu, '').length <= start.length / 20;
}

export function readDelimited(file: ProbedFile, reading: Reading): Promise<Track[]> {
  const isLog = isMonitorLog(file.headLines);
  const delimiter = detectDelimiter(
    file.name,
    isLog ? file.headLines.map(payloadOf) : file.headLines,
    reading.options.decimal,
  );
  const asRows = (lines: Lines): Lines =>
    isLog ? { ...lines, lines: lines.lines.map((line) => monitorRow(line, delimiter)) } : lines;
  if (file.encoding === 'windows-1252' && !reading.options.encoding && /[À-ÿ]/.test(file.headLines.join(''))) {
    reading.note(
      file.name,
      'the text is not Unicode and is read as Windows-1252 (--encoding names another code page).',
    );
  }
  return rowTracks(
    {
      file: file.name,
      rowWord: 'line',
      isSpaced: delimiter === SPACES,
      head: new RowSplitter(file.name, delimiter).split(asRows({ lines: file.headLines, firstLine: 1 })),
      labels: isLog ? monitorLabels(file.headLines) : undefined,
      async *rows(onProgress) {
        const splitter = new RowSplitter(file.name, delimiter);
        for await (const written of streamLines(file, onProgress)) {
          const lines = asRows(written);
          const split = (): Row[] => splitter.split(lines);
          yield delimiter === SPACES || splitter.isInQuotes ? split() : { ...lines, delimiter, split };
        }
        splitter.end();
      },
    },
    reading,
  );
}

/** Turns lines into rows, joining those that a quoted cell spans. */
class RowSplitter {
  private open?: { text: string; number: number };

  constructor(
    private readonly file: string,
    private readonly delimiter: string,
  ) {}

  get isInQuotes(): boolean {
    return this.open !== undefined;
  }

  split({ lines, firstLine }: Lines): Row[] {
    const rows: Row[] = [];
    for (let i = 0; i < lines.length; i++) {
      const text = this.open ? `${this.open.text} ${lines[i]}` : lines[i];
      const number = this.open?.number ?? firstLine + i;
      const cells = splitLine(text, this.delimiter);
      this.open = cells ? undefined : { text, number };
      if (cells) rows.push({ cells, number });
      else if (firstLine + i - number > MAX_LINES_IN_A_CELL) this.end();
    }
    return rows;
  }

  end(): void {
    if (this.open)
      throw new InputError(
        `${this.file}: line ${this.open.number} opens a quote that is never closed. Close or delete it.`,
      );
  }
}
