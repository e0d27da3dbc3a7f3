import { resolve } from 'node:path';
import { InputError, messageOf } from '../../../src/input/errors.js';
import { variableTracks } from '../table/variables.js';
import type { ProbedFile } from '../text/lines.js';
import { damaged, type Reading, type Track } from '../track.js';
import { Hdf5Walker, type WithFile } from './hdf5-variables.js';

const SIGNATURE = '\x89HDF\r\n\x1a\n';

/** The signature may follow a block of the writer's own, as it does in MATLAB's files. */
export function isHdf5({ head }: ProbedFile): boolean {
  return [0, 512, 1024, 2048, 4096].some((at) => head.toString('latin1', at, at + SIGNATURE.length) === SIGNATURE);
}

export function isMat73({ head }: ProbedFile): boolean {
  return head.toString('latin1', 0, 10) === 'MATLAB 7.3';
}

/** HDF5, and the MATLAB v7.3 and netCDF-4 files that are built on it. Samples are read as they are needed. */
export async function readHdf5(file: ProbedFile, reading: Reading): Promise<Track[]> {
  const kind = isMat73(file) ? 'MATLAB v7.3' : 'HDF5';
  if (!isHdf5(file)) throw damaged(file.name, `the ${kind} header is not followed by its data`);
  if (!file.isOnDisk) throw new InputError(`${file.name}: ${kind} is not read within an archive. Unpack it first.`);
  // The library is several megabytes of WebAssembly, which no other format should wait for.
  const library = await import('h5wasm/node');
  (await library.ready).activate_throwing_error_handler();
  const path = resolve(file.name);
  // A record is never closed, so the file is open only while it is read.
  const withFile: WithFile = (use) => {
    let root;
    try {
      root = new library.File(path, 'r');
      return use(root);
    } catch (error) {
      throw error instanceof InputError ? error : explain(file.name, kind, messageOf(error));
    } finally {
      root?.close();
    }
  };
  return variableTracks(file.name, new Hdf5Walker(file, library, withFile).variables(), reading);
}

function explain(file: string, kind: string, trace: string): InputError {
  const cause = [...trace.matchAll(/#\d+: .*?\(\): (.*)/g)].at(-1)?.[1] ?? trace.slice(0, 100);
  if (/truncated file/.test(trace)) return damaged(file, `the ${kind} file is shorter than it states`);
  return new InputError(
    `${file}: the ${kind} library cannot read it (${cause}). Close the program that writes it, or export it again.`,
  );
}
