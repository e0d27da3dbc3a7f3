import { describe, expect, test } from 'vitest';
import { METHOD_NAMES } from '../src/damage/assess.js';
import { passes } from '../src/verify/reference-case.js';
import { findCases, runCase } from '../src/verify/run-cases.js';
import { shakebench, shakebenchJson } from './support/cli.js';

describe('the reference cases', async () => {
  test.each(await findCases())('$method: $name', async (own) => {
    const { checks, passed } = await runCase(own);
    expect(checks.filter((check) => !check.passed)).toEqual([]);
    expect(passed).toBe(true);
  });
});

test('a figure out of tolerance, or with no value, is a miss', () => {
  const check = { quantity: '', expected: 1, tolerance: 0.1 };
  expect([1.05, 1.2, NaN].map((ours) => passes({ ...check, ours }))).toEqual([true, false, false]);
  expect([0, 1.2].map((ours) => passes({ ...check, ours, bound: 'at most' }))).toEqual([true, false]);
});

test('the command prints the expected value, ours and the tolerance', async () => {
  const { code, stdout } = await shakebench(['verify', 'deep-beam']);
  expect(code).toBe(0);
  expect(stdout).toMatch(/Expected +Ours +Tolerance[^]*pass/);
});

test('every damage method has a case through assess', async () => {
  const covered = (await findCases()).filter(({ through }) => through === 'assess').map(({ method }) => method);
  // The published form runs in the cases of "power", and "all" is no method of its own.
  expect(METHOD_NAMES.filter((name) => !covered.includes(name)).sort()).toEqual(['all', 'power-published']);
});

test('checks against published values are counted apart from substitutes', async () => {
  const [{ counts, checks }] = await shakebenchJson(['verify', 'domain-decomposition']);
  expect(counts).toEqual({ published: { passed: 1, total: 1 }, substitute: { passed: 4, total: 4 } });
  expect(checks.find(({ kind }) => kind === 'published').quantity).toContain('published displacements');
  const { stdout } = await shakebench(['verify', 'domain-decomposition']);
  expect(stdout).toMatch(/published values: 1 of 1 pass.\s+Checks against substitutes: 4 of 4 pass/);
});
