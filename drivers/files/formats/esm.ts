import { checkCount, numbersOf } from '../text/fortran.js';
import { allLines, type ProbedFile } from '../text/lines.js';
import { damaged, memoryTrack, nominalRate, NotARecordError, type Track } from '../track.js';

const HEADER_REACH = 100;
const FIELD = /^\s*([A-Z][^:]*):(.*)$/i;

export function isEsm({ headLines }: ProbedFile): boolean {
  const start = headLines.slice(0, HEADER_REACH).join('\n');
  return /^\s*EVENT_NAME:/.test(start) && /^\s*NDATA:/m.test(start);
}

/** The DYNA format of the Engineering Strong Motion database and ITACA, which AFAD also gives out. */
export async function readEsm(file: ProbedFile): Promise<Track[]> {
  const lines = await allLines(file);
  const dataStart = lines.slice(0, HEADER_REACH).findLastIndex((line) => FIELD.test(line)) + 1;
  const header = new Map(
    lines.slice(0, dataStart).map((line) => {
      const [, key = '', value = ''] = FIELD.exec(line) ?? [];
      return [key.trim(), value.trim()];
    }),
  );
  const kind = header.get('DATA_TYPE') ?? '';
  if (/spectr/i.test(kind)) {
    throw new NotARecordError(
      `${file.name}: this ESM file holds a spectrum (${kind}), not a time history. Name the ACC file.`,
    );
  }
  const step = Number(header.get('SAMPLING_INTERVAL_S'));
  if (!(step > 0)) throw damaged(file.name, 'the ESM header gives no SAMPLING_INTERVAL_S');
  const numbers = numbersOf(file.name, lines, dataStart, lines.length);
  const values = checkCount(file.name, numbers, Number(header.get('NDATA')), 'NDATA');
  const integral = /velocity|displacement/i.exec(kind)?.[0].toLowerCase();
  const component = header.get('STREAM') || header.get('COMPONENT') || 'acceleration';
  const channel = {
    name: integral ? `${component}.${integral}` : component,
    unit: header.get('UNITS') || undefined,
    description: [header.get('NETWORK'), header.get('STATION_CODE')].filter(Boolean).join('.'),
  };
  const startTime = startTimeOf(header.get('DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS') ?? '');
  return [memoryTrack(file.name, channel, nominalRate(step, 5e-7), [{ startTime, values }])];
}

function startTimeOf(text: string): number {
  const match = /^(\d{4})\D?(\d\d)\D?(\d\d)\D(\d\d):?(\d\d):?([\d.]+)/.exec(text);
  const [year, month, day, hour, minute, second] = match?.slice(1).map(Number) ?? [];
  return Date.UTC(year, month - 1, day, hour, minute) / 1000 + second || 0;
}
