import { percent } from '../input/percent.js';
import { mean, normalCdf, normalQuantile, standardDeviation, Z_95 } from '../numerics/statistics.js';
import { VERDICTS } from '../updating/constants.js';
import { totalStd, type Change, type Comparison } from './comparison.js';
import type { Assessment, ParameterResult, Status } from './result.js';
import type { Thresholds } from './settings.js';

const MOST_NAMED = 6;

/** Applies the thresholds to what a method measured. */
export function judge(comparison: Comparison, method: string, thresholds: Thresholds): Assessment {
  const {
    failure,
    changes,
    doubt,
    withheld = [],
    isUnexplained,
    explanation,
    startTime,
    endTime,
    bandHz,
    scale,
    sensors,
    notes,
  } = comparison;
  const context = { startTime, endTime, bandHz, scale, sensors, notes };
  if (failure) return { status: 'inconclusive', method, ...failure, parameters: [], ...context };

  const counts = (change: { kind: Change['kind']; group?: string }): boolean =>
    thresholds[change.kind] !== undefined && !change.group;
  const sureSigmas = -normalQuantile(VERDICTS.falseChance / Math.max(1, changes.filter(counts).length));
  const parameters = withNormalisedIndices(
    changes
      .map((change) => judgeChange(change, thresholds, sureSigmas))
      .map((own) =>
        withheld.includes(own.verdict)
          ? { ...own, damaged: false, verdict: 'inconclusive', reason: 'the model cannot be trusted with it' }
          : own,
      ),
  );
  const open = parameters.filter((parameter) => counts(parameter) && parameter.verdict === 'inconclusive');
  const reason =
    sensors[0]?.detail ??
    doubt ??
    findStiffening(parameters) ??
    (open.length > 0
      ? explanation
        ? `Something has changed, but no loss can be placed for sure. ${explanation}`
        : describeOpen(open)
      : undefined);
  const isDamaged = parameters.some(({ damaged }) => damaged);
  const status: Status = isDamaged ? 'damaged' : reason === undefined ? 'healthy' : 'inconclusive';
  return {
    status,
    method,
    reason: isDamaged ? undefined : reason,
    parameters,
    ...context,
    ...(isUnexplained && { isUnexplained }),
  };
}

/** The threshold that applies to a result: a loss in one member of a group shows diluted by the others. */
export function thresholdFor(
  { kind, dilution = 1 }: Pick<Change, 'kind' | 'dilution'>,
  thresholds: Thresholds,
): number {
  return (thresholds[kind] ?? thresholds.stiffness) * dilution;
}

/** The size of a change in the direction that can be damage: a loss of stiffness, any change of the other kinds. */
export function harmOf(kind: Change['kind'], severity: number): number {
  return kind === 'stiffness' ? -severity : Math.abs(severity);
}

function judgeChange(change: Change, thresholds: Thresholds, sureSigmas: number): ParameterResult {
  const { measurement, reason, caveat, isSuspect, ...identity } = change;
  const unknown = { ...identity, damaged: false, verdict: 'inconclusive' } as const;
  if (!measurement) return { ...unknown, reason };
  const { severity, apparentLoss, hiddenLoss } = measurement;
  const std = Math.max(totalStd(measurement), 1e-12);
  if (!(std <= VERDICTS.widestStd * Math.max(1, 1 + severity)))
    return { ...unknown, reason: 'the sensors and this motion do not show it' };
  if (!(severity > -1)) return { ...unknown, reason: 'its estimate is not positive' };

  const interval: [number, number] = [
    Math.max(-1, severity - Z_95 * std - hiddenLoss),
    severity + Z_95 * std + apparentLoss,
  ];
  const sigmas = Math.max(0, severity < 0 ? -severity - apparentLoss : severity - hiddenLoss) / std;
  const figures = { ...identity, index: 1 / (1 + severity), severity, interval, sigmas };
  const threshold = thresholdFor(change, thresholds);
  const harm = harmOf(change.kind, severity);
  const worstHarm = Math.max(...interval.map((end) => harmOf(change.kind, end)));
  if (Math.abs(severity) >= threshold && sigmas >= sureSigmas) {
    const damaged = harm > 0 && thresholds[change.kind] !== undefined;
    return { ...figures, damaged, verdict: damaged ? 'damaged' : 'changed' };
  }
  const mayBeDamage = harm > 0 && (isSuspect || sigmas >= sureSigmas) && worstHarm >= threshold;
  const mayBeSenseless = change.kind === 'stiffness' && interval[1] > VERDICTS.largestGain && severity > 0;
  if (harm < threshold && worstHarm < VERDICTS.healthyWithin * threshold && !mayBeDamage && !mayBeSenseless)
    return { ...figures, damaged: false, verdict: 'healthy' };
  const what = change.kind === 'stiffness' ? 'loss' : 'change';
  if (change.group)
    return {
      ...figures,
      damaged: false,
      verdict: 'inconclusive',
      reason: `the sensors cannot tell it from the rest of ${change.group}`,
    };
  if (mayBeSenseless && worstHarm < threshold)
    return {
      ...figures,
      damaged: false,
      verdict: 'inconclusive',
      reason: `it reads ${percent(severity)} stiffer, which may be the model's error`,
    };
  const cause = caveat && apparentLoss + hiddenLoss > std ? `, as ${caveat}` : '';
  return {
    ...figures,
    damaged: false,
    verdict: 'inconclusive',
    reason: `a ${what} of up to ${percent(worstHarm)} is neither sure nor ruled out${cause}`,
  };
}

function withNormalisedIndices(parameters: ParameterResult[]): ParameterResult[] {
  return parameters.map((parameter) => {
    const indices = parameters.flatMap(({ kind, index }) =>
      kind === parameter.kind && index !== undefined ? [index] : [],
    );
    const spread = standardDeviation(indices);
    if (parameter.index === undefined || !(spread > 0)) return parameter;
    const normalised = (parameter.index - mean(indices)) / spread;
    return { ...parameter, normalised, possibility: normalCdf(normalised) };
  });
}

function findStiffening(parameters: readonly ParameterResult[]): string | undefined {
  const stiffer = parameters.find(
    ({ kind, verdict, severity = 0 }) =>
      kind === 'stiffness' && verdict === 'changed' && severity > VERDICTS.largestGain,
  );
  return stiffer && describeStiffening(stiffer.name, stiffer.severity!);
}

export function describeStiffening(name: string, gain: number): string {
  return `${name} reads ${percent(gain)} stiffer. Unless it was strengthened or is frozen, something has changed that the model cannot express.`;
}

function describeOpen(open: readonly ParameterResult[]): string {
  const [worst, ...others] = open.toSorted((a, b) => (a.interval?.[0] ?? -1) - (b.interval?.[0] ?? -1));
  const named = others.slice(0, MOST_NAMED).map(({ name }) => name);
  const rest = others.length > MOST_NAMED ? ` and ${others.length - MOST_NAMED} more` : '';
  return `${worst.name}: ${worst.reason}.${named.length > 0 ? ` Also open: ${named.join(', ')}${rest}.` : ''}`;
}
