// The scorecard: every record with a known state, through the built command.
import { availableParallelism } from 'node:os';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { bin } from '../../test/support/bin.js';
import { hasData, hasReference } from '../../test/support/external.js';
import { settlementChanges, withoutStructure } from '../real/change.js';
import { measuredCases } from '../real/measured.js';
import { seasonsScore } from '../real/seasons.js';
import { crackCases, familyCases } from '../real/simulated.js';
import { grade, type Case } from '../real/grade.js';

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 101);
const SETS = new RegExp(process.env.SETS ?? '');

async function assess({ structure, record, baseline, flags = [] }: Case, path: string) {
  if (typeof structure === 'object') writeFileSync(path, JSON.stringify(structure));
  const described = structure === undefined ? [] : ['--structure', typeof structure === 'string' ? structure : path];
  const args = [
    'assess',
    ...record,
    ...described,
    ...baseline.flatMap((own) => ['--baseline', own]),
    ...flags,
    '--json',
  ];
  return JSON.parse((await promisify(execFile)(process.execPath, [bin, ...args])).stdout);
}

export async function measure(folder: string) {
  const measured = hasData() ? await measuredCases(folder) : [];
  const simulated = hasReference()
    ? [
        ...familyCases(folder, FIRST_SEED, 6, ['building']),
        ...familyCases(folder, FIRST_SEED, 3, ['shear-building']),
        ...crackCases(folder, FIRST_SEED),
      ]
    : [];
  const cases = [
    ...measured,
    ...simulated,
    ...(hasData() ? settlementChanges() : []),
    ...withoutStructure([...measured, ...simulated]),
  ].filter(({ set }) => SETS.test(set));
  const tally = Object.fromEntries(cases.map(({ set }) => [set, { right: 0, inconclusive: 0, wrong: 0 }]));
  const queue = cases.entries();
  const work = async () => {
    for (const [i, own] of queue) {
      const result = await assess(own, join(folder, `structure-${i}.yaml`));
      const [mark, why = result.reason ?? result.status] = grade(result, own.truth);
      tally[own.set][mark]++;
      if (mark !== 'right') console.log(`${mark}: ${own.set}: ${own.name}: ${why}`);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  for (const { set, ...counts } of hasData() && SETS.test('Z24 seasons') ? await seasonsScore(folder) : [])
    tally[set] = counts;
  console.log('\n| Set | Right | Inconclusive | Confidently wrong |\n|---|---|---|---|');
  for (const [set, { right, inconclusive, wrong }] of Object.entries(tally))
    console.log(`| ${set} | ${right} | ${inconclusive} | ${wrong} |`);
  if (Object.values(tally).some(({ wrong }) => wrong > 0)) process.exitCode = 1;
}
