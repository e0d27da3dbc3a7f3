import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { z } from 'zod';
import { InputError, messageOf } from '../../src/input/errors.js';
import { decodeText } from '../../src/input/text-encoding.js';
import { parseValue } from '../../src/input/yaml-file.js';

const HEAD_BYTES = 4096;
const MOST_BYTES = 64 * 2 ** 20;
const REMEDY = 'Give what "identify --json" or "identify --out" wrote.';
const IS_CSV = /^\s*"?mode"?\s*([,;\t])\s*"?frequency_hz/i;

const schema = z
  .object({
    channels: z.array(z.string()).min(1),
    modes: z.array(
      z.object({
        frequencyHz: z.number().positive(),
        dampingRatio: z.number().default(0),
        shape: z.array(z.number()).refine((shape) => shape.some(Boolean), 'the shape is all zeros.'),
        phaseCollinearity: z.number().default(1),
        frequencyStdHz: z.number().nonnegative().optional(),
        shapeStd: z.array(z.number().nonnegative()).optional(),
      }),
    ),
    excludedChannels: z.array(z.string()).default([]),
    reason: z.string().optional(),
  })
  .refine(
    ({ channels, modes }) =>
      modes.every(
        ({ shape, shapeStd = shape }) => shape.length === channels.length && shapeStd.length === shape.length,
      ),
    `each shape needs one entry for each channel. ${REMEDY}`,
  );

/** Has the shape of an identification, so that it can stand in for one. */
export type StoredModes = z.output<typeof schema> & { method: string; harmonicsHz: number[]; notes: string[] };

/** The modes in a file that `identify` wrote. Nothing if the path is anything else, such as a record. */
export function readModesFile(path: string): StoredModes | undefined {
  const head = textOf(path, HEAD_BYTES)?.text ?? '';
  const read = /^\s*\{[^]*"(modes|channels)"\s*:/.test(head)
    ? (text: string): unknown => JSON.parse(text)
    : IS_CSV.test(head)
      ? fromCsv
      : /^\s*-1\s+55\s+Shakebench mode/.test(head)
        ? fromUff
        : undefined;
  const whole = read && textOf(path, MOST_BYTES);
  if (!read || !whole) return undefined;
  if (whole.isCut) throw new InputError(`${path}: a file of modes may have at most 64 MiB. Leave out --diagnostics.`);
  let raw: unknown;
  try {
    raw = read(whole.text);
  } catch (error) {
    throw new InputError(`${path}: these modes cannot be read (${messageOf(error)}). ${REMEDY}`);
  }
  const { value } = parseValue(path, raw, schema);
  const modes = value.modes.map((mode) => {
    const peak = mode.shape.reduce((most, entry) => (Math.abs(entry) > Math.abs(most) ? entry : most));
    const shapeStd = mode.shapeStd?.map((std) => std / Math.abs(peak));
    return { ...mode, shape: mode.shape.map((entry) => entry / peak), shapeStd };
  });
  return {
    ...value,
    method: 'file',
    modes: modes.sort((a, b) => a.frequencyHz - b.frequencyHz),
    harmonicsHz: [],
    notes: [],
  };
}

/** Nothing for a folder, a pattern or a missing file, which the readers of records explain. */
function textOf(path: string, most: number): { text: string; isCut: boolean } | undefined {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) return undefined;
    const [file, bytes] = [openSync(path, 'r'), Buffer.alloc(Math.min(most, stats.size))];
    readSync(file, bytes);
    closeSync(file);
    return { text: decodeText(bytes), isCut: stats.size > most };
  } catch {
    return undefined;
  }
}

function fromCsv(text: string): unknown {
  const [header, ...rows] = parse(text, {
    delimiter: IS_CSV.exec(text)?.[1],
    record_delimiter: ['\r\n', '\n', '\r'],
    trim: true,
    skip_records_with_empty_values: true,
    skip_empty_lines: true,
  });
  if (header[2]?.toLowerCase() !== 'damping_ratio') throw new Error('the third column is not damping_ratio');
  const modes = rows.map((row) => {
    // A spreadsheet may have saved it with decimal commas.
    const [, frequencyHz, dampingRatio, ...shape] = row.map((cell) => (cell ? Number(cell.replace(',', '.')) : NaN));
    return { frequencyHz, dampingRatio, shape };
  });
  return { channels: header.slice(3).map((name) => name.replace(/^'(?=[-=+@])/, '')), modes };
}

/** Dataset 55, whose four lines of text say which channel each node and axis stands for. */
function fromUff(text: string): unknown {
  const sets = text
    .split(/^ *-1 *$/m)
    .map((set) => set.trim().split(/\s*[\r\n]+\s*/))
    .filter(([type]) => type === '55');
  const lines = sets[0].slice(2, 6).filter((line) => line !== 'NONE');
  // A line that is short of 80 columns has lost the space between two entries.
  const isEntry = (line = ''): boolean => /^\d+[XYZ]=/.test(line);
  const legend = lines
    .map((line, i) =>
      line.length < 80 ? `${isEntry(line) ? ' ' : ''}${line}${isEntry(lines[i + 1]) ? ' ' : ''}` : line,
    )
    .join('');
  const places = [...legend.matchAll(/(\d+)([XYZ])=(.+?)(?= +\d+[XYZ]=|$)/g)];
  const modes = sets.map((set) => {
    const [[frequencyHz, , dampingRatio], ...rest] = set.slice(8).map((line) => line.split(/\s+/).map(Number));
    const shape = places.map(([, node, axis, name]) => {
      const row = rest.findIndex((own) => own.length === 1 && own[0] === Number(node));
      return (name.endsWith(`${node}-${axis}`) ? -1 : 1) * (row < 0 ? NaN : rest[row + 1]['XYZ'.indexOf(axis)]);
    });
    return { frequencyHz, dampingRatio, shape };
  });
  return { channels: places.map((place) => place[3]), modes };
}
