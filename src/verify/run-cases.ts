import { readdirSync } from 'node:fs';
import { passes, type Check, type Kind, type ReferenceCase } from './reference-case.js';

interface Count {
  passed: number;
  total: number;
}

export interface CaseResult extends Omit<ReferenceCase, 'run'> {
  checks: (Check & { kind: Kind; passed: boolean })[];
  counts: Record<Kind, Count>;
  passed: boolean;
}

/** Every case in the `cases` folder, so that a method adds its own by adding a file. */
export async function findCases(): Promise<ReferenceCase[]> {
  const folder = new URL('./cases/', import.meta.url);
  const files = readdirSync(folder)
    .filter((name) => /^[^.]+\.[jt]s$/.test(name))
    .sort();
  const modules = await Promise.all(
    files.map((name) => import(new URL(name, folder).href) as Promise<{ cases: readonly ReferenceCase[] }>),
  );
  return modules.flatMap(({ cases }) => cases);
}

export async function runCase(own: ReferenceCase): Promise<CaseResult> {
  const { method, name, source, kind, through } = own;
  const checks = (await own.run()).map((check) => ({
    ...check,
    kind: check.kind ?? 'substitute',
    passed: passes(check),
  }));
  const passed = checks.length > 0 && checks.every((check) => check.passed);
  return { method, name, source, kind, through, checks, counts: countChecks(checks), passed };
}

export function countChecks(checks: CaseResult['checks']): CaseResult['counts'] {
  const countOf = (kind: Kind): Count => {
    const own = checks.filter((check) => check.kind === kind);
    return { passed: own.filter(({ passed }) => passed).length, total: own.length };
  };
  return { published: countOf('published'), substitute: countOf('substitute') };
}
