import { basename } from 'node:path';
import { InputError } from '../../../src/input/errors.js';
import { parseDate } from '../text/dates.js';
import { checkCount, fixedNumbers, sectionsOf } from '../text/fortran.js';
import { allLines, type ProbedFile } from '../text/lines.js';
import { damaged, memoryTrack, nominalRate, type Track } from '../track.js';

const TITLE = /^\s*corrected accelerogram/i;
const ACCELERATION = /^\s*(\d+) points of accel data equally spaced at\s+([\d.]+)\s*sec(.*)/i;
const SECTION_END = /points of|^\/&/i;

export function isCsmip({ headLines }: ProbedFile): boolean {
  return TITLE.test(headLines[0]);
}

/** CSMIP Volume 2: the acceleration of each channel. The velocity and displacement are integrals of it. */
export async function readCsmip(file: ProbedFile): Promise<Track[]> {
  const lines = await allLines(file);
  const sections = sectionsOf(file.name, lines, TITLE);
  const numberInName = sections.length === 1 ? /^chan0*(\d+)\./i.exec(basename(file.name))?.[1] : undefined;
  return sections.map(([from, to]) => readChannel(file.name, lines.slice(from, to), from + 1, numberInName));
}

function readChannel(file: string, lines: string[], firstLine: number, numberInName?: string): Track {
  const at = lines.findIndex((line) => ACCELERATION.test(line));
  const end = lines.findIndex((line, i) => i > at && SECTION_END.test(line));
  if (at < 0) {
    throw new InputError(
      `${file}: line ${firstLine} opens a corrected accelerogram, but no line gives its "points of accel data" as CSMIP does. ` +
        'If the file is whole, it is in the layout of another network: export the samples as CSV.',
    );
  }
  if (end >= 0 && !lines.some((line) => line.startsWith('/&'))) {
    throw damaged(file, `the channel that begins at line ${firstLine} lacks its closing "/&" line`);
  }
  const [, count, step, rest] = ACCELERATION.exec(lines[at]) ?? [];
  const width = Number(/\(\d+[fe](\d+)\./i.exec(rest)?.[1] ?? 10);
  const numbers = lines
    .slice(at + 1, end < 0 ? undefined : end)
    .flatMap((line, i) => fixedNumbers(file, line, firstLine + at + 1 + i, width));
  const values = checkCount(file, Float64Array.from(numbers), Number(count), `line ${firstLine + at}`);

  const header = lines.slice(0, at).join('\n');
  // The recorder's own channel number differs from the station's where a station has several recorders.
  const name = /sta chn:?\s*(\d+)/i.exec(header)?.[1] ?? numberInName ?? /chan\s*(\d+)/i.exec(header)?.[1] ?? '1';
  const [, direction, location] = /^chan\s*\d+:\s*([^(\n]*?)\s*(?:\(.*\))?\s*location:(.*)$/im.exec(header) ?? [];
  const channel = {
    name,
    aliases: [`chan${name}`, `ch${name}`],
    unit: /(?:\bin|units:)\s+([a-z/\d]+)/i.exec(rest)?.[1].toLowerCase() ?? 'cm/s2',
    description: location && `${direction}, ${location.trim()}`,
  };
  const [, date, time] = /start time:\s*([\d/ ]+),\s*([\d:. ]+\d)/i.exec(header) ?? [];
  const startTime = date ? parseDate(`${date.replaceAll(' ', '')} ${time.replaceAll(' ', '0')}`, 'mdy') || 0 : 0;
  return memoryTrack(file, channel, nominalRate(Number(step)), [{ startTime, values }]);
}
