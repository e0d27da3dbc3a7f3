import { decodeNumbers, NUMBER_TYPES } from '../binary.js';
import { countedTrack } from '../table/timed-track.js';
import { arrayTable } from '../table/table.js';
import { tableTracks } from '../table/tracks.js';
import { checkCount, numbersOf } from '../text/fortran.js';
import { allLines, type ProbedFile } from '../text/lines.js';
import { brief, damaged, nominalRate, NotARecordError, type Reading, type Track } from '../track.js';

// Positions and codes are those of "SAC Data File Format", in the manual of the Seismic Analysis Code.
const [INTEGERS_AT, TEXT_AT, HEADER_BYTES] = [280, 440, 632];
const [REAL_LINES, NUMBER_LINES, HEADER_LINES] = [14, 22, 30];
const REAL = { delta: 0, scale: 3, begin: 5 };
const INTEGER = { version: 6, count: 9, fileType: 15, quantity: 16, isEven: 35 };
/** The network, station, location and component. */
const NAME_OFFSETS = [168, 0, 24, 160];
const UNDEFINED = -12345;
const TIME_SERIES = 1;
const FOOTER_BYTES = 22 * 8;
const nominalUnits: Record<number, string | undefined> = { 6: 'nm', 7: 'nm/s', 8: 'nm/s2' };

interface SacFile {
  reals: Float64Array;
  integers: Float64Array;
  text: string;
  /** The samples, and after them the times if they are uneven. */
  read(from: number, to: number): Promise<Float64Array> | Float64Array;
}

export function isSac(file: ProbedFile): boolean {
  return byteOrder(file.head) !== undefined || isAlphanumeric(file.headLines);
}

/** One trace, binary in either byte order or alphanumeric. */
export async function readSac(file: ProbedFile, reading: Reading): Promise<Track[]> {
  const sac = isAlphanumeric(file.headLines) ? await openAlphanumeric(file) : openBinary(file);
  const { reals, integers, text } = sac;
  const name = NAME_OFFSETS.map((at) =>
    text
      .slice(at, at + 8)
      .split('\0')[0]
      .trim(),
  )
    .filter((part) => part !== '' && part !== String(UNDEFINED))
    .join('.');
  const nominalUnit = nominalUnits[integers[INTEGER.quantity]];
  if (nominalUnit && reading.options.unit === undefined) {
    reading.note(
      file.name,
      `the SAC header implies ${nominalUnit}, but many writers keep other units, so none is assumed. Give it with --unit.`,
    );
  }
  if (![UNDEFINED, 0, 1].includes(reals[REAL.scale]))
    reading.note(file.name, `the header's SCALE of ${brief(reals[REAL.scale])} is not applied, as in SAC itself.`);

  const [year, day, hour, minute, second, millisecond] = integers;
  const isDated = integers.subarray(0, 6).every((field) => field >= 0);
  const reference = (isDated && Date.UTC(year, 0, day, hour, minute, second, millisecond) / 1000) || 0;
  const count = integers[INTEGER.count];
  const columns = [{ name: name || '1' }, ...(integers[INTEGER.isEven] ? [] : [{ name: 'time', unit: 's' }])];
  const table = await arrayTable(file.name, columns, count, (wanted, from, to) =>
    Promise.all(wanted.map(async (column) => sac.read(column * count + from, column * count + to))),
  );
  if (columns.length > 1) return tableTracks({ ...table, epoch: reference }, reading);
  const begin = reals[REAL.begin] !== UNDEFINED && Number.isFinite(reals[REAL.begin]) ? reals[REAL.begin] : 0;
  const rateHz = nominalRate(reals[REAL.delta], 5e-7 * reals[REAL.delta]);
  return [await countedTrack({ ...table, rateHz, epoch: reference + begin }, [0], reading)];
}

/** SAC has no signature, so the header's version and logical fields stand in for one. */
function byteOrder(head: Buffer): 'little' | 'big' | undefined {
  if (head.length < TEXT_AT) return undefined;
  return (['little', 'big'] as const).find((order) =>
    isHeader(decodeNumbers(head.subarray(INTEGERS_AT, TEXT_AT), NUMBER_TYPES.i4, order === 'little')),
  );
}

function isHeader(integers: ArrayLike<number>): boolean {
  const fileType = integers[INTEGER.fileType];
  return (
    [6, 7].includes(integers[INTEGER.version]) &&
    [0, 1, UNDEFINED].includes(integers[INTEGER.isEven]) &&
    [1, 2, 3, 4, 51, UNDEFINED].includes(fileType) &&
    Array.from(integers).includes(UNDEFINED)
  );
}

function isAlphanumeric(lines: readonly string[]): boolean {
  const fields = lines.slice(REAL_LINES, NUMBER_LINES).flatMap((line) => line.trim().split(/\s+/, 6));
  return fields.length === 40 && isHeader(fields.map(Number));
}

/** The number of values after the header of a time series. */
function valueCount(file: string, integers: Float64Array): number {
  if (![TIME_SERIES, UNDEFINED].includes(integers[INTEGER.fileType]))
    throw new NotARecordError(`${file}: this SAC file holds a spectrum or x-y data. Name the time series.`);
  return integers[INTEGER.count] * (integers[INTEGER.isEven] ? 1 : 2);
}

function openBinary(file: ProbedFile): SacFile {
  const { f4, i4 } = NUMBER_TYPES;
  const littleEndian = byteOrder(file.head) === 'little';
  const integers = decodeNumbers(file.head.subarray(INTEGERS_AT, TEXT_AT), i4, littleEndian);
  const count = valueCount(file.name, integers);
  const spare = file.size - HEADER_BYTES - 4 * count;
  if (count <= 0 || spare < 0 || spare > 1024 + FOOTER_BYTES)
    throw damaged(file.name, `the SAC header promises ${count} values, but the file has ${file.size} bytes`);
  return {
    reals: decodeNumbers(file.head.subarray(0, INTEGERS_AT), f4, littleEndian),
    integers,
    text: file.head.toString('latin1', TEXT_AT, HEADER_BYTES),
    read: async (from, to) =>
      decodeNumbers(await file.read(HEADER_BYTES + 4 * from, 4 * (to - from)), f4, littleEndian),
  };
}

async function openAlphanumeric(file: ProbedFile): Promise<SacFile> {
  const lines = await allLines(file);
  const integers = numbersOf(file.name, lines, REAL_LINES, NUMBER_LINES);
  const count = valueCount(file.name, integers);
  const numbers = numbersOf(file.name, lines, HEADER_LINES, lines.length);
  const hasFooter = integers[INTEGER.version] === 7;
  const values = checkCount(file.name, hasFooter ? numbers.subarray(0, count) : numbers, count, 'the SAC header');
  return {
    reals: numbersOf(file.name, lines, 0, REAL_LINES),
    integers,
    text: lines
      .slice(NUMBER_LINES, HEADER_LINES)
      .map((line) => line.padEnd(24).slice(0, 24))
      .join(''),
    read: (from, to) => values.slice(from, to),
  };
}
