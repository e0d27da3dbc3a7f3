import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { writeModesFile } from '../../drivers/files/write-modes.js';
import { readModesFile } from '../../drivers/files/read-modes.js';
import { withStiffnesses } from '../../src/structure/tuned-yaml.js';
import { identifyModes } from '../../src/modal/identify.js';
import { toDense } from '../../src/numerics/sparse.js';
import { defineStructure } from '../../src/structure/load.js';
import { assemble } from '../../src/structure/structure.js';
import { simulate, uniformBuilding } from '../support/buildings.js';
import { scratchFolder, shakebench, shakebenchJson } from '../support/cli.js';

const { path, write } = scratchFolder();
const text = `# Our frame
type: shear-building
base: { channel: ground }
storeys:
  - { mass: 1000, channel: floor1 } # the lobby
  - mass: 1000
    stiffness: 1.5e6 # a guess
    channel: floor2
  - { mass: 1000, channel: floor3 }
`;
const structure = write('frame.yaml', text);
const records = [{}, { k2: -0.2 }].map((changes, seed) =>
  simulate(uniformBuilding(3), { rateHz: 100, seconds: 40, noise: 0.01, seed, changes }),
);
const [healthy, damaged] = records.map(({ channels, data, rateHz }, i) => {
  const rows = Array.from(data[0], (_, k) => [k / rateHz, ...data.map((values) => values[k])].join());
  return write(`${i}.csv`, [['time', ...channels].join(), ...rows].join('\n'));
});
const modes = records.map((own) => identifyModes(own, { inputs: ['ground'] }));
const assess = (baseline, record, ...rest) => [
  'assess',
  record,
  '--structure',
  structure,
  '--baseline',
  baseline,
  ...rest,
];

describe('assess', () => {
  it('shows all opinions, and writes them into a report', async () => {
    const { stdout } = await shakebench(assess(healthy, damaged, '--method', 'all', '--report', path('report.html')));
    expect(stdout).toMatch(/bayesian +storey 2 +damaged: k2/);
    expect(readFileSync(path('report.html'), 'utf8')).toMatch(/Second opinions.*element-updating/s);
    for (const output of [stdout, readFileSync(path('report.html'), 'utf8')]) {
      expect(output).toContain('2 of 2 independent lines of evidence');
      expect(output).toContain('not from a minimum-rank perturbation');
    }
  });

  it("says which algorithm gave one method's verdict", async () => {
    const { stdout } = await shakebench(assess(healthy, damaged, '--method', 'bayesian', '--report', path('one.html')));
    for (const output of [stdout, readFileSync(path('one.html'), 'utf8')])
      expect(output).toContain('come from a Gauss-Newton fit');
  });

  it('takes modes from files, and gives no verdict on those without uncertainty', async () => {
    const [before, after] = modes.map((own, i) => write(`${i}.json`, own));
    await writeModesFile(path('modes.csv'), modes[1].channels, modes[1].modes);
    const [[stated], [unstated]] = await Promise.all(
      [after, path('modes.csv')].map((own) => shakebenchJson(assess(before, own, '--method', 'element-updating'))),
    );
    expect([stated.status, unstated.status]).toEqual(['damaged', 'inconclusive']);
    expect(unstated.parameters[1].severity).toBeCloseTo(-0.2, 1);
  });

  it('does not write its report over a record', async () => {
    expect(await shakebench(assess(healthy, damaged, '--report', healthy))).toMatchObject({ code: 2 });
  });
});

describe('files of modes', () => {
  it('reads back a Universal File, with a legend of several lines', async () => {
    const channels = Array.from({ length: 14 }, (_, i) => `deck_sensor_${'abcdefghijklmn'[i]}`);
    const shape = channels.map((_, i) => 1 - i / 8);
    await writeModesFile(path('modes.uff'), channels, [{ frequencyHz: 2.5, dampingRatio: 0.01, shape }]);
    expect(readModesFile(path('modes.uff'))).toMatchObject({ channels, modes: [{ frequencyHz: 2.5, shape }] });
  });

  it('leaves records alone, and refuses broken modes', () => {
    expect(readModesFile(healthy)).toBeUndefined();
    expect(() => readModesFile(write('cut.json', JSON.stringify(modes[0]).slice(0, 200)))).toThrow('cannot be read');
    expect(() => readModesFile(write('bad.csv', 'mode,frequency_hz,damping_ratio,a\n1,x,0,1\n'))).toThrow(
      'frequencyHz',
    );
  });
});

describe('methods', () => {
  it('says which suit', async () => {
    const ambient = write('ambient.yaml', text.replace(/^base.*/m, ''));
    const [{ methods }] = await shakebenchJson(['methods', '--structure', ambient]);
    expect(methods).toContainEqual(expect.objectContaining({ name: 'element-updating', suits: true }));
    expect(methods).toContainEqual(
      expect.objectContaining({ name: 'bayesian', lacks: expect.stringContaining('input') }),
    );
  });
});

describe('calibrate', () => {
  it('finds the stiffnesses, and keeps the comments and the input', async () => {
    const { stdout } = await shakebench(['calibrate', healthy, '--structure', structure]);
    for (const { stiffness } of parse(stdout).storeys) expect(Math.abs(stiffness / 2e6 - 1)).toBeLessThan(0.02);
    expect(stdout).toMatch(/# Our frame.*# the lobby.*# a guess/s);
    expect(await shakebench(['calibrate', healthy, '--structure', structure, '--out', structure])).toMatchObject({
      code: 2,
    });
    expect(readFileSync(structure, 'utf8')).toBe(text);
  });

  it.each([
    [
      'a general structure',
      (j) => 0.8 + 0.1 * j,
      `type: general
materials: { steel: { E: 210 GPa, nu: 0.3, density: 7850 } }
nodes: { a: [0, 0], b: [0, 3], c: [4, 3], d: [4, 0] }
supports: [{ nodes: [a, d], fix: fixed }]
groups: { props: [p, q] }
elements:
  - &column { type: plane-frame, nodes: [a, b], material: steel, section: { shape: rectangle, width: 0.2, depth: 0.3 } }
  - { <<: *column, nodes: [c, d], split: true }
  - { <<: *column, nodes: [b, c], known: true }
  - { type: spring, name: p, node: b, direction: x, stiffness: 2 kN/mm }
  - { type: spring, name: q, node: c, direction: x, stiffness: 3e6 }
`,
    ],
    [
      'a beam',
      (j) => (j < 4 ? 0.9 : 1.2),
      `{ type: beam, length: 4, elements: 4, supports: cantilever, material: { E: 2.1e11, density: 7850 },
  section: { A: 0.01, I: 1e-5 }, attachments: [{ type: spring, node: 4, direction: z, stiffness: 1e5 }] }`,
    ],
  ])('writes %s with the tuned stiffness matrix and the same mass', (_, factorOf, source) => {
    const before = defineStructure(parse(source, { merge: true }));
    const springs = before.parameters.filter(({ kind, known }) => kind === 'stiffness' && !known);
    const tuned = springs.map((parameter, j) => ({ parameter, value: parameter.value * factorOf(j) }));
    const after = defineStructure(parse(withStiffnesses(source, before, tuned), { merge: true }));
    const wanted = before.parameters.map((own) => tuned.find(({ parameter }) => parameter === own)?.value ?? own.value);
    for (const kind of ['stiffness', 'mass']) {
      const expected = toDense(assemble(before, kind, wanted), before.dofs.length);
      const written = toDense(
        assemble(
          after,
          kind,
          after.parameters.map(({ value }) => value),
        ),
        after.dofs.length,
      );
      expected.forEach((row, i) => expect(written[i][i] / row[i]).toBeCloseTo(1, 3));
    }
  });
});
