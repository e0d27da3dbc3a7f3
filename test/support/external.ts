import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const shared = (path) => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));

/** Whether tests that need something outside the project can run. If not, says what they lack. */
export function available(present, what) {
  if (!present) process.stderr.write(`Skipping the tests that need ${what}, which is not here.\n`);
  return present;
}

/** Public measured records, which are kept beside the project and not in it. */
export const dataPath = (path) => shared(`data/${path}`);
export const hasData = () => available(existsSync(shared('data')), '../shared/data');

let interpreter;
export function findPython() {
  interpreter ??= ['python3', '/usr/bin/python3'].find((name) => spawnSync(name, ['-c', 'import scipy']).status === 0);
  return interpreter;
}

export const releasesFolder = shared('releases');
export const referenceFolder = shared('reference');
export const hasScipy = () => available(findPython() !== undefined, 'Python with SciPy');
export const hasReference = () => available(existsSync(referenceFolder), '../shared/reference') && hasScipy();

/** Runs Python with `given` as a variable and the reference models importable, and returns its variable `result`. */
export function python(script, given = null) {
  const program = [
    'import json, sys',
    'import numpy as np',
    `sys.path.insert(0, ${JSON.stringify(referenceFolder)})`,
    'given, result = json.load(sys.stdin), None',
    script,
    'json.dump(result, sys.stdout, default=lambda array: array.tolist())',
  ].join('\n');
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
  return JSON.parse(
    execFileSync(findPython(), ['-B', '-c', program], { input: JSON.stringify(given), env, maxBuffer: 2 ** 28 }),
  );
}
