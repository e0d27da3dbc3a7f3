import type { Agreement, Assessment, EvidenceLine, LineVerdict, MemberVotes } from '../result.js';
import { firstSuspects } from './suspects.js';

type Line = Agreement['lines'][number];

const MOST_NAMED = 4;

/** Where the methods agree. Each line of evidence counts once, however many methods follow it. */
export function agreementOf(
  opinions: readonly Assessment[],
  lineOf: (method: string) => EvidenceLine,
): Omit<Agreement, 'unsuited'> {
  const [damaged, healthy] = ['damaged', 'healthy'].map((wanted) =>
    opinions.filter(({ status }) => status === wanted).map(({ method }) => method),
  );
  const all = opinions.map(({ method }) => method);
  const lines = [...new Set(all.map(lineOf))].map((line): Line => {
    const methods = all.filter((method) => lineOf(method) === line);
    return { line, verdict: verdictOf(methods, damaged, healthy), methods };
  });
  const members = votesOf(opinions, lines);
  return { summary: summarise(lines, members), lines, members };
}

function verdictOf(methods: readonly string[], damaged: readonly string[], healthy: readonly string[]): LineVerdict {
  const [accuses, clears] = [damaged, healthy].map((voters) => voters.some((method) => methods.includes(method)));
  if (accuses) return clears ? 'disputed' : 'damaged';
  return clears ? 'healthy' : 'inconclusive';
}

/** The members that some method calls damaged, or else those that some method suspects. */
function votesOf(opinions: readonly Assessment[], lines: readonly Line[]): MemberVotes[] {
  const damagedIn = ({ parameters }: Assessment): string[] =>
    parameters.flatMap((own) => (own.damaged ? own.members : []));
  const clearedIn = ({ parameters }: Assessment): string[] =>
    parameters.flatMap(({ kind, verdict, members }) => (kind === 'stiffness' && verdict === 'healthy' ? members : []));
  const accused = opinions.flatMap(damagedIn);
  return [...new Set(accused.length > 0 ? accused : opinions.flatMap(firstSuspects))]
    .map((member): MemberVotes => {
      const who = (named: (opinion: Assessment) => string[]): string[] =>
        opinions.filter((opinion) => named(opinion).includes(member)).map(({ method }) => method);
      const damaged = who(damagedIn);
      const healthy = who(clearedIn).filter((method) => !damaged.includes(method));
      const byVerdict: MemberVotes['lines'] = { damaged: [], disputed: [], healthy: [], inconclusive: [] };
      for (const { line, methods } of lines) byVerdict[verdictOf(methods, damaged, healthy)].push(line);
      return { member, damaged, healthy, rankedFirst: who(firstSuspects), lines: byVerdict };
    })
    .sort(
      (a, b) =>
        b.lines.damaged.length - a.lines.damaged.length ||
        b.damaged.length - a.damaged.length ||
        b.rankedFirst.length - a.rankedFirst.length,
    );
}

function summarise(lines: readonly Line[], members: readonly MemberVotes[]): string {
  const ofAll = `of ${lines.length} independent ${lines.length === 1 ? 'line' : 'lines'} of evidence`;
  const accused = members.filter(({ damaged }) => damaged.length > 0);
  if (accused.length === 0)
    return `None ${ofAll} finds damage (${lines.map(({ line, verdict }) => `${line}: ${verdict}`).join(', ')}).`;
  const sentences = accused
    .slice(0, MOST_NAMED)
    .map(({ member, healthy, lines: { damaged, disputed } }) =>
      [
        `${member}: damaged by ${damaged.length} ${ofAll}${damaged.length > 0 ? ` (${damaged.join(', ')})` : ''}`,
        ...disputed.map((line) => `disputed within the ${line}`),
        `healthy by ${healthy.join(', ') || 'none'}.`,
      ].join(', '),
    );
  if (accused.length > MOST_NAMED) sentences.push(`${accused.length - MOST_NAMED} more members are called damaged.`);
  return sentences.join(' ');
}

/** The line of evidence that a method followed. */
export function lineFollowedBy(method: string, { lines }: Agreement): EvidenceLine | undefined {
  return lines.find(({ methods }) => methods.includes(method))?.line;
}
