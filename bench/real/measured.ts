// Every record with a known state. None is ever part of its own baseline.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readRecord } from '../../src/index.js';
import { sampleCount, sliceSamples } from '../../src/signal/samples.js';
import { dataPath } from '../../test/support/external.js';
import { building, TYPES } from './descriptions.js';
import type { Case } from './grade.js';

/** The two halves of a record, as files. */
async function halvesOf(path, folder, name, options) {
  const record = await readRecord(path, options);
  const half = Math.floor(sampleCount(record) / 2);
  return [0, 1].map((part) => {
    const { channels, data, rateHz } = sliceSamples(record, part * half, (part + 1) * half);
    const rows = Array.from(data[0], (_, i) => [i / rateHz, ...data.map((values) => values[i])].join());
    const file = join(folder, `${name}-${part + 1}.csv`);
    writeFileSync(file, [['time_s', ...channels].join(), ...rows].join('\n'));
    return file;
  });
}

async function sawCuts(folder): Promise<Case[]> {
  const path = (name) => dataPath(`six-storey-frame-cases/${name}.csv`);
  const floors = [1, 2, 3, 4, 5, 6];
  const [first, second] = await halvesOf(path('case1'), folder, 'case1', { rateHz: 200 });
  const descriptions = [
    ...TYPES.flatMap((type) =>
      ['a', 'b'].map((side) => [`${type}, side ${side}`, type, floors.map((i) => `A${i}${side}`)]),
    ),
    ['building, both sides', 'building', floors.map((i) => [`A${i}a`, `A${i}b`])],
    ['shear-building, power', 'shear-building', floors.map((i) => `A${i}a`), ['--method', 'power']],
  ];
  return descriptions.flatMap(([how, type, channels, more = []]) =>
    [
      ['case 8', path('case8'), path('case1'), { losses: { k1: undefined, k2: undefined } }],
      ['case 2', path('case2'), path('case1'), { losses: { k1: undefined }, isSlight: true }],
      ['half of case 1', second, first, {}],
    ].map(([name, record, baseline, truth]) => ({
      set: 'Six-storey frame, saw cuts',
      name: `${name}, ${how}`,
      structure: building(
        type,
        floors.map(() => 1),
        channels,
      ),
      record: [record],
      baseline: [baseline],
      flags: ['--rate', '200', ...more],
      truth,
    })),
  );
}

function addedMass(): Case[] {
  const impacts = (state, numbers) =>
    numbers.map((i) => dataPath(`two-storey-added-mass/state${state}/carga_${state}_${i}.mat`));
  const from = (first, count) => Array.from({ length: count }, (_, i) => first + i);
  const truths = { 0: {}, 1: { masses: { m2: 0.1 } }, 3: { masses: { m2: 0.2 } }, 4: { masses: { m2: 0.21 } } };
  const descriptions = [
    ['building', ['1', '2'], from(11, 10)],
    ['shear-building', ['4', '3'], from(11, 10)],
    ['shear-building', ['1', '2'], from(11, 5), ['--band', '2:25']],
    [
      'building',
      [
        ['1', '4'],
        ['2', '3'],
      ],
      from(16, 5),
    ],
    ['building', ['1', '2'], [13]],
  ];
  return descriptions.flatMap(([type, channels, numbers, more = []]) =>
    Object.entries(truths).map(([state, truth]) => ({
      set: 'Two-storey frame, added mass',
      name: `state ${state}, ${type}, channels ${channels.join(' ')}, ${numbers.length} impacts ${more.join(' ')}`,
      structure: building(type, [0.075, 0.055], channels),
      record: impacts(state, numbers),
      baseline: impacts(0, from(1, 10)),
      flags: ['--rate', '500', ...more],
      truth,
    })),
  );
}

function settlement(): Case[] {
  const path = (name) => dataPath(`z24-bridge-settlement/${name}`);
  const references = [1, 2, 3].map((i) => `reference_${i}.npy`);
  const piers = ['k.pierA', 'k.pierB'];
  return readdirSync(path(''))
    .filter((name) => name.endsWith('.npy'))
    .flatMap((name) => {
      const others = references.filter((other) => other !== name);
      return [others, others.slice(0, 1)].map((baseline) => ({
        set: 'Z24 bridge, settlement',
        name: `${name} against ${baseline.length}`,
        structure: path('bridge.yaml'),
        record: [path(name)],
        baseline: baseline.map(path),
        flags: ['--rate', '100'],
        truth: references.includes(name) ? {} : { either: piers, ...(name.includes('80') && { sizeOfEither: -0.23 }) },
      }));
    });
}

function concreteFrame(): Case[] {
  const path = (name) => dataPath(`concrete-frame-simulated/${name}`);
  const names = readdirSync(path('')).filter((name) => name.endsWith('.npy'));
  return TYPES.flatMap((type) =>
    names.map((name) => {
      const [, storey, percent] = /storey(\d)-(\d+)/.exec(name) ?? [];
      const motion = Number(/motion(\d)/.exec(name)[1]);
      // A shear building gives the loss of the storey as a whole, which is less than that of its columns.
      const severity = type === 'building' ? -percent / 100 : undefined;
      const isSlight = type !== 'building' && name.startsWith('storey3-10');
      return {
        set: `Concrete frame, as ${type}`,
        name,
        structure: building(type, [1, 1, 1], ['2', '3', '4'], '1'),
        record: [path(name)],
        baseline: [path(`healthy_motion${1 + (motion % 4)}.npy`)],
        flags: ['--rate', '100'],
        truth: storey ? { losses: { [`k${storey}`]: severity }, isSlight } : {},
      };
    }),
  );
}

function shakeTable(): Case[] {
  const path = (frame, run) => dataPath(`three-storey-shake-table/${frame}_${run}.csv`);
  const masses = { stiff: [0.2335, 0.2335, 0.1788], flexible: [0.1602, 0.1602, 0.1421] };
  const runs = ['northridge', 'sine-1.0'];
  const softer = { losses: { k1: undefined, k2: undefined, k3: undefined } };
  return TYPES.flatMap((type) =>
    runs.flatMap((run, i) =>
      [
        ['stiff', 'stiff', [runs[1 - i]], {}],
        ['flexible', 'flexible', [runs[1 - i]], {}],
        ['flexible', 'stiff', runs, softer],
      ].map(([frame, healthy, baseline, truth]) => ({
        set: 'Three-storey frames',
        name: `${frame} ${run} against ${healthy}, ${type}`,
        structure: building(type, masses[healthy], ['floor1', 'floor2', 'floor3'], 'ground'),
        record: [path(frame, run)],
        baseline: baseline.map((own) => path(healthy, own)),
        truth,
      })),
    ),
  );
}

/** One state each, so one part is held against another. */
async function undamaged(folder): Promise<Case[]> {
  const berkeley = await halvesOf(dataPath('berkeley-building-2018/*HN2*'), folder, 'berkeley', {});
  const [base, fourth, roof] = ['BE', '4E', 'RE'];
  const thirteen = Array.from({ length: 13 }, (_, i) => ({ 3: fourth, 12: roof })[i]);
  const tower = ['wn_01.dat', 'wn_02.dat'].map((name) => dataPath(`five-storey-tower-forced/${name}`));
  return TYPES.flatMap((type) =>
    [0, 1].flatMap((i) => [
      {
        set: 'Berkeley building and steel tower',
        name: `Berkeley, half ${i + 1}, ${type}`,
        structure: building(
          type,
          thirteen.map(() => 1),
          thirteen,
          base,
        ),
        record: [berkeley[i]],
        baseline: [berkeley[1 - i]],
        truth: {},
      },
      {
        set: 'Berkeley building and steel tower',
        name: `tower, run ${i + 1}, ${type}`,
        structure: building(type, [1, 1, 1, 1, 1], ['5', '6', '7', '4', undefined]),
        record: [tower[i]],
        baseline: [tower[1 - i]],
        flags: ['--rate', '100'],
        // In the second run floor 3 reads 16% lower, and the peaks lie up to 2% lower.
        truth: { faulty: ['7'], hasDrifted: true },
      },
    ]),
  );
}

export async function measuredCases(folder): Promise<Case[]> {
  return [
    ...(await sawCuts(folder)),
    ...addedMass(),
    ...settlement(),
    ...concreteFrame(),
    ...shakeTable(),
    ...(await undamaged(folder)),
  ];
}
