// From the hypotheses that tie to what may be said of each member: equations (12) and (13) of docs/estimator.md.
import { median } from '../../numerics/statistics.js';
import { CAUSES, MODEL_ERROR, VERDICTS } from '../../updating/constants.js';
import type { Change, Comparison } from '../comparison.js';
import { describeStiffening } from '../verdict.js';
import { describeCauses, REMEDIES, type Candidate, type Candidates, type Cause } from './causes.js';
import { effectOn, type Hypothesis } from './hypotheses.js';

/** The best hypothesis first, then those that it does not clearly beat. */
export interface Contest {
  tied: readonly Hypothesis[];
  /** From the change of an entry. */
  severityOf: (change: number) => number;
  /** Every hypothesis allows small changes of the sensors and masses, which the members' figures do not. */
  hasSlack?: boolean;
}

const isAmplitude = ({ kind }: Cause): boolean => kind === 'amplitude';

/**
 * Equation (12). A change counts only as far as every hypothesis that ties has it too.
 * @param weights The entries that the change is a weighted mean of.
 */
export function allowForRivals(
  change: Change,
  weights: readonly (readonly [entry: number, weight: number])[],
  { tied, severityOf, hasSlack }: Contest,
): Change {
  if (!change.measurement) return change;
  const [best] = tied;
  let { apparentLoss, hiddenLoss } = change.measurement;
  let { caveat } = change;
  const { severity } = change.measurement;
  for (const rival of tied) {
    const effect = (counts: (cause: Cause) => boolean): number =>
      severityOf(weights.reduce((total, [entry, weight]) => total + weight * effectOn(rival, entry, counts), 0));
    const extra = rival.causes.filter((cause) => !best.causes.includes(cause) || isAmplitude(cause));
    // Where nothing else competes, it is for the interval to say whether a change is there at all.
    const competes = hasSlack || rival.causes.some((cause) => cause.kind !== change.kind || extra.includes(cause));
    const gap =
      competes || (change.kind === 'mass' && rival !== best) ? effect((cause) => !isAmplitude(cause)) - severity : 0;
    const softening = -CAUSES.unevenSoftening * effect(isAmplitude);
    if (Math.max(Math.abs(gap), Math.abs(softening)) > Math.max(apparentLoss, hiddenLoss))
      caveat = describeTie(best, rival);
    apparentLoss = Math.max(apparentLoss, gap, softening);
    hiddenLoss = Math.max(hiddenLoss, -gap, -softening);
  }
  const isSuspect = best.causes.some(({ kind, name }) => kind === change.kind && name === change.name);
  return { ...change, caveat, isSuspect, measurement: { ...change.measurement, apparentLoss, hiddenLoss } };
}

function describeTie(best: Hypothesis, rival: Hypothesis): string {
  const differing =
    rival === best
      ? best.causes
      : [...rival.causes, ...best.causes].filter(
          (cause) => !(best.causes.includes(cause) && rival.causes.includes(cause)),
        );
  const remedy = REMEDIES[differing.find(({ kind }) => kind !== 'stiffness')?.kind ?? 'stiffness'];
  const [first, second] = [best, rival].map(({ causes }) => describeCauses(causes));
  return `${first} explains the record ${first === second ? 'best' : `hardly better than ${second}`}. To settle it, ${remedy}`;
}

/** Which causes are left, where something has surely happened. */
export function describeContest({ tied }: Contest): string | undefined {
  if (tied.some(({ causes }) => causes.every(isAmplitude))) return undefined;
  const [best] = tied;
  const lacks = (isLacked: (a: Cause, b: Cause) => boolean) => (other: Hypothesis) =>
    best.causes.some((cause) => other.causes.every((own) => isLacked(own, cause)));
  const rival =
    tied.find(lacks((a, b) => a.kind !== b.kind)) ??
    tied.find(lacks((a, b) => a.kind !== b.kind || (a.name ?? b.name) !== (b.name ?? a.name)));
  const text = describeTie(best, rival ?? best);
  return `${text[0].toUpperCase()}${text.slice(1)}.`;
}

/** The masses that the best hypothesis with any changes, where that one ties with the very best. */
export function massesInQuestion(
  { tied }: Contest,
  masses: readonly Candidate[],
): { mass: Candidate; hypothesis: Hypothesis }[] {
  const hypothesis = tied.find(({ causes }) => causes.some(({ kind }) => kind === 'mass'));
  if (!hypothesis || tied[0].causes.length === 0) return [];
  const has = ({ name }: Candidate): boolean =>
    hypothesis.causes.some((own) => own.kind === 'mass' && (own.name ?? name) === name);
  return masses.filter(has).map((mass) => ({ mass, hypothesis }));
}

/**
 * Equation (13). A change of all members alike comes out right in any model, and of the rest a share may be misplaced.
 * @param unevenness The size of that rest, where the data show more of it than the members do.
 */
export function allowForModelError(changes: readonly Change[], modelError: number, unevenness = 0): Change[] {
  const measured = changes.flatMap(
    ({ kind, group, measurement }) => (kind === 'stiffness' && !group && measurement) || [],
  );
  const common = median(measured.map(({ severity }) => severity));
  // What noise alone would give is in the random error already.
  const largest = Math.max(unevenness, ...measured.map((own) => Math.abs(own.severity - common) - own.randomStd));
  return changes.map(({ measurement, ...change }) => {
    if (!measurement) return change;
    const size = change.kind === 'stiffness' ? largest : measurement.severity;
    return {
      ...change,
      measurement: { ...measurement, systematicStd: Math.hypot(measurement.systematicStd, modelError * size) },
    };
  });
}

export type Distrust = Pick<Comparison, 'doubt' | 'withheld' | 'isUnexplained'>;

export const UNFIT_MODEL =
  'The model is at fault: it fits even the healthy structure badly. Describe the structure more truly.';

export const distrustAll = (doubt: string): Distrust => ({ doubt, withheld: ['healthy', 'damaged', 'changed'] });
export const distrustHealth = (doubt: string): Distrust => ({ doubt, withheld: ['healthy'] });

/** Where something has changed, a model that fits badly, or that needs a member to stiffen greatly, names no member. */
export function blameModel(
  { tied, severityOf }: Contest,
  springs: readonly Candidate[],
  modelError: number,
): Distrust | undefined {
  if (tied.some(({ causes }) => causes.every(isAmplitude))) return undefined;
  if (modelError >= MODEL_ERROR.unfit)
    return distrustAll(`The structure has changed, but the model cannot say where. ${UNFIT_MODEL}`);
  const gainOf = ({ entries }: Candidate): number =>
    severityOf(effectOn(tied[0], entries[0], (cause) => !isAmplitude(cause)));
  const stiffer = modelError > 0 ? springs.find((spring) => gainOf(spring) > VERDICTS.largestGain) : undefined;
  return stiffer && distrustAll(describeStiffening(stiffer.name, gainOf(stiffer)));
}

/** The largest effect of a sensor or a mass in the best hypothesis, of which a rough model may misplace a share too. */
export function largestOtherEffect({ tied }: Contest, { sensors, masses }: Candidates): number {
  return Math.max(
    0,
    ...[...sensors, ...masses].map(({ entries }) => Math.abs(effectOn(tied[0], entries[0], () => true))),
  );
}
