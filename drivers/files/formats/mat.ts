import { readWhole } from '../input-file.js';
import { variableTracks } from '../table/variables.js';
import type { ProbedFile } from '../text/lines.js';
import type { Reading, Track } from '../track.js';
import { MatParser } from './mat-variables.js';

export function isMat({ head }: ProbedFile): boolean {
  return (
    head.toString('latin1', 0, 10) === 'MATLAB 5.0' ||
    ['\0\x01IM', '\x01\0MI'].includes(head.toString('latin1', 124, 128))
  );
}

/** MATLAB v5 to v7. Version 7.3 is HDF5. */
export async function readMat(file: ProbedFile, reading: Reading): Promise<Track[]> {
  return variableTracks(file.name, new MatParser(file.name, await readWhole(file)).parse(), reading);
}
