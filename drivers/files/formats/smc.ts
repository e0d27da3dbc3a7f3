import { fullYear } from '../text/dates.js';
import { checkCount, fixedNumbers } from '../text/fortran.js';
import { allLines, type ProbedFile } from '../text/lines.js';
import { damaged, memoryTrack, NotARecordError, type Track } from '../track.js';

const [TEXT_LINES, INTEGER_LINES, REAL_LINES] = [11, 6, 10];
const HEADER_LINES = TEXT_LINES + INTEGER_LINES + REAL_LINES;
const UNDEFINED_REAL = 1e38;

/** By the digit that opens the file. */
const contents: Record<string, { suffix: string; unit: string } | undefined> = {
  1: { suffix: '.uncorrected', unit: 'cm/s2' },
  2: { suffix: '', unit: 'cm/s2' },
  3: { suffix: '.velocity', unit: 'cm/s' },
  4: { suffix: '.displacement', unit: 'cm' },
};

export function isSmc({ headLines }: ProbedFile): boolean {
  return /^\d (UNKNOWN|(UN)?CORRECTED ACCEL|VELOCITY|DISPLACEMENT|RESPONSE SPEC|FOURIER AMP)/.test(headLines[0]);
}

/** The USGS strong-motion format, one channel to a file. */
export async function readSmc(file: ProbedFile): Promise<Track[]> {
  const lines = await allLines(file);
  const content = contents[lines[0][0]];
  if (!content) {
    throw new NotARecordError(
      `${file.name}: this SMC file is "${lines[0].trim()}", not a time history. Name the corrected accelerogram.`,
    );
  }
  if (lines.length <= HEADER_LINES) throw damaged(file.name, `the header has fewer than ${HEADER_LINES} lines`);
  const numbers = (from: number, to: number, width: number): number[] =>
    lines.slice(from, to).flatMap((line, i) => fixedNumbers(file.name, line, from + i + 1, width));
  const integers = numbers(TEXT_LINES, TEXT_LINES + INTEGER_LINES, 10);
  const rateHz = numbers(TEXT_LINES + INTEGER_LINES, HEADER_LINES, 15)[1];
  if (rateHz > UNDEFINED_REAL) {
    throw new NotARecordError(
      `${file.name}: this SMC file is a trace digitised at uneven times. Name the corrected accelerogram.`,
    );
  }
  const dataStart = HEADER_LINES + Math.max(0, integers[15]);
  const values = checkCount(file.name, Float64Array.from(numbers(dataStart, lines.length, 10)), integers[16]);

  const comments = lines.slice(HEADER_LINES, dataStart).join('\n');
  const component = /component\s*=\s*(\S+)/i.exec(lines[5])?.[1];
  const channel = {
    name: (/<SCNL>\s*([^\s<]+)/.exec(comments)?.[1] ?? component ?? 'acceleration') + content.suffix,
    unit: content.unit,
    description: [component && `component ${component}`, /<loclbl=?>([^<]*)/.exec(comments)?.[1]]
      .filter(Boolean)
      .join(', '),
  };
  return [memoryTrack(file.name, channel, rateHz, [{ startTime: startTime(integers.slice(1, 7), lines[3]), values }])];
}

/** The format asks for the day of the year, but some converters write the month and day, as the event's line has them. */
function startTime([year, ...fields]: number[], eventLine: string): number {
  if (year < 0 || fields.slice(0, 3).some((field) => field < 0)) return 0;
  const [, month, day, clock] = eventLine.trim().split(/\s+/).map(Number);
  const isCalendar = fields[0] === month && fields[1] === day && fields[2] === Math.floor(clock / 100);
  const [a, b, c, d, e] = fields.map((field) => Math.max(0, field));
  return (
    (isCalendar ? Date.UTC(fullYear(year), a - 1, b, c, d, e) : Date.UTC(fullYear(year), 0, a, b, c, d, e)) / 1000 || 0
  );
}
