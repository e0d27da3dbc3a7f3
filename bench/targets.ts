/** The figures of docs/performance.md. `npm run bench` takes about 12 minutes; `npm run bench -- live` runs one part. */
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';

const PARTS = ['identification', 'power', 'file', 'live', 'ingest', 'fleet', 'scaling'];
/** Not about speed, so it runs only when it is named. */
const SCORECARD = 'real';

const asked = process.argv.slice(2);
if (asked.some((name) => ![...PARTS, SCORECARD].includes(name))) {
  console.error(`Choose from: ${[...PARTS, SCORECARD].join(', ')}.`);
  process.exit(2);
}
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of asked.length > 0 ? asked : PARTS) {
  const folder = mkdtempSync(join(tmpdir(), 'shakebench-bench-'));
  console.log(`\n${name}`);
  try {
    await (await import(`./targets/${name}.js`)).measure(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
