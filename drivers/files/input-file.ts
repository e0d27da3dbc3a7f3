import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { explainFileError, InputError } from '../../src/input/errors.js';
import { damaged } from './track.js';

/** The most that is taken of a format that cannot be streamed, and the most that an archive may inflate to. */
export const MAX_BYTES_IN_MEMORY = 256 * 2 ** 20;
export const MEMORY_LIMIT = `${MAX_BYTES_IN_MEMORY / 2 ** 20} MiB`;

const PIECE_BYTES = 2 ** 16;

/** A file on disk or in an archive. */
export interface InputFile {
  name: string;
  size: number;
  /** Its name is a path that a library can open. */
  isOnDisk?: boolean;
  /** Exactly these bytes. Throws an InputError if the file ends before them. */
  read(position: number, length: number): Promise<Buffer>;
  pieces(): AsyncIterable<Buffer> | Iterable<Buffer>;
}

/** The file at the size it has now: what a logger appends later is not read, so every pass sees the same rows. */
export async function diskFile(name: string): Promise<InputFile> {
  const explain = (error: unknown): never => {
    throw explainFileError(name, error);
  };
  const status = await stat(name).catch(explain);
  if (!status.isFile()) throw new InputError(`${name}: this is not an ordinary file. Save the record to a file first.`);
  const { size } = status;
  return {
    name,
    size,
    isOnDisk: true,
    async read(position, length) {
      checkRange(name, size, position, length);
      const handle = await open(name).catch(explain);
      try {
        const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, position);
        checkRange(name, position + bytesRead, position, length);
        return buffer;
      } finally {
        await handle.close();
      }
    },
    async *pieces() {
      try {
        if (size > 0) yield* createReadStream(name, { end: size - 1, highWaterMark: PIECE_BYTES });
      } catch (error) {
        explain(error);
      }
    },
  };
}

export function memoryFile(name: string, bytes: Buffer): InputFile {
  return {
    name,
    size: bytes.length,
    read(position, length) {
      checkRange(name, bytes.length, position, length);
      return Promise.resolve(bytes.subarray(position, position + length));
    },
    *pieces() {
      for (let from = 0; from < bytes.length; from += PIECE_BYTES) yield bytes.subarray(from, from + PIECE_BYTES);
    },
  };
}

export function readWhole(file: InputFile): Promise<Buffer> {
  if (file.size <= MAX_BYTES_IN_MEMORY) return file.read(0, file.size);
  throw new InputError(
    `${file.name}: a file of this format may be at most ${MEMORY_LIMIT}. Split it, or save it as CSV, which streams.`,
  );
}

export function checkRange(name: string, size: number, position: number, length: number): void {
  if (position >= 0 && length >= 0 && position + length <= size) return;
  throw damaged(name, `${length} bytes should follow byte ${position}, but the data end at byte ${size}`);
}

/** Serves many small reads that lie close together from one large one. */
export function buffered(file: InputFile): InputFile {
  let held: { start: number; bytes: Buffer } = { start: 0, bytes: Buffer.alloc(0) };
  return {
    ...file,
    async read(position, length) {
      checkRange(file.name, file.size, position, length);
      if (position < held.start || position + length > held.start + held.bytes.length) {
        held = {
          start: position,
          bytes: await file.read(position, Math.max(length, Math.min(4 * PIECE_BYTES, file.size - position))),
        };
      }
      return held.bytes.subarray(position - held.start, position - held.start + length);
    },
  };
}
