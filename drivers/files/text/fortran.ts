import { InputError } from '../../../src/input/errors.js';
import { concatenate, damaged, MAX_CHANNELS, quoted } from '../track.js';

const NUMBER = /[-+]?(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?|nan/gi;
const LINES_AT_ONCE = 4096;
const MOST_IN_A_LINE = 10;

/** The numbers of a line, where only a minus sign may take the place of the blank between two. */
export function freeNumbers(file: string, line: string, lineNumber: number): number[] {
  return line
    .split(/[\s,]+|(?<=[\d.])(?=-)/)
    .filter(Boolean)
    .map((field) => fieldValue(file, field, lineNumber));
}

/** The numbers of a line in fields of one width, which may touch. */
export function fixedNumbers(file: string, line: string, lineNumber: number, width: number): number[] {
  const text = line.trimEnd();
  if (text.length % width !== 0)
    throw damaged(file, `line ${lineNumber} does not divide into fields of ${width} characters`);
  return Array.from({ length: text.length / width }, (_, i) =>
    fieldValue(file, text.slice(i * width, (i + 1) * width).trim(), lineNumber),
  );
}

/**
 * The numbers of a range of lines.
 * @param width That of the fields, if the format fixes it. A line whose numbers stand apart need not keep to it.
 */
export function numbersOf(
  file: string,
  lines: readonly string[],
  from: number,
  to: number,
  width?: number,
): Float64Array {
  const touches = width === undefined ? undefined : new RegExp(`\\S{${width + 1}}`);
  const parts: Float64Array[] = [];
  for (let first = from; first < Math.min(to, lines.length); first += LINES_AT_ONCE) {
    const numbers = lines
      .slice(first, Math.min(to, first + LINES_AT_ONCE))
      .flatMap((line, i) =>
        width && touches?.test(line) && line.trimEnd().length % width === 0
          ? fixedNumbers(file, line, first + i + 1, width)
          : freeNumbers(file, line, first + i + 1),
      );
    parts.push(Float64Array.from(numbers));
  }
  return concatenate(parts);
}

/** The ranges of lines that each start with a title, in a file of several channels. */
export function sectionsOf(file: string, lines: readonly string[], title: RegExp): [from: number, to: number][] {
  const starts: number[] = [];
  for (let i = 0; i < lines.length; i++) {
    if (title.test(lines[i]) && starts.push(i) > MAX_CHANNELS)
      throw new InputError(`${file}: a file may hold at most ${MAX_CHANNELS} traces. Split it.`);
  }
  return starts.map((start, i) => [start, starts[i + 1] ?? lines.length]);
}

/** Some writers fill their last line up with zeros. */
export function withoutPadding(values: Float64Array, stated: number): Float64Array {
  const extra = values.subarray(stated);
  return extra.length < MOST_IN_A_LINE && extra.every((value) => value === 0) ? values.subarray(0, stated) : values;
}

export function checkCount(file: string, values: Float64Array, stated: number, what = 'the header'): Float64Array {
  if (values.length === stated && stated > 0) return values;
  throw damaged(file, `${what} promises ${stated} values, but ${values.length} follow`);
}

function fieldValue(file: string, field: string, lineNumber: number): number {
  if (field.match(NUMBER)?.[0] === field) return Number(field.replace(/d/i, 'e'));
  throw new InputError(
    `${file}: line ${lineNumber}: ${quoted(field)} is not a number. Correct it, or fetch the file again.`,
  );
}
