import iconv from 'iconv-lite';
import { decodeNumbers } from '../binary.js';
import { memoryFile } from '../input-file.js';
import { MAX_TEXTS, tellsTime, variableTracks, type Matrix, type Variable } from '../table/variables.js';
import { NotARecordError, type Reading, type Track } from '../track.js';
import { describeArray, readHeader } from './npy.js';

const nameOf = (path: string): string => path.replace(/\.npy$/, '').replaceAll('/', '.');

/** Any other archive of arrays is read as so many files. */
export function isNpz(file: string, entries: ReadonlyMap<string, Buffer>): boolean {
  const paths = [...entries.keys()];
  return (
    paths.length > 0 &&
    paths.every((path) => path.endsWith('.npy')) &&
    (/\.npz$/i.test(file) || paths.map(nameOf).some(tellsTime))
  );
}

/** The arrays that `numpy.savez` writes, read like the variables of a MAT-file. */
export async function readNpz(file: string, entries: ReadonlyMap<string, Buffer>, reading: Reading): Promise<Track[]> {
  const variables: Variable[] = [];
  for (const [path, bytes] of entries) variables.push(...(await variablesOf(`${file}/${path}`, nameOf(path), bytes)));
  return variableTracks(file, variables, reading, true);
}

async function variablesOf(file: string, name: string, bytes: Buffer): Promise<Variable[]> {
  const header = await readHeader(memoryFile(file, bytes));
  const data = bytes.subarray(header.start);
  const [, order, kind, size] = /^'([<>|=])([US])([1-9]\d*)'$/.exec(header.description) ?? [];
  if (kind) {
    const [width, encoding] =
      kind === 'S' ? [Number(size), 'utf8'] : [4 * Number(size), order === '>' ? 'utf32be' : 'utf32le'];
    const count = Math.min(Math.floor(data.length / width), MAX_TEXTS);
    const line = (i: number): string => iconv.decode(data.subarray(i * width, (i + 1) * width), encoding);
    return [{ name, kind: 'text', lines: Array.from({ length: count }, (_, i) => line(i).split('\0')[0].trim()) }];
  }
  try {
    const { names, fields, length } = describeArray(file, header, data.length);
    const matrix = (matrixName: string, own: typeof fields): Matrix => ({
      kind: 'numbers',
      name: matrixName,
      length,
      width: own.length,
      read(channel, from, to) {
        const { offset, stride, type, littleEndian } = own[channel];
        const end = offset + (to - 1) * stride + type.bytes;
        return decodeNumbers(data.subarray(offset + from * stride, end), type, littleEndian, stride);
      },
    });
    return names ? names.map((field, i) => matrix(`${name}.${field}`, [fields[i]])) : [matrix(name, fields)];
  } catch (error) {
    if (!(error instanceof NotARecordError)) throw error;
    return [{ name, kind: 'other', what: 'is no vector or matrix of real numbers' }];
  }
}
