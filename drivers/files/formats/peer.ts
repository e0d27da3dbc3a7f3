import { checkCount, numbersOf, withoutPadding } from '../text/fortran.js';
import { allLines, type ProbedFile } from '../text/lines.js';
import { damaged, memoryTrack, nominalRate, type Track } from '../track.js';

const HEADER_REACH = 8;
const NEW_STYLE = /NPTS\s*=\s*(\d+)[\s,]*DT\s*=\s*([-+\d.E]+)/i;
const OLD_STYLE = /^\s*(\d+)[\s,]+([-+\d.E]+)\s+NPTS\s*,\s*DT/i;

export function isPeer({ headLines }: ProbedFile): boolean {
  return countLine(headLines) >= 0;
}

/** PEER ground motions: .AT2, and the .VT2 and .DT2 that come with them. */
export async function readPeer(file: ProbedFile): Promise<Track[]> {
  const lines = await allLines(file);
  const at = countLine(lines);
  const [, count, step] = NEW_STYLE.exec(lines[at]) ?? OLD_STYLE.exec(lines[at]) ?? [];
  if (!step) throw damaged(file.name, `line ${at + 1} does not give NPTS and DT`);
  const [description, kind = ''] = lines
    .slice(0, at)
    .filter((line) => line.trim())
    .slice(-2);
  const name = /velocity|displacement/i.exec(kind)?.[0].toLowerCase() ?? 'acceleration';
  const unit = /units of\s+([a-z/^*\d]+)/i.exec(kind)?.[1].toLowerCase() ?? 'g';
  const numbers = numbersOf(file.name, lines, at + 1, lines.length);
  // A file that is cut within its last number still has the right count.
  const exponents = lines
    .slice(-2)
    .join(' ')
    .match(/\S+/g)
    ?.slice(-2)
    .map((field) => /E[-+]\d\d$/i.test(field));
  if (lines.at(-1)?.trim() && exponents?.[0] && !exponents[1])
    throw damaged(file.name, 'the last number lacks its exponent');
  const values = checkCount(file.name, withoutPadding(numbers, Number(count)), Number(count), 'NPTS');
  return [
    memoryTrack(file.name, { name, unit, description: description?.trim() }, nominalRate(Number(step)), [
      { startTime: 0, values },
    ]),
  ];
}

function countLine(lines: readonly string[]): number {
  return lines
    .slice(0, HEADER_REACH)
    .findIndex((line) => /\bNPTS\b.*\bDT\b/i.test(line) && /\d/.test(line) && !/^\s*[#%]/.test(line));
}
