import { parseDate } from '../text/dates.js';
import { numbersOf } from '../text/fortran.js';
import { allLines, type ProbedFile } from '../text/lines.js';
import { damaged, memoryTrack, type Reading, type Track } from '../track.js';

const JST_SECONDS = 9 * 3600;
/** The recorders give the time of the trigger, which follows the first sample by this much. */
const TRIGGER_DELAY_SECONDS = 15;
/** KiK-net numbers its directions: first those of the borehole, then those at the surface. */
const KIKNET_DIRECTIONS = ['NS1', 'EW1', 'UD1', 'NS2', 'EW2', 'UD2'];

export function isKnet({ headLines }: ProbedFile): boolean {
  const start = headLines.slice(0, 40).join('\n');
  return /^\s*Origin Time/i.test(start) && /^\s*(Station Code|Scale Factor)/im.test(start);
}

/** The ASCII format of NIED's K-NET and KiK-net: one component in counts, eight to a line. */
export async function readKnet(file: ProbedFile, reading: Reading): Promise<Track[]> {
  const lines = await allLines(file);
  const dataStart = lines.findIndex((line) => /^\s*Memo/i.test(line)) + 1;
  const header = lines.slice(0, dataStart).join('\n');
  const field = (key: string, value = '(\\S.*)'): string[] => {
    const match = new RegExp(`^\\s*${key}[^\\S\\n]+${value}`, 'im').exec(header);
    if (match) return match.slice(1).map((text) => text.trim());
    throw damaged(file.name, `the K-NET header has no line "${key.replaceAll('\\', '')}" that can be read`);
  };
  const rateHz = Number(field('Sampling Freq\\(Hz\\)', '([\\d.]+)')[0]);
  const [fullScale, unit, counts] = field('Scale Factor', '([\\d.]+)\\s*\\((.+)\\)\\s*/\\s*([\\d.]+)');
  const scale = Number(fullScale) / Number(counts);
  if (!(scale > 0 && scale < Infinity)) throw damaged(file.name, 'the scale factor is not a usable number');
  const values = numbersOf(file.name, lines, dataStart, lines.length).map((count) => count * scale);
  const seconds = Number(field('Duration Time\\(s\\)', '([\\d.]+)')[0]);
  const promise = `the header promises ${seconds} s at ${rateHz} Hz, but ${values.length} values follow`;
  // The duration is rounded to whole seconds.
  if (values.length === 0 || values.length <= (seconds - 1) * rateHz) throw damaged(file.name, promise);
  if (values.length !== seconds * rateHz) reading.note(file.name, `${promise}. They are read as they are.`);

  const [direction] = field('Dir\\.');
  const component = KIKNET_DIRECTIONS[Number(direction) - 1] ?? direction.replace('-', '');
  const channel = { name: `${field('Station Code')[0]}.${component}`, aliases: [direction], unit };
  const startTime = parseDate(field('Record Time')[0]) - JST_SECONDS - TRIGGER_DELAY_SECONDS || 0;
  return [memoryTrack(file.name, channel, rateHz, [{ startTime, values }])];
}
