// The Z24 bridge's healthy frequencies through `trend`, as they are and with lasting falls put in.
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { bin } from '../../test/support/bin.js';
import { dataPath } from '../../test/support/external.js';

interface Score {
  set: string;
  right: number;
  inconclusive: number;
  wrong: number;
}

const DAY = 86_400;
const FALL = 0.05;
const WITHIN_DAYS = 3;
/** Each mode falls at each of these days, in a table of its own. None has frost in the days that follow. */
const FALL_DAYS = [42, 55, 100, 135, 165, 195];
const TABLE = 'z24-bridge-seasons/healthy.csv';

async function alertTimes(file: string): Promise<number[]> {
  const { stdout } = await promisify(execFile)(process.execPath, [bin, 'trend', file, '--json']);
  return stdout.split('\n').flatMap((line) => (line ? [(JSON.parse(line) as { time: number }).time] : []));
}

/**
 * A healthy table is right with no alert. A fall is right if its alert comes in time, and wrong if none does.
 * @param folder For the altered tables.
 */
export async function seasonsScore(folder: string): Promise<Score[]> {
  const [header, ...lines] = readFileSync(dataPath(TABLE), 'utf8').trim().split('\n');
  const rows = lines.map((line) => line.split(',').map(Number));
  const modes = header.split(',').flatMap((name, column) => (/^f\d/.test(name) ? [column] : []));
  const falseAlerts = (await alertTimes(dataPath(TABLE))).length;
  const found: boolean[] = [];
  for (const start of FALL_DAYS.map((day) => day * DAY)) {
    for (const mode of modes) {
      const fallen = rows
        .filter(([time]) => time <= start + WITHIN_DAYS * DAY)
        .map((row) => (row[0] < start ? row : row.with(mode, row[mode] * (1 - FALL))));
      const file = join(folder, 'z24-fallen.csv');
      writeFileSync(file, [header, ...fallen].join('\n'));
      found.push((await alertTimes(file)).some((time) => time >= start));
    }
  }
  const right = found.filter(Boolean).length;
  return [
    { set: 'Z24 seasons, healthy', right: Number(falseAlerts === 0), inconclusive: 0, wrong: falseAlerts },
    { set: 'Z24 seasons, a 5% fall put in', right, inconclusive: 0, wrong: found.length - right },
  ];
}
