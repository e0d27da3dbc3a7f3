import { median } from '../../numerics/statistics.js';
import { endTime } from '../../signal/samples.js';
import type { Change } from '../comparison.js';
import type { Assessment, ParameterResult } from '../result.js';
import type { Thresholds } from '../settings.js';
import { percent } from '../../input/percent.js';
import { judge } from '../verdict.js';
import { LEAST_TELLING_FALL, MODEL_ERROR, STANDS_OUT, SURE_FALL_SIGMAS } from '../../updating/constants.js';
import { hasRecords, type Inquiry } from './evidence.js';
import { NoAnswer, type Estimate, type Findings, type Opinion } from './opinion.js';
import { rankSuspects } from './suspects.js';
import { findChance, type Chance } from './trials.js';

type Outcome = Pick<Assessment, 'status' | 'reason' | 'parameters'>;

/** What the modes say by themselves, against which a method's answer is checked. */
interface Checks {
  /** Why there can be no verdict at all, none of damage, and none of health. */
  doubt?: string;
  notDamaged?: string;
  notHealthy?: string;
  widening: number;
  modelError: number;
}

const UNSTATED = 'The modes come without their uncertainty, so there is no verdict. "identify --json" states it.';

/** Runs one method, finds its errors, and gives a verdict only where those support one. */
export function consult(opinion: Opinion, inquiry: Inquiry, thresholds: Thresholds): Assessment {
  const { current } = inquiry.sources;
  const context = {
    method: opinion.name,
    ...(hasRecords(current) && { startTime: current[0].startTime, endTime: endTime(current[0]) }),
    sensors: [],
  };
  try {
    const findings = opinion.examine(inquiry);
    const { estimates, notes = [], details, verdictFrom } = findings;
    if (estimates.some(({ severity = 0, score = 0, std = 0 }) => !Number.isFinite(severity + score + std)))
      throw new NoAnswer('misfit', 'The method broke down on these data.');
    if (estimates.every(({ severity, score }) => (severity ?? score) === undefined))
      throw new NoAnswer('misfit', findings.doubt ?? 'The sensors show none of the members to this method.');
    const { status, ...outcome } = weigh(opinion, inquiry, findings, thresholds);
    return { status, ...context, ...outcome, notes, ...(verdictFrom && { verdictFrom }), ...(details && { details }) };
  } catch (error) {
    if (!(error instanceof NoAnswer)) throw error;
    const { obstacle, message: reason } = error;
    return { status: 'inconclusive', ...context, obstacle, reason, parameters: [], notes: [] };
  }
}

function weigh(opinion: Opinion, inquiry: Inquiry, findings: Findings, thresholds: Thresholds): Outcome {
  const { estimates } = findings;
  const checks = checksOf(opinion, inquiry);
  const chance = findings.doubt ?? checks.doubt ?? findChance(opinion, inquiry, findings);
  if (typeof chance === 'string') return withoutVerdict(estimates, chance);
  const outcome = estimates.some(({ score }) => score !== undefined)
    ? judgeScores(estimates, (chance.healthyScore ?? Infinity) * checks.widening)
    : judgeSeverities(estimates, chance, checks, thresholds);
  if (outcome.status === 'damaged' && checks.notDamaged) return withoutVerdict(estimates, checks.notDamaged);
  if (outcome.status === 'healthy' && checks.notHealthy) return withoutVerdict(estimates, checks.notHealthy);
  return outcome;
}

function checksOf({ needs, errors }: Opinion, inquiry: Inquiry): Checks {
  if (errors === 'perturbed-modes' || needs.some((need) => need.endsWith('modes'))) return checksByModes(inquiry);
  if (!needs.includes('a full model')) return { widening: 1, modelError: 0 };
  try {
    return { ...checksByModes(inquiry), widening: 1 };
  } catch (error) {
    // A fit to the samples can do with a record that is too short to show its modes.
    if (!(error instanceof NoAnswer) || error.obstacle === 'sensor') throw error;
    return { widening: 1, modelError: inquiry.model().error };
  }
}

function checksByModes(inquiry: Inquiry): Checks {
  const { pairs, misfit, rival } = inquiry.pairing();
  const falls = pairs.map(({ healthy, current }) => {
    const fall = healthy.logValue - current.logValue;
    return fall > SURE_FALL_SIGMAS * Math.hypot(healthy.logStd, current.logStd) ? fall : 0;
  });
  const fall = Math.max(...falls);
  const checks: Checks = { widening: Math.sqrt(Math.max(1, misfit)), modelError: inquiry.model().error };
  const modes = [...inquiry.identified('healthy').modes, ...inquiry.identified('current').modes];
  if (modes.some(({ frequencyStdHz }) => frequencyStdHz === undefined)) checks.doubt = UNSTATED;
  else if (misfit > MODEL_ERROR.unexplained)
    checks.doubt = 'No change of stiffness explains the modes. A mass, a support or a sensor may have changed.';
  else if (rival) checks.doubt = `The method knows only stiffness, and ${rival} explains the modes at least as well.`;
  // A drifting gain bends the shapes as damage would, but moves no frequency.
  if (fall === 0) checks.notDamaged = "No natural frequency has surely fallen, so a sensor's gain may be the cause.";
  if (fall > LEAST_TELLING_FALL)
    checks.notHealthy = `A natural frequency has fallen by ${percent(fall / 2)}, which it does not explain.`;
  return checks;
}

function judgeSeverities(estimates: Estimate[], chance: Chance, checks: Checks, thresholds: Thresholds): Outcome {
  const severities = rankSuspects(estimates).map(({ severity = 0 }) => severity);
  const common = severities.length > 0 ? median(severities) : 0;
  const misplaced = checks.modelError * Math.max(0, ...severities.map((severity) => Math.abs(severity - common)));
  const changes = estimates.map((estimate): Change => {
    const { severity, reason = 'its error is not known' } = estimate;
    const std = severity === undefined ? undefined : chance.stdOf(estimate);
    if (severity === undefined || std === undefined) return { ...identityOf(estimate), reason };
    const errors = { randomStd: std * checks.widening, systematicStd: misplaced, apparentLoss: 0, hiddenLoss: 0 };
    return { ...identityOf(estimate), measurement: { severity: Math.max(severity, -0.999), ...errors } };
  });
  const { status, reason, parameters } = judge(
    { startTime: 0, endTime: 0, changes, sensors: [], notes: [] },
    '',
    thresholds,
  );
  return parameters.some(({ severity }) => severity !== undefined)
    ? { status, reason, parameters }
    : withoutVerdict(estimates, 'Its errors on these data are too large for any figure.');
}

/** A score has no size to hold against a threshold, so it can show damage but never rule it out. */
function judgeScores(estimates: Estimate[], healthyScore: number): Outcome {
  const [first, next] = rankSuspects(estimates.filter(({ score }) => score !== undefined));
  const [highest, second] = [first.score ?? 0, (next as Estimate | undefined)?.score ?? 0];
  if (!(highest > STANDS_OUT.overHealthy * healthyScore))
    return withoutVerdict(estimates, 'No score stands out from those of healthy data, which rules out no damage.');
  if (highest < STANDS_OUT.overNext * second)
    return withoutVerdict(estimates, 'The scores are above those of healthy data, but no one place leads clearly.');
  const parameters = estimates.map((estimate): ParameterResult => {
    return estimate === first ? { ...ranked(estimate), damaged: true, verdict: 'damaged' } : ranked(estimate);
  });
  return { status: 'damaged', parameters };
}

function withoutVerdict(estimates: readonly Estimate[], why: string): Outcome {
  // Where nothing speaks against the sizes, they are worth having even with no interval.
  const parameters = estimates.map(({ severity = -1, ...rest }, i) =>
    why === UNSTATED && severity > -1 ? { ...ranked(rest), index: 1 / (1 + severity), severity } : ranked(estimates[i]),
  );
  const first = rankSuspects(estimates.map(ranked)).at(0);
  return { status: 'inconclusive', reason: first?.score ? `${why} It ranks ${first.name} first.` : why, parameters };
}

/** A severity with no known error only ranks. */
function ranked(estimate: Estimate): ParameterResult {
  const { kind, severity, reason } = estimate;
  const loss = kind === 'stiffness' && severity !== undefined ? Math.max(0, -severity) : undefined;
  return { ...identityOf(estimate), score: estimate.score ?? loss, damaged: false, verdict: 'inconclusive', reason };
}

function identityOf({ name, kind, members, includes, dilution, group }: Estimate): Change {
  return { name, kind, members, includes, dilution, group };
}
