import { parseDate } from '../text/dates.js';
import { checkCount, numbersOf, sectionsOf } from '../text/fortran.js';
import { allLines, type ProbedFile } from '../text/lines.js';
import { damaged, memoryTrack, type Track } from '../track.js';

const TITLE = /^\s*TIMESERIES\s/;
const HEADER =
  /TIMESERIES\s+([^,]*),\s*(\d+) samples,\s*(\S+) sps,\s*([^,]*),\s*(SLIST|TSPAIR)\s*(?:,[^,]*(?:,(.*))?)?$/;

export function isSlist({ headLines }: ProbedFile): boolean {
  return TITLE.test(headLines[0]) && /\b(SLIST|TSPAIR)\b/.test(headLines[0]);
}

/** The text formats of ObsPy and EarthScope: a list of samples (SLIST) or of times and samples (TSPAIR). */
export async function readSlist(file: ProbedFile): Promise<Track[]> {
  const lines = await allLines(file);
  return sectionsOf(file.name, lines, TITLE).map(([from, to]) => {
    const [, source, count, rate, start, layout, unit = ''] = HEADER.exec(lines[from]) ?? [];
    if (!layout) throw damaged(file.name, `line ${from + 1} is not a whole TIMESERIES header`);
    if (layout === 'TSPAIR') for (let i = from + 1; i < to; i++) lines[i] = lines[i].replace(/^\s*[^\s,]+/, '');
    const values = checkCount(file.name, numbersOf(file.name, lines, from + 1, to), Number(count), `line ${from + 1}`);
    // The fifth part of the source is a mark of quality.
    const name = source.split('_').slice(0, 4).filter(Boolean).join('.') || '1';
    const channel = { name, unit: unit.trim().replace(/^counts$/i, 'counts') || undefined };
    return memoryTrack(file.name, channel, Number(rate), [{ startTime: parseDate(start) || 0, values }]);
  });
}
