import { parse } from 'node:path';
import { z } from 'zod';
import { readRecords } from '../../../simulators/excitation/records.js';
import { checkScenario, describeUnknown } from '../../../simulators/scenario-checks.js';
import { buildScenario, listExcitations, rigFields, type Scenario } from '../../../simulators/scenario.js';
import { damageSchema } from '../../../simulators/damage.js';
import { METHOD_NAMES } from '../../damage/assess.js';
import { chooseMethod } from '../../damage/methods.js';
import { powerMethod } from '../../damage/power/method.js';
import { InputError } from '../../input/errors.js';
import { nameField } from '../../input/fields.js';
import { readYamlFile, within, type Origin } from '../../input/yaml-file.js';
import type { AnalysisSettings } from '../../pipeline/config/monitor.js';
import { channelsOf } from '../../structure/structure.js';
import { analysisOf, simulatedScenarioSchema } from '../scenario/schema.js';
import { toPlain, type PlainScenario } from './plain-scenario.js';

const MOST_TRIALS = 1_000_000;
/** A trial holds its samples in memory: this many take 400 MB. */
const MOST_VALUES = 50_000_000;
const AMBIENT_SPAN_SECONDS = 300;
const AS_GIVEN = 'scenario';

const distinct = <T extends z.ZodType>(entry: T): z.ZodArray<T> =>
  z
    .array(entry)
    .min(1)
    .refine((list) => new Set(list).size === list.length, 'an entry comes twice. Remove one.');
const seconds = z.number().positive().max(86_400);

export const campaignSchema = z.strictObject({
  name: nameField.optional().describe("By default, the file's."),
  scenario: z
    .union([z.string().min(1), simulatedScenarioSchema])
    .describe("A scenario's file, or its description. The campaign replaces its seed and its damage."),
  seed: rigFields.seed,
  trials: z.int().min(1).max(MOST_TRIALS).default(10).describe('For each place, size, noise and excitation.'),
  parameters: distinct(nameField).optional().describe('Where the damage is. By default, every stiffness in turn.'),
  severities: distinct(damageSchema.shape.severity.refine(Boolean, 'healthy trials are run anyway. Remove the 0.'))
    .default([-0.02, -0.04, -0.06, -0.1, -0.2])
    .describe('How large it is: -0.1 is a loss of 10%.'),
  noise: distinct(z.number().min(0).max(100)).optional().describe("Values for the scenario's sensors.noise."),
  excitations: z
    .record(z.string(), rigFields.excitation)
    .refine((named) => Object.keys(named).length > 0, 'name at least one, or remove this key.')
    .optional()
    .describe("Named excitations, each of which replaces the scenario's."),
  damageAt: seconds.optional().describe("By default when the scenario's begins, or once the baseline is learned."),
  withinSeconds: seconds
    .optional()
    .describe('How long an alert may take. By default three windows, or 900 s without a measured input.'),
  healthySeconds: seconds
    .optional()
    .describe('How long each healthy trial is watched. By default ten windows, or 3000 s.'),
  methods: distinct(z.enum(METHOD_NAMES)).optional().describe('Compare these on whole records, with no monitor.'),
  recordSeconds: seconds.optional().describe("With methods: each record's length. By default the scenario's."),
});

/** One noise under one excitation. */
export interface Condition {
  excitation: string;
  noise: number;
  scenario: PlainScenario;
}

/** What a trial does: follow a monitor, or give two whole records to each method. */
export type Procedure =
  | { type: 'monitor'; damageAt?: number; withinSeconds: number; healthySeconds: number }
  | { type: 'records'; methods: string[]; recordSeconds: number };

/** All that decides a campaign's result, as plain JSON. */
export interface Campaign {
  name: string;
  seed: number;
  trials: number;
  parameters: string[];
  /** From the smallest change to the largest. */
  severities: number[];
  conditions: Condition[];
  analysis: AnalysisSettings;
  procedure: Procedure;
}

type Description = z.output<typeof campaignSchema>;

export async function loadCampaign(path: string): Promise<Campaign> {
  const { value, origin } = readYamlFile(path, campaignSchema);
  const described =
    typeof value.scenario === 'string'
      ? readYamlFile(origin.resolve(value.scenario), simulatedScenarioSchema)
      : { value: value.scenario, origin: within(origin, 'scenario') };
  const [scenario, analysis] = [buildScenario(described), analysisOf(described.value)];
  if (analysis.baseline.files)
    throw scenario.origin.errorAt(['baseline', 'files'], 'a campaign simulates its baselines. Give learnSeconds.');
  if (value.severities.some((severity) => severity * value.severities[0] < 0))
    throw origin.errorAt(['severities'], 'losses and gains make different curves. Give one or the other.');
  const campaign: Campaign = {
    name: value.name ?? parse(path).name,
    seed: value.seed,
    trials: value.trials,
    parameters: parametersOf(value, scenario, origin),
    severities: value.severities.toSorted((a, b) => Math.abs(a) - Math.abs(b)),
    conditions: await conditionsOf(value, scenario, origin),
    analysis,
    procedure: procedureOf(value, scenario, analysis, origin),
  };
  const { trials, conditions, parameters, severities } = campaign;
  const count = trials * conditions.length * (parameters.length * severities.length + 1);
  if (count > MOST_TRIALS)
    throw origin.errorAt(['trials'], `this makes ${count} trials, and the limit is ${MOST_TRIALS}. Ask for fewer.`);
  return campaign;
}

function parametersOf({ parameters }: Description, { structure }: Scenario, origin: Origin): string[] {
  const names = structure.parameters.map(({ name }) => name);
  parameters?.forEach((name, i) => {
    if (!names.includes(name)) throw origin.errorAt(['parameters', i], describeUnknown('parameter', name, names));
  });
  return (
    parameters ?? structure.parameters.flatMap(({ name, kind, known }) => (kind === 'stiffness' && !known ? name : []))
  );
}

async function conditionsOf(value: Description, scenario: Scenario, origin: Origin): Promise<Condition[]> {
  const named = Object.entries(value.excitations ?? {}).map(
    ([name, given]) => [name, listExcitations(given, within(origin, 'excitations', name))] as const,
  );
  const conditions: Condition[] = [];
  for (const [excitation, excitations] of named.length > 0 ? named : [[AS_GIVEN, scenario.excitations] as const]) {
    const driven = { ...scenario, excitations };
    checkScenario(driven);
    const plain = toPlain(driven, await readRecords(driven));
    for (const noise of value.noise ?? [scenario.sensors.noise])
      conditions.push({ excitation, noise, scenario: { ...plain, sensors: { ...plain.sensors, noise } } });
  }
  return conditions;
}

function procedureOf(value: Description, scenario: Scenario, analysis: AnalysisSettings, origin: Origin): Procedure {
  const { methods } = value;
  const { window, baseline } = analysis;
  const stray = (
    methods ? (['damageAt', 'withinSeconds', 'healthySeconds'] as const) : (['recordSeconds'] as const)
  ).find((key) => value[key] !== undefined);
  if (stray) throw origin.errorAt([stray], `this has no effect ${methods ? 'with' : 'without'} "methods". Remove it.`);
  const checkLength = (length: number): void => {
    const most = Math.floor(MOST_VALUES / scenario.rateHz / channelsOf(scenario.structure).length);
    if (length > most)
      throw origin.errorAt(
        [],
        `a trial would last ${length} s, and this structure's may last ${most} s. Use more and shorter trials.`,
      );
  };
  if (methods) {
    const { recordSeconds = Number.isFinite(scenario.seconds) ? scenario.seconds : baseline.learnSeconds } = value;
    checkLength(recordSeconds);
    if (recordSeconds * scenario.rateHz < 1)
      throw origin.errorAt(['recordSeconds'], 'this is less than one sample. Lengthen it.');
    return { type: 'records', methods, recordSeconds };
  }
  const span = Math.max(
    window.seconds,
    window.hopSeconds,
    isAmbient(scenario, analysis, origin) ? AMBIENT_SPAN_SECONDS : 0,
  );
  const scheduled = scenario.damage.length > 0 ? Math.min(...scenario.damage.map(({ at }) => at)) : undefined;
  const { damageAt = scheduled, withinSeconds = 3 * span, healthySeconds = 10 * span } = value;
  if (damageAt !== undefined && damageAt < baseline.learnSeconds) {
    const remedy = `Set damageAt to ${baseline.learnSeconds} or later.`;
    throw origin.errorAt(['damageAt'], `damage at ${damageAt} s would be learned as healthy. ${remedy}`);
  }
  checkLength((damageAt ?? baseline.learnSeconds) + Math.max(withinSeconds, healthySeconds));
  return { type: 'monitor', damageAt, withinSeconds, healthySeconds };
}

/** Whether the monitor will go by modes, which take minutes to show. */
function isAmbient({ structure }: Scenario, { damage }: AnalysisSettings, origin: Origin): boolean {
  const { method, ...fit } = damage;
  try {
    return chooseMethod(structure, fit, method).name !== powerMethod.name;
  } catch (error) {
    throw error instanceof InputError ? origin.errorAt(['scenario'], error.message) : error;
  }
}
