import { InvalidArgumentError, type Command } from 'commander';
import { fitLoadTest, loadTestSchema } from '../../../simulators/reanalysis/load-test.js';
import {
  supportedStatics,
  whatIf,
  type Deflection,
  type StiffnessChange,
} from '../../../simulators/reanalysis/what-if.js';
import { InputError } from '../../input/errors.js';
import { readYamlFile } from '../../input/yaml-file.js';
import { loadStructure } from '../../structure/load.js';
import { signedPercent } from '../assessment-table.js';
import { repeated } from '../options.js';
import { printLine } from '../output.js';
import { formatTable, printable, significant } from '../table.js';

interface Flags {
  load?: { place: string; force: number }[];
  change?: StiffnessChange[];
  loadTest?: string;
  at?: string[];
  json?: boolean;
}

interface Result {
  changes: StiffnessChange[];
  misfit?: number;
  deflections: Deflection[];
}

export function register(program: Command): void {
  program
    .command('deflect')
    .description('Show how static deflections change when members lose stiffness, or find the losses from a load test')
    .argument('<STRUCTURE>', "the structure's YAML file")
    .option('--load <NODE:DIRECTION=FORCE>', 'a force in N or a moment in N·m; may be repeated', loads)
    .option('--change <PARAMETER=SEVERITY>', 'such as k2=-0.3 for a loss of 30%; may be repeated', changes)
    .option('--load-test <FILE>', 'find the changes from a measured flexibility; --change overrides them')
    .option('--at <NODE:DIRECTION>', 'show the deflection here; may be repeated', repeated)
    .option('--json', 'print JSON')
    .action(deflect);
}

function assignment(text: string): [name: string, value: number] {
  const [, name = '', value] = /^(.+)=\s*(\S+)$/.exec(text) ?? [];
  return [name.trim(), Number(value)];
}

function loads(text: string, earlier: Flags['load'] = []): Flags['load'] {
  const [place, force] = assignment(text);
  if (!Number.isFinite(force)) throw new InvalidArgumentError('Give a place and a force, such as "floor 2:x=1000".');
  return [...earlier, { place, force }];
}

function changes(text: string, earlier: StiffnessChange[] = []): StiffnessChange[] {
  const [name, severity] = assignment(text);
  if (!(severity > -1 && severity < Infinity))
    throw new InvalidArgumentError('Give a stiffness and a severity above -1, such as k2=-0.3.');
  return [...earlier, { name, severity }];
}

function deflect(path: string, { load, change = [], loadTest, at, json }: Flags): Promise<void> {
  if (!load && loadTest === undefined) throw new InputError('Nothing loads the structure. Add --load or --load-test.');
  const statics = supportedStatics(loadStructure(path));
  const fit = loadTest === undefined ? undefined : fitLoadTest(statics, readYamlFile(loadTest, loadTestSchema));
  const latest = [...new Map([...(fit?.changes ?? []), ...change].map((own) => [own.name, own])).values()];
  if (!load && (change.length > 0 || at)) throw new InputError('--change and --at need a load. Add --load.');
  const result = { changes: latest, misfit: fit?.misfit, deflections: load ? whatIf(statics, load, latest, at) : [] };
  return printLine(json ? JSON.stringify(result) : describe(result));
}

function describe({ changes, misfit, deflections }: Result): string {
  const ofChanges = changes.map(({ name, severity }) => [printable(name), signedPercent(severity)]);
  const largest = Math.max(...deflections.map(({ healthy }) => Math.abs(healthy)));
  const ofDeflections = deflections.map(({ place, unit, healthy, changed }) => [
    printable(place),
    significant(healthy),
    significant(changed),
    unit,
    // A place that stays still by symmetry moves only by rounding.
    Math.abs(healthy) > 1e-9 * largest ? signedPercent(changed / healthy - 1) : '-',
  ]);
  return [
    ofChanges.length > 0 && formatTable(['Parameter', 'Severity'], ofChanges),
    misfit !== undefined && `The fit misses ${significant(100 * misfit, 2)}% of the measured flexibility.`,
    ofDeflections.length > 0 && formatTable(['Place', 'Healthy', 'Changed', 'Unit', 'Change'], ofDeflections),
  ]
    .filter(Boolean)
    .join('\n\n');
}
