import type * as Library from 'h5wasm/node';
import { posix } from 'node:path';
import { InputError } from '../../../src/input/errors.js';
import { MAX_BYTES_IN_MEMORY, MEMORY_LIMIT, type InputFile } from '../input-file.js';
import { MAX_DEPTH, MAX_TEXTS, MAX_VARIABLES, memoryMatrix, type Matrix, type Variable } from '../table/variables.js';
import { BLOCK_SAMPLES } from '../track.js';

export type WithFile = <Result>(use: (root: Library.File) => Result) => Result;

/** HDF5's classes of data type. */
const [INTEGER, FLOAT, STRING, COMPOUND, REFERENCE] = [0, 1, 3, 6, 7];
/** Deflate, shuffle, checksum, szip, n-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;
/** Deflate cannot shrink data further, so a larger dataset was declared but never written. */
const MOST_COMPRESSION = 1100;
const [SLAB_ROWS, SLAB_VALUES] = [2 ** 16, 2 ** 21];

const isReal = ({ type, size }: Library.Metadata): boolean =>
  type === INTEGER || (type === FLOAT && size >= 4 && size <= 8);
const product = (sizes: readonly number[]): number => sizes.reduce((total, size) => total * size, 1);

/** Lists the datasets and attributes of a file as variables, without reading the samples. */
export class Hdf5Walker {
  private readonly found: Variable[] = [];
  private visits = 0;
  private claimedBytes = 0;

  constructor(
    private readonly file: InputFile,
    private readonly library: typeof Library,
    private readonly withFile: WithFile,
  ) {}

  variables(): Variable[] {
    this.withFile((root) => this.visit(root, '', 0));
    return this.found;
  }

  private refuse(limit: string): never {
    throw new InputError(`${this.file.name}: ${limit}. Save only the samples that you need.`);
  }

  private visit(entity: unknown, name: string, depth: number): void {
    if (++this.visits > MAX_VARIABLES) this.refuse(`a file may hold at most ${MAX_VARIABLES} arrays and groups`);
    if (depth > MAX_DEPTH) this.refuse(`a file may have at most ${MAX_DEPTH} levels of groups`);
    if (!(entity instanceof this.library.Group || entity instanceof this.library.Dataset)) return;
    const { attrs } = entity;
    if ('MATLAB_empty' in attrs) return;
    if ('MATLAB_object_decode' in attrs || 'MATLAB_sparse' in attrs)
      return this.other(name, 'is a sparse matrix or an object, such as a table, a timetable or a string');
    if (entity instanceof this.library.Dataset) return this.dataset(entity, name, depth);
    const prefix = name && `${name}.`;
    this.found.push(...attributesOf(entity, prefix));
    // MATLAB keeps the contents of cells and objects under names that start with "#".
    for (const key of entity.keys().filter((own) => !own.startsWith('#'))) {
      if (isExternal(entity, key)) this.other(prefix + key, 'is a link to another file');
      else this.visit(entity.get(key), prefix + key, depth + 1);
    }
  }

  private other(name: string, what: string): void {
    this.found.push({ name, kind: 'other', what });
  }

  private dataset(dataset: Library.Dataset, name: string, depth: number): void {
    const { metadata } = dataset;
    const { shape, type, size, chunks } = metadata;
    const count = shape ? product(shape) : 0;
    if (!shape || count === 0) return;
    if (metadata.virtual_sources?.length) return this.other(name, 'is drawn from other files');
    this.claimedBytes += count * size;
    if (this.claimedBytes > MOST_COMPRESSION * this.file.size)
      this.refuse(`"${name}" claims ${count} values, far more than a file of ${this.file.size} bytes can hold`);
    if (product(chunks ?? []) * size > MAX_BYTES_IN_MEMORY)
      this.refuse(`"${name}" is stored in chunks of more than ${MEMORY_LIMIT}`);
    const filter = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (filter) {
      throw new InputError(
        `${this.file.name}: "${name}" is compressed with the HDF5 plug-in ${filter.name || filter.id}, which is not read. Save it with gzip compression, or none.`,
      );
    }
    const matlabClass = dataset.attrs.MATLAB_class?.json_value;
    if (type === REFERENCE) this.cells(dataset, name, count, matlabClass === 'cell', depth);
    else if (type === STRING || matlabClass === 'char') {
      if (count > (type === STRING ? MAX_TEXTS : 100 * MAX_TEXTS)) return this.other(name, 'holds text');
      this.found.push({
        name,
        kind: 'text',
        lines: type === STRING ? linesOf(dataset.json_value) : charLines(dataset),
      });
    } else if (shape.filter((side) => side > 1).length > 2) this.other(name, 'has more than two dimensions');
    else if (isReal(metadata)) this.found.push(this.matrix(dataset, name, shape));
    else if (type === COMPOUND && shape.length === 1) this.fields(dataset, name, shape[0]);
    else this.other(name, 'holds no real numbers');
  }

  /** A MATLAB cell array, or one field of an array of structures. */
  private cells(dataset: Library.Dataset, name: string, count: number, isCell: boolean, depth: number): void {
    if (count > MAX_VARIABLES) this.refuse(`a file may hold at most ${MAX_VARIABLES} arrays and groups`);
    [dataset.value].flat().forEach((reference, i) => {
      if (!(reference instanceof this.library.Reference)) return;
      const own = isCell ? `${name}.${i + 1}` : name.replace(/[^.]*$/, (field) => `${i + 1}.${field}`);
      this.visit(dataset.dereference(reference), own, depth + 1);
    });
  }

  private matrix(dataset: Library.Dataset, name: string, shape: number[]): Matrix {
    const length = Math.max(1, ...shape);
    const [axis, width] = [shape.indexOf(length), product(shape) / length];
    const isInterleaved = shape.slice(axis + 1).some((side) => side > 1);
    const attributes = attributesOf(dataset, '');
    const scalar = (pattern: RegExp): number | undefined => {
      const attribute = attributes.find((variable) => pattern.test(variable.name));
      return attribute?.kind === 'numbers' ? attribute.read(0, 0, 1)[0] : undefined;
    };
    // netCDF's conventions for packed and missing values, and ASDF's start in nanoseconds.
    const [scale, offset, fill] = [scalar(/^scale_factor$/) ?? 1, scalar(/^add_offset$/) ?? 0, scalar(/^_FillValue$/)];
    const start = scalar(/^starttime$/) ?? 0;
    const slabOf = this.slabs(dataset, axis, length, width);
    return {
      kind: 'numbers',
      name,
      length,
      width,
      attributes,
      startTime: start > 1e17 ? start / 1e9 : undefined,
      read(channel, from, to) {
        const { first, rows, items } = slabOf(from, to);
        const values = new Float64Array(to - from);
        for (let i = 0, row = from - first; i < values.length; i++, row++) {
          const value = Number(items[isInterleaved ? row * width + channel : channel * rows + row]);
          values[i] = value === fill ? NaN : value * scale + offset;
        }
        return values;
      },
    };
  }

  /** A table with named fields. */
  private fields(dataset: Library.Dataset, name: string, length: number): void {
    const members = dataset.metadata.compound_type?.members ?? [];
    if (/^(r,i|real,imag)$/.test(members.map((member) => member.name).join())) return this.other(name, 'is complex');
    const slabOf = this.slabs(dataset, 0, length, 16 * members.length);
    const attributes = attributesOf(dataset, '');
    members.forEach((member, i) => {
      if (!isReal(member)) return this.other(`${name}.${member.name}`, 'holds no real numbers');
      const read = (_: number, from: number, to: number): Float64Array => {
        const { first, items } = slabOf(from, to);
        return Float64Array.from({ length: to - from }, (_, k) => Number((items[from - first + k] as unknown[])[i]));
      };
      this.found.push({ kind: 'numbers', name: `${name}.${member.name}`, length, width: 1, attributes, read });
    });
  }

  /** Reads many rows at a time, so that a compressed chunk is not inflated again for every block. */
  private slabs({ path, shape }: Library.Dataset, axis: number, length: number, width: number) {
    const slabRows = Math.max(BLOCK_SAMPLES, Math.min(SLAB_ROWS, Math.floor(SLAB_VALUES / width)));
    let slab = { first: 0, rows: 0, items: [] as ArrayLike<unknown> };
    return (from: number, to: number): typeof slab => {
      if (from >= slab.first && to <= slab.first + slab.rows) return slab;
      const end = Math.min(length, Math.max(to, from + slabRows));
      const items = this.withFile((root) => {
        const dataset = new this.library.Dataset(root.file_id, path);
        return shape?.length ? dataset.slice(shape.map((_, i) => (i === axis ? [from, end] : []))) : [dataset.value];
      });
      return (slab = { first: from, rows: end - from, items: items as ArrayLike<unknown> });
    };
  }
}

/** The library follows a link without saying so, and tells its kind only by failing on the others. */
function isExternal(group: Library.Group, key: string): boolean {
  try {
    return Boolean(group.get_external_link(posix.join(group.path, key)).filename);
  } catch {
    return false;
  }
}

/** The attributes that are text or one number. */
function attributesOf({ attrs }: Library.Group | Library.Dataset, prefix: string): Variable[] {
  return Object.entries(attrs).flatMap(([key, attribute]): Variable[] => {
    const { metadata } = attribute;
    const name = prefix + key;
    if (metadata.type === STRING) return [{ name, kind: 'text', lines: linesOf(attribute.json_value) }];
    if (!isReal(metadata) || metadata.total_size !== 1) return [];
    return [memoryMatrix(name, 1, 1, Float64Array.of(Number(attribute.value)))];
  });
}

function linesOf(value: Library.JSONCompatibleOutputData | null): string[] {
  return [value].flat().flatMap((line) => (typeof line === 'string' ? line.trim() : []));
}

/** MATLAB's text is a matrix of UTF-16 codes, stored column by column. */
function charLines(dataset: Library.Dataset): string[] {
  const rows = dataset.shape?.at(-1) ?? 1;
  const lines = Array.from({ length: rows }, () => '');
  [dataset.json_value].flat().forEach((code, i) => (lines[i % rows] += String.fromCharCode(Number(code))));
  return lines.map((line) => line.trim());
}
