import { lineFollowedBy } from '../damage/opinions/agreement.js';
import { firstSuspects } from '../damage/opinions/suspects.js';
import type { Assessment, ParameterResult, Verdict } from '../damage/result.js';
import { colors } from './colors.js';
import { formatTable, printable, significant } from './table.js';

const paint: Record<Verdict, (text: string) => string> = {
  healthy: colors.green,
  damaged: (text) => colors.bold(colors.red(text)),
  changed: colors.cyan,
  inconclusive: colors.yellow,
};

export function signedPercent(share: number): string {
  const text = (100 * Math.abs(share)).toFixed(1);
  return `${Number(text) === 0 ? '' : share < 0 ? '-' : '+'}${text}%`;
}

export function describeStatus({ status, reason, parameters }: Assessment): string {
  const damaged = parameters
    .filter((parameter) => parameter.damaged)
    .map(({ name, severity }) => (severity === undefined ? name : `${name} ${signedPercent(severity)}`));
  const detail = damaged.length > 0 ? damaged.join(', ') : reason;
  return `${paint[status](status)}${detail ? `: ${printable(detail)}` : ''}`;
}

export function parameterTable(parameters: readonly ParameterResult[]): string {
  const isRanking = parameters.some(({ score }) => score !== undefined);
  const rows = isRanking ? parameters.toSorted((a, b) => (b.score ?? -1) - (a.score ?? -1)) : parameters;
  return formatTable(
    ['Parameter', 'Member', ...(isRanking ? ['Score'] : ['Index', 'Severity', '95% interval']), 'Verdict'],
    rows.map(({ name, members, index, severity, interval, score, verdict, reason, kind }) => [
      printable(name),
      printable(members.length > 2 ? `${members[0]} and ${members.length - 1} more` : members.join(', ')),
      ...(isRanking
        ? [score === undefined ? '-' : significant(score, 3)]
        : [
            index?.toFixed(3) ?? '-',
            severity === undefined ? '-' : signedPercent(severity),
            interval?.map(signedPercent).join(' to ') ?? '-',
          ]),
      // For mass and damping with figures, the interval already says why.
      paint[verdict](verdict) + (reason && (kind === 'stiffness' || !interval) ? printable(`: ${reason}`) : ''),
    ]),
  );
}

/** With members to show, the modes' shifts are left to the JSON. */
function describeChange({ change, parameters, reason = '' }: Assessment): string[] {
  if (!change) return [];
  const why = change.reason === undefined || reason.includes(change.reason) ? '' : ` ${printable(change.reason)}`;
  const rows = change.modes.map(({ frequencyHz, shift, interval }) => [
    significant(frequencyHz, 4),
    signedPercent(shift),
    interval.map(signedPercent).join(' to '),
  ]);
  return [
    '',
    `Against the baseline, with no model: ${change.verdict}.${why}`,
    ...(parameters.length === 0 && rows.length > 0
      ? ['', formatTable(['Mode (Hz)', 'Shift', '95% interval'], rows)]
      : []),
  ];
}

/** What each method says and rests on, and where they agree. */
function describeOpinions({ opinions, agreement, verdictFrom }: Assessment): string[] {
  if (!opinions || !agreement) return verdictFrom ? [verdictFrom] : [];
  const rows = opinions.map((opinion) => [
    lineFollowedBy(opinion.method, agreement) ?? '-',
    opinion.method,
    printable(firstSuspects(opinion).slice(0, 4).join(', ')) || '-',
    describeStatus(opinion),
  ]);
  return [
    '',
    formatTable(['Line of evidence', 'Method', 'Ranks first', 'Finds'], rows),
    '',
    printable(agreement.summary),
    ...opinions.flatMap((own) => (own.verdictFrom ? `${own.method}: ${own.verdictFrom}` : [])),
    ...agreement.unsuited.map(({ method, lacks }) => `${method} does not suit: ${printable(lacks)}`),
  ];
}

export function describeAssessment(assessment: Assessment): string {
  const { method, bandHz, scale, parameters, sensors, reason } = assessment;
  const band = bandHz && `from ${bandHz.map((hz) => significant(hz, 3)).join(' to ')} Hz`;
  return [
    describeStatus(assessment),
    ...sensors.filter(({ detail }) => !reason?.includes(detail)).map(({ detail }) => printable(detail)),
    ...(parameters.length > 0
      ? [
          '',
          parameterTable(parameters),
          '',
          `${[`Method ${method}`, band].filter(Boolean).join(', ')}${scale ? `; ${printable(scale)}` : ''}.`,
        ]
      : []),
    ...describeChange(assessment),
    ...describeOpinions(assessment),
  ].join('\n');
}
