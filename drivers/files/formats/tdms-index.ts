import { InputError } from '../../../src/input/errors.js';
import { ByteReader, NUMBER_TYPES, type NumberType } from '../binary.js';
import type { InputFile } from '../input-file.js';
import { damaged, type Reading } from '../track.js';

// Layout and codes from "TDMS File Format Internal Structure", National Instruments.
const LEAD_IN_BYTES = 28;
const [HAS_METADATA, NEW_OBJECT_LIST, HAS_DATA, INTERLEAVED, BIG_ENDIAN] = [1, 2, 3, 5, 6].map((bit) => 1 << bit);
const [NO_DATA, SAME_AS_BEFORE, DAQMX_SCALER] = [0xffffffff, 0, 0x1269];
const DAQMX_DIGITAL = [0x126a, 0x1369];
const STRING = 0x20;
const MAX_METADATA_BYTES = 2 ** 26;

/** LabVIEW counts from 1904. */
export const LABVIEW_EPOCH = -2082844800;

export const TIMESTAMP: NumberType = {
  bytes: 16,
  get: (view, at, little) =>
    Number(view.getBigInt64(at + (little ? 8 : 0), little)) +
    LABVIEW_EPOCH +
    Number(view.getBigUint64(at + (little ? 0 : 8), little)) / 2 ** 64,
};

const { i1, i2, i4, i8, u1, u2, u4, u8, f4, f8 } = NUMBER_TYPES;
const dataTypes: Record<number, NumberType | undefined> = {
  ...[undefined, i1, i2, i4, i8, u1, u2, u4, u8, f4, f8],
  0x19: f4,
  0x1a: f8,
  0x21: u1,
  0x44: TIMESTAMP,
};
/** Extended floats and complex numbers, which are stepped over. */
const otherSizes: Record<number, number | undefined> = { 0x0b: 16, 0x1b: 16, 0x08000c: 8, 0x10000d: 16 };
const daqmxTypes = [u1, i1, u2, i2, u4, i4, u8, i8, f4, f8];

/** How one chunk of a segment holds a channel. `type` is undefined for what is not a real number. */
interface RawIndex {
  type?: NumberType;
  count: number;
  bytes: number;
  daqmx?: { buffer: number; offset: number; widths: number[] };
}

/** Samples that lie `stride` bytes apart within each of a segment's chunks. */
export interface Span {
  /** The number of the first of them in the channel. */
  first: number;
  count: number;
  position: number;
  perChunk: number;
  chunkBytes: number;
  stride: number;
  type: NumberType;
  littleEndian: boolean;
}

export interface TdmsObject {
  path: string;
  properties: Map<string, string | number>;
  spans: Span[];
  length: number;
  index?: RawIndex;
  /** Some segment gives a start time that its earlier samples do not lead up to. */
  restarts?: boolean;
}

interface LeadIn {
  flags: number;
  littleEndian: boolean;
  /** The byte after the lead-in. */
  start: number;
  metadataBytes: number;
  /** Infinity if the writer never came back to fill it in. */
  statedEnd: number;
}

/** Walks the segments, and finds where each channel's samples lie without reading them. */
export async function indexTdms(file: InputFile, reading: Reading): Promise<TdmsObject[]> {
  const objects = new Map<string, TdmsObject>();
  /** The segment's objects in order, and whether each has data in it. */
  const listed = new Map<TdmsObject, boolean>();
  for (let position = 0; position < file.size;) {
    const segment = await readLeadIn(file, position);
    if (!segment) {
      if (position === 0) throw damaged(file.name, 'the first segment ends before its data');
      reading.note(file.name, `the file is cut off after byte ${position}. The whole segments before that are read.`);
      break;
    }
    const { flags, littleEndian, start, metadataBytes, statedEnd } = segment;
    const end = Math.min(statedEnd, file.size);
    const isUnclosed = statedEnd === Infinity;
    if (statedEnd > end) {
      const cause = isUnclosed ? 'the writer did not close the file' : 'the file is cut off';
      reading.note(file.name, `${cause}. Its last segment is read as far as it goes.`);
    }
    if (flags & HAS_METADATA) {
      if (flags & NEW_OBJECT_LIST) listed.clear();
      readMetadata(new ByteReader(file.name, await file.read(start, metadataBytes), littleEndian), objects, listed);
    }
    const dataBytes = end - start - metadataBytes;
    if (flags & HAS_DATA && dataBytes > 0) {
      const channels = [...listed].flatMap(([object, hasData]) =>
        hasData && object.index?.count ? { object, index: object.index } : [],
      );
      const { chunkBytes, places } = layOut(
        channels.map(({ index }) => index),
        Boolean(flags & INTERLEAVED),
      );
      // A segment that was cut off still states a whole number of chunks. One whose length is corrupt does not.
      if (!(chunkBytes > 0) || (!isUnclosed && (statedEnd - start - metadataBytes) % chunkBytes !== 0)) {
        const fault =
          statedEnd > end && !isUnclosed
            ? 'claims more bytes than there are'
            : `has ${dataBytes} bytes of data, which is not what its channels add up to`;
        throw damaged(file.name, `the segment at byte ${position} ${fault}`);
      }
      channels.forEach(({ object, index: { type, count: perChunk } }, i) => {
        if (!type) return;
        const { offset, stride } = places[i];
        const inPartChunk = Math.floor(((dataBytes % chunkBytes) - offset - type.bytes) / stride) + 1;
        const count = Math.floor(dataBytes / chunkBytes) * perChunk + Math.min(perChunk, Math.max(0, inPartChunk));
        object.spans.push({
          first: object.length,
          count,
          position: end - dataBytes + offset,
          perChunk,
          chunkBytes,
          stride,
          type,
          littleEndian,
        });
        object.length += count;
      });
    }
    position = end;
    reading.onProgress?.(position / file.size);
  }
  return [...objects.values()];
}

/** Undefined where a loss of power has cut the segment off before its data, or has left zeros in its place. */
async function readLeadIn(file: InputFile, position: number): Promise<LeadIn | undefined> {
  const start = position + LEAD_IN_BYTES;
  if (start > file.size) return undefined;
  const bytes = await file.read(position, LEAD_IN_BYTES);
  if (bytes.every((byte) => byte === 0)) return undefined;
  if (bytes.toString('latin1', 0, 4) !== 'TDSm') throw damaged(file.name, `no segment starts at byte ${position}`);
  const flags = bytes.readUInt32LE(4);
  const littleEndian = !(flags & BIG_ENDIAN);
  const lengths = new ByteReader(file.name, bytes.subarray(12), littleEndian);
  const [segmentBytes, metadataBytes] = [lengths.uint64(), lengths.uint64()];
  if (metadataBytes > Math.min(segmentBytes, MAX_METADATA_BYTES))
    throw damaged(file.name, `the segment at byte ${position} claims more bytes than there are`);
  if (start + metadataBytes > file.size) return undefined;
  const statedEnd = segmentBytes === 2 ** 64 ? Infinity : start + segmentBytes;
  return { flags, littleEndian, start, metadataBytes, statedEnd };
}

function readMetadata(reader: ByteReader, objects: Map<string, TdmsObject>, listed: Map<TdmsObject, boolean>): void {
  const text = (): string => reader.bytes(reader.uint32()).toString();
  for (let count = reader.uint32(); count > 0; count--) {
    const path = text();
    const object: TdmsObject = objects.get(path) ?? { path, properties: new Map(), spans: [], length: 0 };
    objects.set(path, object);
    const kind = reader.uint32();
    if (kind !== NO_DATA && kind !== SAME_AS_BEFORE) object.index = readIndex(reader, kind);
    listed.set(object, kind !== NO_DATA);
    for (let properties = reader.uint32(); properties > 0; properties--) {
      const name = text();
      const code = reader.uint32();
      const type = dataTypes[code];
      if (type || code === STRING) setProperty(object, name, type ? reader.number(type) : text());
      else reader.bytes(sizeOf(reader.file, code));
    }
  }
}

function setProperty(object: TdmsObject, name: string, value: string | number): void {
  const { properties, length } = object;
  if (name === 'wf_start_time' && length > 0 && properties.has(name)) {
    const steps = (Number(value) - Number(properties.get(name))) / Number(properties.get('wf_increment'));
    object.restarts ||= steps !== 0 && Math.abs(steps - length) > 1;
  } else properties.set(name, value);
}

function readIndex(reader: ByteReader, kind: number): RawIndex {
  const code = reader.uint32();
  const dimensions = reader.uint32();
  if (dimensions !== 1) throw damaged(reader.file, `a channel claims ${dimensions} dimensions`);
  const count = reader.uint64();
  const isDigital = DAQMX_DIGITAL.includes(kind);
  if (kind !== DAQMX_SCALER && !isDigital) {
    return {
      type: dataTypes[code],
      count,
      bytes: code === STRING ? reader.uint64() : count * sizeOf(reader.file, code),
    };
  }
  const scalers = [];
  for (let left = reader.uint32(); left > 0; left--) {
    scalers.push({
      type: daqmxTypes[reader.uint32()] as NumberType | undefined,
      buffer: reader.uint32(),
      offset: reader.uint32(),
    });
    reader.bytes(isDigital ? 5 : 8);
  }
  const widths = [];
  for (let left = reader.uint32(); left > 0; left--) widths.push(reader.uint32());
  if (scalers.length === 0) throw damaged(reader.file, 'a DAQmx channel has no scaler');
  const [{ type: stored, buffer, offset: place }] = scalers;
  const offset = isDigital ? place >>> 3 : place;
  const type: NumberType | undefined = isDigital
    ? { bytes: 1, get: (view, at) => (view.getUint8(at) >> (place & 7)) & 1 }
    : stored;
  if (!(offset + (type?.bytes ?? 0) <= widths[buffer]))
    throw damaged(reader.file, 'a DAQmx channel lies outside its buffer');
  return { type: scalers.length === 1 ? type : undefined, count, bytes: 0, daqmx: { buffer, offset, widths } };
}

function sizeOf(file: string, code: number): number {
  const bytes = dataTypes[code]?.bytes ?? otherSizes[code];
  if (bytes) return bytes;
  throw new InputError(
    `${file}: TDMS data type 0x${code.toString(16)} is not read. Export the channels as floating-point numbers.`,
  );
}

/** Where each channel starts in a chunk, and how far apart its samples lie. */
function layOut(
  indices: readonly RawIndex[],
  isInterleaved: boolean,
): { chunkBytes: number; places: { offset: number; stride: number }[] } {
  const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
  const widths = indices[0]?.daqmx?.widths;
  if (widths) {
    const bufferBytes = widths.map(
      (width, buffer) =>
        width * Math.max(0, ...indices.map(({ daqmx, count }) => (daqmx?.buffer === buffer ? count : 0))),
    );
    const places = indices.flatMap(({ daqmx }) =>
      daqmx?.widths.join() === widths.join()
        ? { offset: sum(bufferBytes.slice(0, daqmx.buffer)) + daqmx.offset, stride: widths[daqmx.buffer] }
        : [],
    );
    return { chunkBytes: places.length === indices.length ? sum(bufferBytes) : NaN, places };
  }
  const sizes = indices.map(({ bytes, count }) => bytes / count);
  const rowBytes = sum(sizes);
  let next = 0;
  const places = indices.map(({ bytes }, i) => {
    const offset = next;
    next += isInterleaved ? sizes[i] : bytes;
    return { offset, stride: isInterleaved ? rowBytes : sizes[i] };
  });
  const isConsistent = indices.every(({ count, daqmx }) => !daqmx && (!isInterleaved || count === indices[0].count));
  return { chunkBytes: isConsistent ? sum(indices.map(({ bytes }) => bytes)) : NaN, places };
}
