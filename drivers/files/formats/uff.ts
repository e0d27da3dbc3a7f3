import { InputError } from '../../../src/input/errors.js';
import { decodeText } from '../../../src/input/text-encoding.js';
import { decodeNumbers, NUMBER_TYPES } from '../binary.js';
import { checkRange, readWhole } from '../input-file.js';
import { secondsPer } from '../labels.js';
import { memoryTable } from '../table/table.js';
import { tableTracks } from '../table/tracks.js';
import { checkCount, freeNumbers, withoutPadding } from '../text/fortran.js';
import { allLines, type ProbedFile } from '../text/lines.js';
import {
  damaged,
  memoryTrack,
  nominalRate,
  NotARecordError,
  type Reading,
  type Track,
  type TrackChannel,
} from '../track.js';

// Field positions and codes are those of Universal File dataset 58, as published by UC-SDRL.
const HEADER_LINES = 11;
const DELIMITER = /^ {0,4}-1\s*$/;
const [TIME_RESPONSE, TIME_AXIS, REAL_SINGLE, REAL_DOUBLE] = [1, 17, 2, 4];
const functionNames: Record<number, string | undefined> = {
  2: 'an auto spectrum',
  3: 'a cross spectrum',
  4: 'a frequency response function',
  6: 'a coherence',
  7: 'an autocorrelation',
  8: 'a cross-correlation',
  9: 'a power spectral density (PSD) spectrum',
  12: 'a spectrum',
  24: 'a shock response spectrum',
};
const siUnits: Record<number, string | undefined> = { 8: 'm', 11: 'm/s', 12: 'm/s2' };
const DIRECTIONS = ['', 'X', 'Y', 'Z', 'RX', 'RY', 'RZ'];

interface Dataset {
  type: string;
  /** The line that gives its type. */
  line: number;
  lines: string[];
  binary?: { bytes: Buffer; littleEndian: boolean };
}

export function isUff({ headLines }: ProbedFile): boolean {
  const [first, second] = headLines.slice(0, 10).filter((line) => line.trim());
  return DELIMITER.test(first ?? '') && /^ +(15|18|55|58b?|82|151|164|18\d\d|24\d\d)(\s|$)/i.test(second ?? '');
}

/** The time responses among a Universal File's datasets 58 and 58b. */
export async function readUff(file: ProbedFile, reading: Reading): Promise<Track[]> {
  const bytes = file.encoding.startsWith('utf16')
    ? Buffer.from((await allLines(file)).join('\n'))
    : await readWhole(file);
  const datasets = splitDatasets(file.name, bytes);
  const units = datasets.find(({ type }) => type === '164');
  const unitsPerMetre = units && freeNumbers(file.name, units.lines[1] ?? '', units.line + 2)[0];
  const tracks: Track[] = [];
  const others = new Set<string>();
  for (const dataset of datasets.filter(({ type }) => type === '58')) {
    if (dataset.lines.length < HEADER_LINES)
      throw damaged(file.name, `the dataset at line ${dataset.line} has no full header`);
    const other = otherContent(dataset.lines);
    if (other) others.add(other);
    else tracks.push(...(await readFunction(file.name, dataset, unitsPerMetre, reading)));
  }
  const held =
    [...others].join(' and ') || `only datasets ${[...new Set(datasets.map(({ type }) => type))].join(', ')}`;
  if (tracks.length === 0) {
    throw new NotARecordError(
      `${file.name}: this UFF file holds ${held}, not a time history. Export the time responses as dataset 58.`,
    );
  }
  if (others.size > 0) reading.note(file.name, `datasets that hold ${held} are not read.`);
  return tracks;
}

function splitDatasets(file: string, bytes: Buffer): Dataset[] {
  const newline = bytes.includes(0x0a) ? 0x0a : 0x0d;
  let position = 0;
  let lineNumber = 0;
  const next = (): string => {
    if (position >= bytes.length) throw damaged(file, `the last dataset has no closing "-1" after line ${lineNumber}`);
    const end = bytes.indexOf(newline, position) + 1 || bytes.length;
    const line = bytes.subarray(position, end);
    position = end;
    lineNumber++;
    return (line.some((byte) => byte > 0x7f) ? decodeText(line) : line.toString('latin1')).trimEnd();
  };
  const datasets: Dataset[] = [];
  while (position < bytes.length) {
    const opening = next();
    if (!/\d/.test(opening)) continue;
    if (!DELIMITER.test(opening)) throw damaged(file, `line ${lineNumber} lies outside any dataset`);
    const [type, order, numberFormat, , length] = next().trim().split(/\s+/);
    const dataset: Dataset = { type: type.replace(/b$/i, ''), line: lineNumber, lines: [] };
    if (/b$/i.test(type)) {
      if (numberFormat !== '2')
        throw new InputError(`${file}: line ${lineNumber}: only IEEE numbers are read. Export the file as text.`);
      while (dataset.lines.length < HEADER_LINES) dataset.lines.push(next());
      checkRange(file, bytes.length, position, Number(length));
      dataset.binary = { bytes: bytes.subarray(position, (position += Number(length))), littleEndian: order === '1' };
    }
    for (let line = next(); !DELIMITER.test(line); line = next()) {
      if (dataset.binary && line !== '')
        throw damaged(file, `the dataset at line ${dataset.line} is longer than it states`);
      dataset.lines.push(line);
    }
    datasets.push(dataset);
  }
  return datasets;
}

/** What a function is, if it is not a real time history. */
function otherContent(lines: readonly string[]): string | undefined {
  const kind = parseInt(lines[5].slice(0, 5));
  const axis = parseInt(lines[7]);
  const isTime =
    kind === TIME_RESPONSE || (kind === 0 && (axis === TIME_AXIS || (axis === 0 && !/hz/i.test(lines[7]))));
  if (!isTime) return functionNames[kind] ?? `a spectrum or other function of type ${kind}`;
  return [REAL_SINGLE, REAL_DOUBLE].includes(parseInt(lines[6])) ? undefined : 'complex values';
}

async function readFunction(
  file: string,
  dataset: Dataset,
  unitsPerMetre: number | undefined,
  reading: Reading,
): Promise<Track[]> {
  const { lines, line, binary } = dataset;
  const [precision, count, isEven, start, step] = freeNumbers(file, lines[6], line + 7);
  const numbers = binary
    ? decodeNumbers(binary.bytes, precision === REAL_DOUBLE ? NUMBER_TYPES.f8 : NUMBER_TYPES.f4, binary.littleEndian)
    : Float64Array.from(
        lines.slice(HEADER_LINES).flatMap((text, i) => freeNumbers(file, text, line + HEADER_LINES + 1 + i)),
      );
  const stated = isEven ? count : 2 * count;
  const all = checkCount(file, withoutPadding(numbers, stated), stated, `the dataset at line ${line}`);
  if (all.length < numbers.length)
    reading.note(file, 'the zeros that pad a dataset beyond its stated length are left out.');
  let values = isEven ? all : all.filter((_, i) => i % 2 === 1);
  const channel = describeChannel(lines);
  const si = siUnits[parseInt(lines[8])];
  if (channel.unit === undefined && si && unitsPerMetre) {
    channel.unit = si;
    values = values.map((value) => value / unitsPerMetre);
  }
  const timeUnit = secondsPer(lines[7].slice(47)) ? lines[7].slice(47).trim() : 's';
  if (!isEven) {
    const table = await memoryTable(
      file,
      [{ name: 'time', unit: timeUnit }, channel],
      [all.filter((_, i) => i % 2 === 0), values],
    );
    return tableTracks(table, reading);
  }
  const seconds = secondsPer(timeUnit) ?? 1;
  const halfLastDigit = 5e-6 * 10 ** Math.floor(Math.log10(step));
  return [
    memoryTrack(file, channel, nominalRate(step * seconds, halfLastDigit * seconds), [
      { startTime: start * seconds || 0, values },
    ]),
  ];
}

/** A channel is called by its response entity, node and direction, such as `deck.12+Z`, or else by its first ID line. */
function describeChannel(lines: readonly string[]): TrackChannel {
  const given = (text: string): string => (/^none$/i.test(text.trim()) ? '' : text.trim());
  const title = given(lines[0]);
  const entity = given(lines[5].slice(31, 41));
  const [node, direction] = [Number(lines[5].slice(41, 51)), Number(lines[5].slice(51, 55))];
  const axis = DIRECTIONS[Math.abs(direction)] ? (direction < 0 ? '-' : '+') + DIRECTIONS[Math.abs(direction)] : '';
  const point = node > 0 ? `${node}${axis}` : '';
  return {
    name: [entity, point].filter(Boolean).join('.') || title || 'response',
    aliases: [title, entity, node > 0 ? String(node) : ''].filter(Boolean),
    unit: given(lines[8].slice(47)) || undefined,
    description: title,
  };
}
