import { setImmediate } from 'node:timers/promises';
import type { Command } from 'commander';
import { InputError } from '../../input/errors.js';
import { suggest } from '../../input/suggest.js';
import type { Check } from '../../verify/reference-case.js';
import { countChecks, findCases, runCase, type CaseResult } from '../../verify/run-cases.js';
import { colors } from '../colors.js';
import { withProgress } from '../progress.js';
import { formatTable, significant } from '../table.js';

const HEADER = ['Case', 'Quantity', 'Expected', 'Ours', 'Tolerance', 'Against', 'Result'];

export function register(program: Command): void {
  program
    .command('verify')
    .description('Rerun the reference cases, against published values and substitutes; exits 1 on a miss')
    .argument('[METHOD...]', "only these methods' cases")
    .option('--markdown', "print the docs' validation page")
    .option('--json', 'print one JSON line for each case')
    .action(verify);
}

async function verify(methods: string[], { markdown, json }: { markdown?: boolean; json?: boolean }): Promise<void> {
  const all = await findCases();
  const known = [...new Set(all.map(({ method }) => method))].sort();
  const unknown = methods.find((method) => !known.includes(method));
  if (unknown !== undefined) throw new InputError(`There are no cases for "${unknown}". ${suggest(unknown, known)}`);
  const cases = all.filter(({ method }) => methods.length === 0 || methods.includes(method));
  const results: CaseResult[] = [];
  await withProgress('Verifying', async (report) => {
    for (const own of cases) {
      report(results.push(await runCase(own)) / cases.length);
      await setImmediate();
    }
  });
  const byMethod = known
    .map((method) => results.filter((result) => result.method === method))
    .filter((own) => own.length > 0);
  const total = totalOf(results);
  if (json) for (const result of results) console.log(JSON.stringify(result));
  else
    console.log(
      (markdown ? [PAGE_HEAD, total, ...byMethod.map(section)] : [...byMethod.map(table), total]).join('\n\n'),
    );
  if (results.some(({ passed }) => !passed)) process.exitCode = 1;
}

function totalOf(results: readonly CaseResult[]): string {
  const passing = (own: readonly CaseResult[]): string =>
    `${own.filter(({ passed }) => passed).length} of ${own.length}`;
  const { published, substitute } = countChecks(results.flatMap(({ checks }) => checks));
  return [
    `${passing(results)} cases pass.`,
    `Checks against published values: ${published.passed} of ${published.total} pass.`,
    `Checks against substitutes: ${substitute.passed} of ${substitute.total} pass.`,
    `Cases through assess: ${passing(results.filter(({ through }) => through))} pass.`,
  ].join('\n');
}

function rowsOf(results: readonly CaseResult[], miss: string): string[][] {
  return results.flatMap(({ name, kind, through, checks }) =>
    checks.map((check, i) => [
      i > 0 ? '' : `${name}${through ? ', through assess' : ''}${kind === 'substitute' ? ' (substitute)' : ''}`,
      check.quantity,
      ...figures(check),
      check.kind,
      check.passed ? 'pass' : miss,
    ]),
  );
}

/** With enough digits to see the tolerance. */
function figures({ expected, ours, tolerance, bound }: Check): string[] {
  const digits =
    bound || !tolerance || !expected
      ? 3
      : Math.min(12, Math.max(4, 2 + Math.ceil(Math.log10(Math.abs(expected) / tolerance))));
  const limit = bound ? `${bound === 'at most' ? '≤' : '≥'} ` : '';
  return [
    limit + significant(expected, Math.max(4, digits)),
    significant(ours, digits),
    tolerance ? significant(tolerance, 2) : '-',
  ];
}

function sourcesOf(results: readonly CaseResult[]): string {
  return [...new Set(results.map(({ source }) => source))].join('; ');
}

function table(results: readonly CaseResult[]): string {
  return `${colors.bold(results[0].method)}: ${sourcesOf(results)}\n${formatTable(HEADER, rowsOf(results, colors.red('MISS')))}`;
}

function section(results: readonly CaseResult[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  const lines = [HEADER, HEADER.map(() => '---'), ...rowsOf(results, '**miss**')].map(line);
  return `## ${results[0].method}\n\nSource: ${sourcesOf(results)}.\n\n${lines.join('\n')}`;
}

const PAGE_HEAD = `# Validation

Written by \`shakebench verify --markdown > docs/validation.md\`. Each case is seeded and reads no files.

A check is against a published value only if its source prints that value. Any other is against a substitute: a closed
form, or a value or limit of our own. A whole case is a substitute where the source gives none, or where its model or data
are not public.

Every damage method has a case that goes through \`assess\`, from records to a verdict. The other cases call a method's
inner steps, so they show that the mathematics is right, and not that a verdict is.

With \`--json\`, each case is one line. Its \`counts\` give \`passed\` and \`total\` for \`published\` and for \`substitute\`, each
check has its \`kind\`, and \`through\` is \`assess\` where that applies.`;
