import { decodeNumbers, NUMBER_TYPES, type NumberType } from '../binary.js';
import type { InputFile } from '../input-file.js';
import { splitLabel } from '../labels.js';
import { arrayTable, numberedColumns } from '../table/table.js';
import { checkColumnCount, tableTracks } from '../table/tracks.js';
import { damaged, NotARecordError, type Reading, type Track } from '../track.js';

const MAX_HEADER_BYTES = 2 ** 20;

interface Element {
  type: NumberType;
  littleEndian: boolean;
}

/** Where a channel's samples are: at `offset`, and then every `stride` bytes. */
interface Field extends Element {
  offset: number;
  stride: number;
}

interface Header {
  /** The type of an element, or the list of its fields, as Python writes it. */
  description: string;
  shape: number[];
  isFortranOrder: boolean;
  /** The byte at which the data begin. */
  start: number;
}

interface ArrayLayout {
  /** Those of the fields, if the array has any. */
  names?: string[];
  fields: Field[];
  length: number;
}

/** A NumPy array of one or two dimensions, the longer being time, or of one dimension with named fields. */
export async function readNpy(file: InputFile, reading: Reading): Promise<Track[]> {
  const header = await readHeader(file);
  const { start, shape } = header;
  const { names, fields, length } = describeArray(file.name, header, file.size - start);
  if (length === 1) throw noHistory(file.name, shape);
  const [rows, across = 1] = shape.filter((size) => size !== 1);
  if (rows < across) reading.note(file.name, `the array is ${rows} by ${across}, so each row is taken as a channel.`);
  const columns = names?.map(splitLabel) ?? numberedColumns(fields.length);
  const table = await arrayTable(file.name, columns, length, async (wanted, from, to) => {
    const { stride, type } = fields[0];
    const rows = stride > type.bytes ? await file.read(start + from * stride, (to - from) * stride) : undefined;
    const data = [];
    for (const { offset, type, littleEndian } of wanted.map((column) => fields[column])) {
      const own = rows?.subarray(offset) ?? (await file.read(start + offset + from * stride, (to - from) * stride));
      data.push(decodeNumbers(own, type, littleEndian, stride));
    }
    return data;
  });
  return tableTracks(table, reading);
}

export async function readHeader(file: InputFile): Promise<Header> {
  const lead = await file.read(0, 12);
  const [headerStart, headerBytes] = lead[6] === 1 ? [10, lead.readUInt16LE(8)] : [12, lead.readUInt32LE(8)];
  if (headerBytes > MAX_HEADER_BYTES) throw damaged(file.name, `the header claims ${headerBytes} bytes`);
  const text = (await file.read(headerStart, headerBytes)).toString(lead[6] >= 3 ? 'utf8' : 'latin1');
  const shape = /'shape':\s*\(([\d\s,L]*)\)/.exec(text)?.[1];
  const description = /'descr':\s*('[^']*'|\[.*\])/.exec(text)?.[1];
  if (!description || shape === undefined) throw damaged(file.name, 'the header does not describe the array');
  return {
    description,
    shape: shape.match(/\d+/g)?.map(Number) ?? [],
    isFortranOrder: /'fortran_order':\s*True/.test(text),
    start: headerStart + headerBytes,
  };
}

export function describeArray(file: string, header: Header, dataBytes: number): ArrayLayout {
  const layout = layOut(file, header);
  const bytes = layout.length * layout.fields.reduce((total, { type }) => total + type.bytes, 0);
  if (bytes === dataBytes) return layout;
  throw damaged(file, `the header promises ${bytes} bytes of data, but ${dataBytes} follow`);
}

function noHistory(file: string, shape: readonly number[]): NotARecordError {
  return new NotARecordError(
    `${file}: an array of shape (${shape.join(', ')}) is no time history. Save it as samples by channels.`,
  );
}

function layOut(file: string, { description, shape, isFortranOrder }: Header): ArrayLayout {
  const sizes = shape.filter((size) => size !== 1);
  const isStructured = description.startsWith('[');
  if (sizes.length > (isStructured ? 1 : 2) || sizes.includes(0)) throw noHistory(file, shape);
  const [rows = 1, across = 1] = sizes;
  if (isStructured) {
    const named = [...description.matchAll(/\('([^']*)',\s*([^)]*)\)/g)];
    if (named.length === 0) throw damaged(file, 'the header names no fields');
    checkColumnCount(file, named.length);
    let stride = 0;
    const placed = named.map(([, , type]) => {
      const element = elementOf(file, type);
      stride += element.type.bytes;
      return { ...element, offset: stride - element.type.bytes };
    });
    return {
      names: named.map(([, name]) => name),
      fields: placed.map((field) => ({ ...field, stride })),
      length: rows,
    };
  }
  const element = elementOf(file, description);
  const [length, count] = [Math.max(rows, across), Math.min(rows, across)];
  checkColumnCount(file, count);
  const isInterleaved = isFortranOrder === rows < across;
  const { bytes } = element.type;
  const fields = Array.from({ length: count }, (_, i) => ({
    ...element,
    offset: i * bytes * (isInterleaved ? 1 : length),
    stride: bytes * (isInterleaved ? count : 1),
  }));
  return { fields, length };
}

function elementOf(file: string, description: string): Element {
  const [, order, code] = /^'([<>|=])([iuf]\d)'$/.exec(description.trim()) ?? [];
  if (code in NUMBER_TYPES)
    return { type: NUMBER_TYPES[code as keyof typeof NUMBER_TYPES], littleEndian: order !== '>' };
  throw new NotARecordError(
    `${file}: values of type ${description.slice(0, 20)} are not read. Save real numbers, with astype(float).`,
  );
}
