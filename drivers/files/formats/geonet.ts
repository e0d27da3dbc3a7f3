import { checkCount, numbersOf, sectionsOf } from '../text/fortran.js';
import { allLines, type ProbedFile } from '../text/lines.js';
import { damaged, memoryTrack, nominalRate, type Track } from '../track.js';

const TITLE = /^\s*(un)?corrected accelerogram/i;
const COUNT = /^\s*Number of points\s+(\d+)/im;
const [FIELD_WIDTH, FIELDS_IN_A_LINE] = [8, 10];
const [INTEGER_LINES, REAL_LINES] = [4, 6];

export function isGeonet({ headLines }: ProbedFile): boolean {
  return TITLE.test(headLines[0]) && COUNT.test(headLines.slice(0, 16).join('\n'));
}

/** GNS Science's V1A and V2A: the acceleration of each component, without the integrals that follow it. */
export async function readGeonet(file: ProbedFile): Promise<Track[]> {
  const lines = await allLines(file);
  return sectionsOf(file.name, lines, TITLE).map(([from, to]) => readComponent(file.name, lines, from, to));
}

function readComponent(file: string, lines: string[], from: number, to: number): Track {
  const textLines = lines.slice(from, to).findIndex((line) => /^[-\s\d.]{8,}$/.test(line) && /\d/.test(line));
  const text = lines.slice(from, from + Math.max(0, textLines)).join('\n');
  const count = Number(COUNT.exec(text)?.[1]);
  const step = /at\s+([\d.]+)\s*s\w* intervals|intervals of\s+([\d.]+)\s*s/i.exec(text);
  if (!count || !step) throw damaged(file, `the component at line ${from + 1} lacks its length, its step or its data`);

  let at = from + textLines;
  const hasNumericHeader = !lines[at].includes('.');
  const integers = hasNumericHeader ? numbersOf(file, lines, at, at + INTEGER_LINES, FIELD_WIDTH) : [];
  if (hasNumericHeader) at += INTEGER_LINES + REAL_LINES;
  const end = Math.min(to, at + Math.ceil(count / FIELDS_IN_A_LINE));
  const values = checkCount(file, numbersOf(file, lines, at, end, FIELD_WIDTH), count, `line ${from + 1}'s component`);

  const [, scale = '1', unit = 'mm/s/s'] = /in units of\s+([\d.]+)\s*(\S+)/i.exec(text) ?? [];
  const channel = {
    name: /^\s*Component\s+(\S+)/im.exec(text)?.[1] ?? 'acceleration',
    unit,
    description: /^\s*Site\s+(\S+)/im.exec(text)?.[1],
  };
  const [year, month, day, hour, minute, milliseconds] = [8, 9, 18, 19, 38, 39].map((i) => integers[i]);
  const startTime = year > 0 ? Date.UTC(year, month - 1, day, hour, minute, 0, milliseconds) / 1000 || 0 : 0;
  return memoryTrack(file, channel, nominalRate(Number(step[1] ?? step[2])), [
    { startTime, values: values.map((value) => value * Number(scale)) },
  ]);
}
