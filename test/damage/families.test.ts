import { describe, expect, test } from 'vitest';
import { grade } from '../../bench/real/grade.js';
import { crackCases, familyCases } from '../../bench/real/simulated.js';
import { scratchFolder } from '../support/cli.js';
import { hasReference } from '../support/external.js';
import { assessCase, damagedOf } from './support.js';

const { root } = scratchFolder();

describe.runIf(hasReference())('buildings from NumPy that are no shear buildings', () => {
  let made;
  const caseOf = (type, name) =>
    (made ??= familyCases(root, 3, 1)).find((own) => own.structure.type === type && own.name.match(name));

  test.each([
    ['shear', /as a shear building.*No rocking/],
    ['moment_frame', /as a frame, and the bending of its beams gives [456]\d%/],
    ['wall', /as a wall or a core/],
    ['rocking', /Its base rocks, which gives 2\d%/],
    ['torsional', /Its floors twist/],
  ])('%s: the baseline finds its form, and the loss is named alone', async (family, found) => {
    for (const name of ['base.*of', 'wind.*of', 'base.*healthy']) {
      const own = caseOf('building', `^${family}, ${name}`);
      const result = await assessCase(own);
      expect(grade(result, own.truth), own.name).toEqual(['right']);
      expect(result.notes.join(' ')).toMatch(found);
    }
  });

  test('a wall described as a shear building names no storey, blames the model and suggests "building"', async () => {
    const result = await assessCase(caseOf('shear-building', '^wall, base.*of'));
    expect(result).toMatchObject({
      status: 'inconclusive',
      reason: expect.stringMatching(/model is at fault/),
      sensors: [],
    });
    expect(result.parameters.map(({ verdict }) => verdict)).not.toContain('healthy');
    expect(result.notes.join()).toContain('type: building');
  });

  test('a record against itself reads zero', async () => {
    const own = caseOf('building', '^rocking, wind.*healthy');
    const { parameters } = await assessCase({ ...own, record: own.baseline });
    expect(parameters.map(({ severity }) => severity)).toEqual([0, 0, 0, 0].map((zero) => expect.closeTo(zero, 6)));
  });

  test('a breathing crack is never healthy, and is put in no other storey', async () => {
    for (const own of crackCases(root, 1).slice(0, 2)) {
      const result = await assessCase(own);
      expect(result.status).not.toBe('healthy');
      expect(result.parameters[0].verdict).not.toBe('healthy');
      expect(damagedOf(result).filter((name) => name !== 'k2')).toEqual([]);
    }
  });
});
