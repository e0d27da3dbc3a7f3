import { chmodSync, cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratchFolder, shakebench, shakebenchJson } from './support/cli.js';
import { available, releasesFolder } from './support/external.js';

const { path } = scratchFolder();

describe.runIf(available(existsSync(releasesFolder), '../shared/releases'))('the store of release 71251e6', () => {
  test('exports what it did, and carries on from its baselines without learning again', async () => {
    const folder = path('release');
    cpSync(join(releasesFolder, '71251e6'), folder, { recursive: true });
    for (const name of ['', ...readdirSync(folder, { recursive: true })]) chmodSync(join(folder, name), 0o755);
    const exported = (monitor, what) =>
      shakebenchJson(['export', join(folder, 'run-2.yaml'), '--monitor', monitor, '--what', what]);
    for (const monitor of ['table', 'wind']) {
      for (const what of ['alerts', 'indices', 'modes', 'windows']) {
        const lines = readFileSync(join(folder, `exported-${monitor}-${what}.jsonl`), 'utf8')
          .split('\n')
          .filter(Boolean);
        expect(await exported(monitor, what)).toMatchObject(lines.map((line) => JSON.parse(line)));
      }
    }

    expect((await shakebench(['run', join(folder, 'run-2.yaml')])).code).toBe(0);
    const raised = async (monitor) =>
      (await exported(monitor, 'alerts'))
        .filter(({ kind, state }) => kind === 'damage' && state === 'raised')
        .map(({ parameter }) => parameter);
    expect(await raised('table')).toEqual(['k2', 'k3']);
    expect(await raised('wind')).toEqual(['k1']);
  });
});
