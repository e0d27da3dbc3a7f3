import { posix } from 'node:path';
import { SaxesParser } from 'saxes';
import { InputError, messageOf } from '../../../src/input/errors.js';
import { checkColumnCount } from '../table/tracks.js';
import type { Row } from '../text/row.js';
import { memorySource } from '../text/row-source.js';
import { rowTracks } from '../text/row-table.js';
import { damaged, NotARecordError, type Reading, type Track } from '../track.js';

const WORKBOOK = 'xl/workbook.xml';
/** A sheet with this many times fewer rows than the longest holds settings or a summary. */
const SHORT_RATIO = 20;
/** The built-in number formats that show a date or a time. ECMA-376, part 1, 18.8.30. */
const DATE_FORMATS = [14, 15, 16, 17, 18, 19, 20, 21, 22, 45, 46, 47];
const DAYS_BEFORE_1970 = { from1900: 25569, from1904: 24107 };

type Attributes = Record<string, string | undefined>;

interface XmlHandlers {
  open?(tag: string, attributes: Attributes): void;
  close?(tag: string, text: string): void;
}

export function isWorkbook(entries: ReadonlyMap<string, Buffer>): boolean {
  return entries.has(WORKBOOK);
}

/** Each sheet of numbers is read like a file of its own. */
export async function readWorkbook(
  file: string,
  entries: ReadonlyMap<string, Buffer>,
  reading: Reading,
): Promise<Track[]> {
  const sheets = new Workbook(file, entries).sheets();
  const longest = Math.max(...sheets.map(({ rows }) => rows.length));
  const tracks: Track[] = [];
  let refusal = new NotARecordError(`${file}: the workbook is empty. Put the samples on a sheet.`);
  for (const { name, rows } of sheets.filter((sheet) => sheet.rows.length > 0)) {
    const source = memorySource(sheets.length > 1 ? `${file}/${name}` : file, 'row', rows);
    try {
      if (rows.length > longest / SHORT_RATIO) tracks.push(...(await rowTracks(source, reading)));
      else reading.note(source.file, `the sheet has only ${rows.length} row(s) and is not read.`);
    } catch (error) {
      if (!(error instanceof NotARecordError)) throw error;
      reading.note(source.file, 'the sheet holds no table of numbers and is not read.');
      refusal = error;
    }
  }
  if (tracks.length === 0) throw refusal;
  return tracks;
}

class Workbook {
  private readonly strings: string[] = [];
  private readonly isDateStyle: boolean[] = [];
  private daysBefore1970 = DAYS_BEFORE_1970.from1900;

  constructor(
    private readonly file: string,
    private readonly entries: ReadonlyMap<string, Buffer>,
  ) {}

  sheets(): { name: string; rows: Row[] }[] {
    this.readStrings();
    this.readStyles();
    const paths = new Map<string | undefined, string>();
    this.parse('xl/_rels/workbook.xml.rels', {
      open: (_, { Id, Target = '' }) => paths.set(Id, posix.resolve('/xl', Target).slice(1)),
    });
    const sheets: { name: string; path: string }[] = [];
    this.parse(WORKBOOK, {
      open: (tag, attributes) => {
        if (tag === 'workbookPr' && /1|true/.test(attributes.date1904 ?? ''))
          this.daysBefore1970 = DAYS_BEFORE_1970.from1904;
        const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
        if (tag === 'sheet') sheets.push({ name: attributes.name ?? '', path: paths.get(id) ?? '' });
      },
    });
    return sheets.map(({ name, path }) => {
      if (!this.entries.has(path)) throw damaged(this.file, `the sheet "${name}" is missing`);
      return { name, rows: this.readRows(path) };
    });
  }

  private readStrings(): void {
    let text = '';
    let isPhonetic = false;
    this.parse('xl/sharedStrings.xml', {
      open: (tag) => (isPhonetic ||= tag === 'rPh'),
      close: (tag, content) => {
        if (tag === 't' && !isPhonetic) text += content;
        if (tag !== 'si') return;
        this.strings.push(text);
        [text, isPhonetic] = ['', false];
      },
    });
  }

  private readStyles(): void {
    const dateFormats = new Set(DATE_FORMATS);
    let inCellStyles = false;
    this.parse('xl/styles.xml', {
      open: (tag, { numFmtId, formatCode = '' }) => {
        if (tag === 'numFmt' && /[ydhs]/i.test(formatCode.replace(/"[^"]*"|\[[^\]]*\]|\\./g, '')))
          dateFormats.add(Number(numFmtId));
        if (tag === 'xf' && inCellStyles) this.isDateStyle.push(dateFormats.has(Number(numFmtId)));
        inCellStyles ||= tag === 'cellXfs';
      },
    });
  }

  private readRows(path: string): Row[] {
    const rows: Row[] = [];
    let row: Row = { cells: [], number: 0 };
    let cell: Attributes = {};
    let column = 0;
    let width = 0;
    this.parse(path, {
      open: (tag, attributes) => {
        if (tag === 'row') [row, column] = [{ cells: [], number: Number(attributes.r) || row.number + 1 }, -1];
        if (tag === 'c') [cell, column] = [attributes, columnOf(attributes.r) ?? column + 1];
      },
      close: (tag, text) => {
        if (tag === 'row' && row.cells.length > 0) rows.push(row);
        if ((tag !== 'v' && tag !== 't') || text === '') return;
        width = Math.max(width, column + 1);
        checkColumnCount(this.file, width);
        if (width * rows.length > 50e6)
          throw new InputError(`${this.file}: a sheet may have at most 50 million cells. Save it as CSV.`);
        row.cells[column] = (row.cells[column] ?? '') + this.cellText(cell, text);
      },
    });
    return rows.map(({ cells, number }) => ({
      cells: Array.from({ length: width }, (_, i) => cells[i] ?? ''),
      number,
    }));
  }

  private cellText({ t: type = 'n', s: style }: Attributes, text: string): string {
    if (type === 's') return this.strings[Number(text)] ?? '';
    if (type === 'b') return text === '1' ? 'TRUE' : 'FALSE';
    const days = Number(text);
    if (type !== 'n' || !(Math.abs(days) < 1e6)) return text;
    if (!this.isDateStyle[Number(style)]) return text;
    const microseconds = Math.round((days < 366 ? days : days - this.daysBefore1970) * 86400e6);
    const whole = Math.floor(microseconds / 1e6);
    return `${new Date(whole * 1000).toISOString().slice(0, 19)}.${String(microseconds - whole * 1e6).padStart(6, '0')}`;
  }

  private parse(path: string, handlers: XmlHandlers): void {
    const bytes = this.entries.get(path);
    if (!bytes) return;
    const parser = new SaxesParser();
    const local = (name: string): string => name.slice(name.indexOf(':') + 1);
    let text = '';
    parser.on('opentag', ({ name, attributes }) => {
      text = '';
      handlers.open?.(local(name), attributes);
    });
    parser.on('text', (content) => (text += content));
    parser.on('closetag', ({ name }) => handlers.close?.(local(name), text));
    try {
      parser.write(bytes.toString()).close();
    } catch (error) {
      throw error instanceof InputError ? error : damaged(this.file, `${path} is not valid XML (${messageOf(error)})`);
    }
  }
}

/** `C7` is column 2. */
function columnOf(reference = ''): number | undefined {
  const letters = /^[A-Z]+/.exec(reference)?.[0];
  return letters ? [...letters].reduce((total, letter) => total * 26 + letter.charCodeAt(0) - 64, 0) - 1 : undefined;
}
