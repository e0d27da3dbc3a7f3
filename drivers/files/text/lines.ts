import iconv from 'iconv-lite';
import { InputError } from '../../../src/input/errors.js';
import { detectEncoding } from '../../../src/input/text-encoding.js';
import { readWhole, type InputFile } from '../input-file.js';
import type { Progress } from '../track.js';

const HEAD_BYTES = 2 ** 18;
const MAX_LINE_CHARACTERS = 2 ** 20;
const LINE_END = /\r*\n|\r/;

/** A file with its first bytes, which tell the format, and those bytes as text. */
export interface ProbedFile extends InputFile {
  head: Buffer;
  encoding: string;
  /** The whole lines within `head`. */
  headLines: string[];
}

export interface Lines {
  lines: string[];
  /** The number of the first of them, from 1. */
  firstLine: number;
}

/** @param codePage Used for text that is not Unicode. */
export async function probe(file: InputFile, codePage?: string): Promise<ProbedFile> {
  if (codePage !== undefined && !iconv.encodingExists(codePage)) {
    throw new InputError(
      `--encoding ${String(codePage)} is not known. Give a code page such as windows-1251 or shift_jis.`,
    );
  }
  const head = await file.read(0, Math.min(file.size, HEAD_BYTES));
  const detected = detectEncoding(head);
  const encoding = detected === 'windows-1252' ? (codePage ?? detected) : detected;
  const headLines = splitLines(iconv.decode(head, encoding));
  if (head.length < file.size && headLines.length > 1) headLines.pop();
  return { ...file, head, encoding, headLines };
}

export async function allLines(file: ProbedFile): Promise<string[]> {
  // Text that was copied from a web page has no-break spaces.
  return splitLines(iconv.decode(await readWhole(file), file.encoding).replaceAll('\u00a0', ' '));
}

export async function* streamLines(file: ProbedFile, onProgress?: Progress): AsyncIterable<Lines> {
  const decoder = iconv.getDecoder(file.encoding);
  let rest = '';
  let firstLine = 1;
  let bytes = 0;
  for await (const piece of file.pieces()) {
    const text = rest + decoder.write(piece);
    // A carriage return at the end may be half of a Windows line end.
    const held = text.endsWith('\r\r') ? '\r\r' : text.endsWith('\r') ? '\r' : '';
    const lines = text.slice(0, text.length - held.length).split(text.includes('\r') ? LINE_END : '\n');
    rest = lines.pop() + held;
    if (rest.length > MAX_LINE_CHARACTERS) {
      throw new InputError(
        `${file.name}: line ${firstLine} is over a million characters long. Put each sample on a line of its own.`,
      );
    }
    yield { lines, firstLine };
    firstLine += lines.length;
    bytes += piece.length;
    onProgress?.(bytes / file.size);
  }
  yield { lines: splitLines(rest + (decoder.end() ?? '')), firstLine };
}

/** Drops the padding that DOS, or a logger that lost power, leaves at the end. */
function splitLines(text: string): string[] {
  let end = text.length;
  while (text[end - 1] === '\0' || text[end - 1] === '\x1a') end--;
  return text.slice(0, end).split(LINE_END);
}
