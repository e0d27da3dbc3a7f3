import { ChangeDetector } from '../change/record.js';
import { undecided } from '../change/verdict.js';
import { InputError } from '../input/errors.js';
import { suggest } from '../input/suggest.js';
import { trimPadding } from '../signal/padding.js';
import { endTime, type Samples } from '../signal/samples.js';
import { slidingWindows, type WindowPlan } from '../signal/windows.js';
import { channelsOf, inputChannelsOf, type Structure } from '../structure/structure.js';
import { observedStructure } from '../structure/unmodelled.js';
import type { Comparison } from './comparison.js';
import type { Baseline, OnlineMethod } from './method.js';
import { chooseMethod, ONLINE_METHOD_NAMES } from './methods.js';
import { consult } from './opinions/consult.js';
import { gatherEvidence, hasRecords, type Source } from './opinions/evidence.js';
import { OPINIONS } from './opinions/list.js';
import { lackOf } from './opinions/needs.js';
import type { State } from './opinions/opinion.js';
import { ALL, attempt, consultAll } from './opinions/panel.js';
import { comparePaired } from './power/paired.js';
import { comparePublished } from './published/published.js';
import { pairTests } from './repeats.js';
import { isFailure, type Assessment, type Failure } from './result.js';
import { DEFAULT_THRESHOLDS, type FitSettings, type Thresholds } from './settings.js';
import { reconcile } from './unmodelled.js';
import { judge } from './verdict.js';
import { compareRecord, compareRepeats, type Blocks } from './whole-record.js';

export interface AssessOptions extends FitSettings {
  /** By default the first that suits the structure. */
  method?: string;
  /** With `all`, the method whose figures are given. By default the first that suits. */
  lead?: string;
  thresholds?: Thresholds;
  /** The baseline and the record are tests under one load. Several of either are repeats, and are averaged. */
  sameLoad?: boolean;
}

const PUBLISHED = 'power-published';
const SECOND_OPINIONS = [...OPINIONS.map(({ name }) => name), ALL];
export const METHOD_NAMES = [...ONLINE_METHOD_NAMES, PUBLISHED, ...SECOND_OPINIONS];

/** Whether `assessSources` takes the method. */
export function isSecondOpinion(method = ''): boolean {
  return SECOND_OPINIONS.includes(method);
}

/** The channels that records must hold. Tests under the same load need no measured force. */
export function channelsNeeded(structure: Structure, { sameLoad, method }: AssessOptions): string[] {
  return sameLoad && !isSecondOpinion(method) ? structure.sensors.map(({ channel }) => channel) : channelsOf(structure);
}

/** Whether the method needs whole tests in memory, and so cannot take a stream or give windows. */
export function needsWholeTests({ method, sameLoad }: AssessOptions): boolean {
  return sameLoad === true || (method !== undefined && !ONLINE_METHOD_NAMES.includes(method));
}

/** Compares tests with the healthy ones: whether the structure has changed, and where. Several `tests` are repeats. */
export async function assessTests(
  structure: Structure,
  healthy: readonly Samples[],
  tests: readonly Samples[],
  options: AssessOptions,
): Promise<Assessment> {
  const assessment = await assessMembers(structure, healthy, tests, options);
  return reconcile(assessment, detectorFor(structure, healthy, options).inTests(tests));
}

/** The same without the change. */
export async function assessMembers(
  structure: Structure,
  healthy: readonly Samples[],
  tests: readonly Samples[],
  options: AssessOptions,
): Promise<Assessment> {
  const { method = 'power', thresholds = DEFAULT_THRESHOLDS, sameLoad = false, ...fit } = options;
  if (!METHOD_NAMES.includes(method))
    throw new InputError(`The method "${method}" is not known. ${suggest(method, METHOD_NAMES)}`);
  if (!sameLoad && method === PUBLISHED && Math.max(tests.length, healthy.length) > 1) {
    throw new InputError(
      'Repeated tests are averaged, which needs the same load in each. Add --same-load, or give one of each.',
    );
  }
  if (new Set(tests.map(({ rateHz }) => rateHz.toPrecision(4))).size > 1)
    throw new InputError('Repeats of a test need the same rate, and these differ. Check the files.');
  if (!needsWholeTests(options)) return assessRepeats(structure, healthy, tests, options);
  const pair = sameLoad ? pairTests(healthy, tests) : { healthy: healthy[0], current: tests[0], notes: [] };
  if (isSecondOpinion(method)) {
    const sources = { healthy: sameLoad ? [pair.healthy] : healthy, current: sameLoad ? [pair.current] : tests };
    const assessment = await consultSources(structure, sources, options);
    return { ...assessment, notes: [...pair.notes, ...assessment.notes] };
  }
  // A measured base motion is all the load there is, so pairing would add nothing.
  const isShaken = structure.loads.length === 0 && inputChannelsOf(structure).length > 0;
  const assessment =
    method === PUBLISHED
      ? judge(comparePublished(structure, pair.healthy, pair.current, fit, sameLoad), method, thresholds)
      : isShaken || method !== 'power'
        ? await assessRepeats(structure, [pair.healthy], [pair.current], options)
        : judge(comparePaired(structure, pair.healthy, pair.current, fit), method, thresholds);
  return { ...assessment, notes: [...pair.notes, ...assessment.notes] };
}

/** One second opinion, or all that suit. Either state may be given by its modes. */
export async function assessSources(
  structure: Structure,
  sources: Record<State, Source>,
  options: AssessOptions,
  onProgress?: (share: number) => void,
): Promise<Assessment> {
  const { healthy, current } = sources;
  const assessment = await consultSources(structure, sources, options, onProgress);
  const hasSamples = hasRecords(healthy) && hasRecords(current);
  return reconcile(
    assessment,
    hasSamples
      ? detectorFor(structure, healthy, options).inTests(current)
      : undecided('It takes records, not files of modes.'),
  );
}

async function consultSources(
  structure: Structure,
  sources: Record<State, Source>,
  options: AssessOptions,
  onProgress?: (share: number) => void,
): Promise<Assessment> {
  const { method, thresholds = DEFAULT_THRESHOLDS, bandHz, timeStepping, isolate, reference } = options;
  const inquiry = gatherEvidence(structure, sources, { bandHz, timeStepping });
  const opinion = OPINIONS.find(({ name }) => name === method);
  if (opinion) {
    const lack =
      isolate || reference !== undefined
        ? 'it fits the whole structure and holds the masses. Leave out --isolate and --reference.'
        : lackOf(opinion, structure);
    if (lack !== undefined) throw new InputError(`The method "${method}" does not suit ${structure.name}: ${lack}`);
    return consult(opinion, inquiry, thresholds);
  }
  const { healthy, current } = sources;
  if (!hasRecords(healthy) || !hasRecords(current)) return consultAll(inquiry, thresholds, undefined, onProgress);
  const { name } = chooseMethod(structure, options, options.lead);
  const lead = await attempt(name, () =>
    assessRepeats(structure, healthy, current, { ...options, method: options.lead }),
  );
  return consultAll(inquiry, thresholds, lead, onProgress);
}

/** One verdict for a record of any length, in bounded memory. */
export async function assessStream(
  structure: Structure,
  healthy: readonly Samples[],
  blocks: Blocks,
  options: AssessOptions,
): Promise<Assessment> {
  const detector = detectorFor(structure, healthy, options);
  const watched = detector.watch(blocks);
  const assessment = await assessBy(structure, healthy, options, (method, baseline) =>
    compareRecord(structure, method, baseline, watched),
  );
  // With no baseline for the members, nothing has read the record yet.
  while (!(await watched.next()).done);
  return reconcile(assessment, detector.inStream());
}

function assessRepeats(
  structure: Structure,
  healthy: readonly Samples[],
  tests: readonly Samples[],
  options: AssessOptions,
): Promise<Assessment> {
  return assessBy(structure, healthy, options, (method, baseline) =>
    (tests.length === 1 ? compareRecord : compareRepeats)(structure, method, baseline, tests),
  );
}

async function assessBy(
  structure: Structure,
  healthy: readonly Samples[],
  options: AssessOptions,
  compare: (method: OnlineMethod, baseline: Baseline) => Promise<Comparison>,
): Promise<Assessment> {
  const { method, baseline, thresholds } = learn(structure, healthy, options);
  if (isFailure(baseline)) return withoutBaseline(method, baseline);
  const assessment = judge(await compare(method, baseline), baseline.method, thresholds);
  return { ...assessment, notes: [...baseline.notes, ...assessment.notes] };
}

/** A verdict for each window. A record shorter than one window gives one that says so. */
export async function* assessWindows(
  structure: Structure,
  healthy: readonly Samples[],
  blocks: Blocks,
  plan: WindowPlan,
  options: AssessOptions,
): AsyncGenerator<Assessment> {
  const { method, baseline, thresholds } = learn(structure, healthy, options);
  const detector = detectorFor(structure, healthy, options);
  let count = 0;
  for await (const window of slidingWindows(blocks, plan)) {
    count++;
    const span = { startTime: window.startTime, endTime: endTime(window) };
    const assessment = isFailure(baseline)
      ? { ...withoutBaseline(method, baseline), ...span }
      : judge(method.compare(structure, baseline, window), baseline.method, thresholds);
    yield reconcile(assessment, detector.inWindow(window));
  }
  const reason = `The record is too short for one window of ${plan.seconds} s.`;
  if (count === 0) yield reconcile(inconclusive(method, { obstacle: 'short', reason }), undecided(reason));
}

function detectorFor(structure: Structure, healthy: readonly Samples[], { bandHz }: AssessOptions): ChangeDetector {
  // Tests under the same load come without their forces.
  const loads = structure.loads.filter(({ channel = '' }) => healthy[0].channels.includes(channel));
  return new ChangeDetector(observedStructure({ ...structure, loads }), healthy, bandHz);
}

function learn(
  structure: Structure,
  healthy: readonly Samples[],
  options: AssessOptions,
): { method: OnlineMethod; baseline: Baseline | Failure; thresholds: Thresholds } {
  const { bandHz, timeStepping, isolate, reference, thresholds = DEFAULT_THRESHOLDS } = options;
  const fit = { bandHz, timeStepping, isolate, reference };
  const method = chooseMethod(structure, fit, options.method);
  return { method, baseline: method.learn(structure, healthy.map(trimPadding), fit), thresholds };
}

function withoutBaseline(method: OnlineMethod, { reason }: Failure): Assessment {
  return inconclusive(method, { obstacle: 'baseline', reason: `The baseline cannot be used. ${reason}` });
}

function inconclusive({ name }: OnlineMethod, failure: Failure): Assessment {
  return { status: 'inconclusive', method: name, ...failure, parameters: [], sensors: [], notes: [] };
}
