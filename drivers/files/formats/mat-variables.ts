import { inflateSync } from 'node:zlib';
import { InputError } from '../../../src/input/errors.js';
import { Allowance } from '../archive.js';
import { ByteReader, decodeNumbers, NUMBER_TYPES, type NumberType } from '../binary.js';
import { MAX_DEPTH, MAX_VARIABLES, memoryMatrix, type Variable } from '../table/variables.js';
import { damaged, MAX_VALUES_IN_MEMORY } from '../track.js';

// Codes from "MATLAB MAT-File Format", MathWorks, tables 1-1 and 1-3.
export const MAT_HEADER_BYTES = 128;
export const MAT_TYPE = { int8: 1, int32: 5, uint32: 6, double: 9, matrix: 14, compressed: 15, utf8: 16, utf16: 17 };
export const MAT_CLASS = { cell: 1, struct: 2, char: 4, double: 6, uint64: 15 };
const COMPLEX_FLAG = 0x800;

const { i1, u1, i2, u2, i4, u4, f4, f8, i8, u8 } = NUMBER_TYPES;
const storage: Record<number, NumberType | undefined> = {
  1: i1,
  2: u1,
  3: i2,
  4: u2,
  5: i4,
  6: u4,
  7: f4,
  9: f8,
  12: i8,
  13: u8,
  17: u2,
  18: u4,
};

interface Element {
  type: number;
  bytes: Buffer;
}

/** Reads the variables of a level 5 MAT-file. */
export class MatParser {
  private readonly variables: Variable[] = [];
  private readonly littleEndian: boolean;
  private valueCount = 0;

  constructor(
    private readonly file: string,
    private readonly bytes: Buffer,
  ) {
    this.littleEndian = bytes.toString('latin1', 126, 128) === 'IM';
  }

  parse(): Variable[] {
    const allowance = new Allowance();
    const reader = this.reader(this.bytes);
    reader.bytes(MAT_HEADER_BYTES);
    while (reader.remaining > 0) {
      let element = this.element(reader);
      if (element.type === MAT_TYPE.compressed)
        element = this.element(this.reader(allowance.inflate(this.file, element.bytes, inflateSync)));
      this.matrix(element, undefined, 0);
    }
    return this.variables;
  }

  private reader(bytes: Buffer): ByteReader {
    return new ByteReader(this.file, bytes, this.littleEndian);
  }

  private element(reader: ByteReader): Element {
    const tag = reader.uint32();
    // Up to four bytes share their eight with the tag.
    if (tag >>> 16) return { type: tag & 0xffff, bytes: reader.bytes(4).subarray(0, tag >>> 16) };
    const bytes = reader.bytes(reader.uint32());
    if (tag !== MAT_TYPE.compressed) reader.bytes(Math.min(reader.remaining, -bytes.length & 7));
    return { type: tag, bytes };
  }

  private numbers({ type, bytes }: Element): Float64Array {
    const stored = storage[type];
    if (!stored) throw damaged(this.file, `numbers are stored as type ${type}, which does not exist`);
    this.valueCount += bytes.length / stored.bytes;
    if (this.valueCount > MAX_VALUES_IN_MEMORY) this.refuse(`${MAX_VALUES_IN_MEMORY / 1e6} million values`);
    return decodeNumbers(bytes, stored, this.littleEndian);
  }

  private refuse(limit: string): never {
    throw new InputError(`${this.file}: a MAT-file may hold at most ${limit}. Save only the variables that you need.`);
  }

  private matrix({ type, bytes }: Element, path: string | undefined, depth: number): void {
    if (type !== MAT_TYPE.matrix) throw damaged(this.file, `an element of type ${type} stands where a variable should`);
    if (this.variables.length > MAX_VARIABLES) this.refuse(`${MAX_VARIABLES} arrays`);
    if (depth > MAX_DEPTH) this.refuse(`${MAX_DEPTH} levels of cells and structures`);
    if (bytes.length === 0) return;
    const reader = this.reader(bytes);
    const [flags] = this.numbers(this.element(reader));
    const kind = flags & 0xff;
    const second = this.element(reader);
    if (kind > MAT_CLASS.uint64) {
      const name = path ?? (second.type === MAT_TYPE.int8 ? second : this.element(reader)).bytes.toString();
      this.variables.push({ name, kind: 'other', what: 'is an object, such as a table, a timetable or a string' });
      return;
    }
    const sizes = [...this.numbers(second)];
    const ownName = this.element(reader).bytes.toString();
    const name = path ?? ownName;
    const count = sizes.reduce((product, size) => product * size, 1);
    if (sizes.length < 2 || sizes.some((size) => !(size >= 0) || !Number.isInteger(size)))
      throw damaged(this.file, `"${name}" has no valid size`);
    // MATLAB keeps the contents of objects in a variable with no name.
    if (count === 0 || name === '') return;
    if (kind === MAT_CLASS.cell) {
      for (let i = 1; i <= count; i++) this.matrix(this.element(reader), `${name}.${i}`, depth + 1);
    } else if (kind === MAT_CLASS.struct) {
      const fields = this.fieldNames(reader);
      for (let i = 1; i <= count && fields.length > 0; i++) {
        for (const field of fields)
          this.matrix(this.element(reader), count > 1 ? `${name}.${i}.${field}` : `${name}.${field}`, depth + 1);
      }
    } else this.variables.push(this.leaf(name, flags, sizes, count, reader));
  }

  private fieldNames(reader: ByteReader): string[] {
    const [width] = this.numbers(this.element(reader));
    const { bytes } = this.element(reader);
    if (bytes.length > 0 && !(width >= 1)) throw damaged(this.file, "a structure's field names have no length");
    return Array.from(
      { length: bytes.length / width },
      (_, i) => bytes.toString('utf8', i * width, (i + 1) * width).split('\0')[0],
    );
  }

  private leaf(name: string, flags: number, sizes: number[], count: number, reader: ByteReader): Variable {
    const kind = flags & 0xff;
    if (kind === MAT_CLASS.char) return { name, kind: 'text', lines: this.text(this.element(reader), sizes[0]) };
    if (kind < MAT_CLASS.double) return { name, kind: 'other', what: 'is a sparse matrix or an object' };
    if (flags & COMPLEX_FLAG) return { name, kind: 'other', what: 'is complex' };
    const values = this.numbers(this.element(reader));
    if (values.length !== count)
      throw damaged(this.file, `"${name}" should have ${count} values, but has ${values.length}`);
    const [rows = 1, columns = 1, ...more] = sizes.filter((size) => size > 1);
    return more.length > 0
      ? { name, kind: 'other', what: 'has more than two dimensions' }
      : memoryMatrix(name, rows, columns, values);
  }

  /** Characters are stored column by column, like numbers. */
  private text(element: Element, rows: number): string[] {
    const characters =
      element.type === MAT_TYPE.utf8
        ? [...element.bytes.toString()]
        : Array.from(this.numbers(element), (code) => String.fromCharCode(code));
    const lines = Array.from({ length: Math.min(rows, characters.length) }, () => '');
    characters.forEach((character, i) => (lines[i % rows] += character));
    return lines.map((line) => line.trim());
  }
}
