import { assessMembers } from '../../damage/assess.js';
import type { Assessment } from '../../damage/result.js';
import { selectChannels } from '../../signal/samples.js';
import type { Structure } from '../../structure/structure.js';
import { newmarkRecord, randomLoads } from '../newmark.js';
import { noiseStudy, REPORT_RATE_HZ, REPORT_SAMPLES } from '../noise-study.js';
import { FURTHER_CASES, REPORT_CASES, type ReportCase } from '../power-report.js';
import type { Check, ReferenceCase } from '../reference-case.js';

const SOURCE = 'Li, Keating and Stubbs, Caltrans report CA15-2107, 2016';
const TOLERANCE = 1e-6;
const NOISE_TRIALS = 3;

/** For each estimator, the index that is furthest from its designed value. */
async function runExact({ structure, factors, isCosine, isolate }: ReportCase): Promise<Check[]> {
  const cosine = Float64Array.from(
    { length: REPORT_SAMPLES },
    (_, t) => 100 * Math.cos((2 * Math.PI * t) / REPORT_RATE_HZ),
  );
  const loads = isCosine ? structure.loads.map(() => cosine) : randomLoads(structure, REPORT_SAMPLES, 1);
  const tests = [{}, factors].map((own) => newmarkRecord(structure, { rateHz: REPORT_RATE_HZ, loads, factors: own }));
  const checks: Check[] = [];
  for (const method of ['power', 'power-published']) {
    const parameters: Assessment['parameters'] = [];
    for (const nodes of isolate ?? [undefined]) {
      const part = nodes ? withSensorsAround(structure, nodes) : structure;
      const [healthy, damaged] = tests.map((test) =>
        selectChannels(
          test,
          part.sensors.map(({ channel }) => channel),
        ),
      );
      const result = await assessMembers(part, [healthy], [damaged], {
        method,
        sameLoad: true,
        timeStepping: 'newmark',
        isolate: nodes,
      });
      parameters.push(...result.parameters);
    }
    const expected = isolate ? Object.keys(factors) : structure.parameters.map(({ name }) => name);
    const absent = expected
      .filter((name) => !parameters.some((parameter) => parameter.name === name))
      .map((name) => ({ name, index: undefined }));
    const [worst] = [...parameters, ...absent]
      .map(({ name, index = Infinity }) => ({
        quantity: `${method}: ${name}, the worst of ${parameters.length} indices`,
        expected: 1 / (factors[name] ?? 1),
        ours: index,
        tolerance: TOLERANCE,
      }))
      .sort((a, b) => Math.abs(b.ours - b.expected) - Math.abs(a.ours - a.expected) || 0);
    checks.push(worst);
  }
  return checks;
}

/** An isolated node needs only its own and its neighbours' sensors. */
function withSensorsAround(structure: Structure, names: readonly string[]): Structure {
  const isNamed = (node: number): boolean => names.includes(structure.nodes[node].name);
  const near = structure.members.filter(({ nodes }) => nodes.some(isNamed)).flatMap(({ nodes }) => nodes);
  return {
    ...structure,
    sensors: structure.sensors.filter(({ reads }) => near.includes(structure.dofs[reads[0].coordinate].node)),
  };
}

function exactCases(builders: Record<string, () => ReportCase>, kind: ReferenceCase['kind']): ReferenceCase[] {
  return Object.entries(builders).map(([name, build]) => ({
    method: 'power',
    name,
    source: SOURCE,
    kind,
    through: 'assess',
    run: async () => (await runExact(build())).map((check) => ({ ...check, kind })),
  }));
}

function noiseCase(kind: 'chain' | 'rod', report: Partial<Awaited<ReturnType<typeof noiseStudy>>>): ReferenceCase {
  return {
    method: 'power',
    name: `Noise study, ${kind}, 5% noise`,
    source: SOURCE,
    kind: 'published',
    through: 'assess',
    async run() {
      const ours = await noiseStudy(kind, 0.05, NOISE_TRIALS);
      const check = (what: string, published: number, value: number, limit: number): Check => ({
        quantity: `worst ${what} index error (the report: ${published})`,
        expected: limit,
        ours: value,
        tolerance: 0,
        bound: 'at most',
      });
      return [
        check('mass or stiffness', report.massAndStiffness!, ours.massAndStiffness, 0.01),
        ...(report.damping ? [check('damping', report.damping, ours.damping, 0.1)] : []),
      ];
    },
  };
}

export const cases: readonly ReferenceCase[] = [
  ...exactCases(REPORT_CASES, 'published'),
  ...exactCases(FURTHER_CASES, 'substitute'),
  noiseCase('chain', { massAndStiffness: 0.03, damping: 0.63 }),
  noiseCase('rod', { massAndStiffness: 0.49 }),
];
