// Buildings that do not obey the model given for them, made by NumPy and so independent of the product.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findPython, referenceFolder } from '../../test/support/external.js';
import { building, TYPES } from './descriptions.js';
import type { Case } from './grade.js';

function runScript(name, ...args) {
  const script = fileURLToPath(new URL(name, import.meta.url));
  return JSON.parse(execFileSync(findPython(), ['-B', script, referenceFolder, ...args].map(String)));
}

/** Buildings of 4 to 6 storeys with 5% noise, whose masses are known to 10%. */
export function familyCases(folder, firstSeed, count, types = TYPES): Case[] {
  const made = runScript('families.py', folder, firstSeed, count);
  return types.flatMap((type) =>
    made.flatMap(({ family, load, seed, rate, masses, storey, loss, ...paths }) => {
      const channels = masses.map((_, i) => String(i + (load === 'base' ? 2 : 1)));
      const isSized = family === 'shear' || (type === 'building' && family !== 'torsional');
      return ['healthy', 'damaged'].map((state) => ({
        set: type === 'building' ? `${family}, ${load}` : 'Families, as shear-building',
        name: `${family}, ${load}, seed ${seed}, ${state === 'damaged' ? `k${storey} of ${masses.length}` : state}`,
        structure: building(type, masses, channels, load === 'base' ? '1' : undefined),
        record: [paths[state]],
        baseline: [paths.baseline],
        flags: ['--rate', String(rate)],
        truth: state === 'damaged' ? { losses: { [`k${storey}`]: isSized ? -loss : undefined } } : {},
      }));
    }),
  );
}

export function crackCases(folder, seed): Case[] {
  const masses = runScript('cracks.py', folder, seed);
  return TYPES.flatMap((type) =>
    [70, 40].map((percent) => ({
      set: 'Breathing crack',
      name: `${percent}% while open, ${type}`,
      structure: building(type, masses, ['2', '3', '4'], '1'),
      record: [join(folder, `crack-${percent}.npy`)],
      baseline: [join(folder, 'crack-100.npy')],
      flags: ['--rate', '200'],
      truth: { losses: { k2: undefined } },
    })),
  );
}
