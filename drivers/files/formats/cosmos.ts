import { checkCount, numbersOf, sectionsOf, withoutPadding } from '../text/fortran.js';
import { allLines, type ProbedFile } from '../text/lines.js';
import { damaged, memoryTrack, nominalRate, NotARecordError, type Reading, type Track } from '../track.js';

// Positions, counted from 0, and codes are those of the COSMOS Strong Motion Data Format, version 1.20.
const TITLE = /\(format v0?1\.\d+ with\s+(\d+)/i;
const INTEGER = { stage: 0, quantity: 1, unit: 2, year: 39, dayOfYear: 40, month: 41, day: 42, hour: 43, minute: 44 };
const REAL = { microvoltsPerCount: 21, second: 29, rawStep: 33, voltsPerG: 41, gain: 46, stepMs: 61 };
const [CORRECTED, SPECTRA, TIME_AND_G] = [2, 3, 3];
const units: Record<number, string | undefined> = {
  2: 'g',
  4: 'cm/s2',
  5: 'cm/s',
  6: 'cm',
  7: 'in/s2',
  8: 'in/s',
  9: 'in',
  10: 'gal',
  11: 'mg',
  12: 'ug',
  50: 'counts',
  51: 'V',
};
const suffixes: Record<number, string | undefined> = { 2: '.velocity', 3: '.displacement' };

type Header = (position: number) => number | undefined;

export function isCosmos({ headLines }: ProbedFile): boolean {
  return TITLE.test(headLines[0]);
}

/** COSMOS Volumes 0 to 2, with any number of channels in a file. */
export async function readCosmos(file: ProbedFile, reading: Reading): Promise<Track[]> {
  const lines = await allLines(file);
  return sectionsOf(file.name, lines, TITLE).map(([from, to]) =>
    readChannel(new Section(file.name, lines, from, to), reading),
  );
}

/** The blocks of one channel. Each opens with a line that gives its length. */
class Section {
  readonly text: string;
  private at: number;

  constructor(
    readonly file: string,
    private readonly lines: string[],
    from: number,
    private readonly to: number,
  ) {
    this.at = from + Number(TITLE.exec(lines[from])?.[1]);
    this.text = lines.slice(from, this.at).join('\n');
  }

  comments(): string {
    const { count } = this.opening(/comment/i, 'comments');
    return this.lines.slice(this.at, (this.at += count)).join('\n');
  }

  numbers(kind: RegExp, what: string): { values: Float64Array; line: string } {
    const { count, line } = this.opening(kind, what);
    const [, perLine, width] = /format\s*=\s*\(\s*(\d*)\s*(?:[ifegd]|es)(\d+)/i.exec(line) ?? [];
    if (!width) throw damaged(this.file, `line ${this.at} does not give the format of the ${what}`);
    const from = this.at;
    this.at = Math.min(this.to, from + Math.ceil(count / (Number(perLine) || 1)));
    const closing = this.lines.slice(from, this.at).findIndex((own) => /end.of.data/i.test(own));
    if (closing >= 0) this.at = from + closing;
    const numbers = numbersOf(this.file, this.lines, from, this.at, Number(width));
    return { values: checkCount(this.file, withoutPadding(numbers, count), count, `line ${from}`), line };
  }

  private opening(kind: RegExp, what: string): { count: number; line: string } {
    const line = this.at < this.to ? this.lines[this.at] : '';
    this.at++;
    if (kind.test(line) && /^\s*\d/.test(line)) return { count: parseInt(line), line };
    throw damaged(this.file, `line ${this.at} should open the ${what} of a COSMOS channel`);
  }
}

function readChannel(section: Section, reading: Reading): Track {
  const { file, text } = section;
  const unknown = Number(/unspecified:\s*(-?\d+)/i.exec(text)?.[1] ?? -999);
  const header = (kind: RegExp, what: string): Header => {
    const { values } = section.numbers(kind, what);
    return (position) => (values[position] === unknown ? undefined : values[position]);
  };
  const integer = header(/integer/i, 'integer header');
  const real = header(/real/i, 'real header');
  if (integer(INTEGER.stage) === SPECTRA || /^\s*response spectr/i.test(text)) {
    throw new NotARecordError(`${file}: this is COSMOS Volume 3, which holds spectra. Name the Volume 2 file.`);
  }
  const stepSeconds = (real(REAL.stepMs) ?? 0) / 1000 || real(REAL.rawStep);
  if (!stepSeconds || integer(INTEGER.unit) === TIME_AND_G) {
    throw new NotARecordError(
      `${file}: this COSMOS file states no even time step, as for a trace digitised from film. Name the Volume 2 file.`,
    );
  }
  const code = /<SCNL>\s*([^\s<]+)/.exec(section.comments())?.[1];
  const data = section.numbers(/format/i, 'data');
  const [, unitText, unitCode] = /units\s*=\s*([^(,]*)(?:\(\s*(\d+)\s*\))?/i.exec(data.line) ?? [];
  let unit = units[Number(unitCode)] ?? (unitText?.trim() || units[integer(INTEGER.unit) ?? 0]);
  let { values } = data;
  const quantity = integer(INTEGER.quantity) ?? 1;
  const gPerCount =
    (1e-6 * (real(REAL.microvoltsPerCount) ?? NaN)) / (real(REAL.voltsPerG) ?? NaN) / (real(REAL.gain) || 1);
  if (unit !== 'counts') values = values.map((value) => (value === unknown ? NaN : value));
  else if (quantity === 1 && gPerCount > 0 && gPerCount < Infinity) {
    [unit, values] = ['g', values.map((count) => count * gPerCount)];
    reading.note(file, "the counts are converted with the header's step size, sensitivity and gain.");
  }

  const [, number = '1', place] = /^\s*Sta Cha\w*:?\s*(\d+):?(.*)/im.exec(text) ?? [];
  const isCorrected = integer(INTEGER.stage) === CORRECTED;
  const channel = {
    name: number + (suffixes[quantity] ?? (isCorrected ? '' : '.uncorrected')),
    aliases: quantity === 1 ? [`chan${number}`, `ch${number}`, ...(code ? [code] : [])] : [],
    unit,
    description: place
      ?.replace(/\(Rcrdr[^)]*\)/i, '')
      .replace(/\s+/g, ' ')
      .trim(),
  };
  return memoryTrack(file, channel, nominalRate(stepSeconds), [{ startTime: startTimeOf(integer, real), values }]);
}

function startTimeOf(integer: Header, real: Header): number {
  const { year, month, day, dayOfYear, hour, minute } = INTEGER;
  const [monthIndex, date] = integer(month) ? [(integer(month) ?? 1) - 1, integer(day)] : [0, integer(dayOfYear)];
  const start = Date.UTC(integer(year) ?? NaN, monthIndex, date, integer(hour), integer(minute)) / 1000;
  return start + (real(REAL.second) ?? 0) || 0;
}
