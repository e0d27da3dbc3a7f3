import { lineFollowedBy } from '../damage/opinions/agreement.js';
import { firstSuspects } from '../damage/opinions/suspects.js';
import type { Assessment } from '../damage/result.js';
import { change, listed } from './format.js';
import { h, type Content } from './markup.js';
import { bullets, table } from './page.js';

/** What each method says, where several were asked, and which algorithm gave its verdict. */
export function opinionsPart({ opinions, agreement, verdictFrom }: Assessment): Content {
  if (!opinions || !agreement) return verdictFrom && h('p', {}, verdictFrom);
  const findingOf = ({ parameters, reason }: Assessment): string =>
    reason ??
    parameters
      .filter(({ damaged }) => damaged)
      .map(({ name, severity }) => (severity === undefined ? name : `${name} ${change(severity)}`))
      .join(', ');
  return [
    h('p', {}, agreement.summary),
    table(opinions, [
      { title: 'Line of evidence', cell: ({ method }) => lineFollowedBy(method, agreement) },
      { title: 'Method', cell: (own) => [own.method, own.verdictFrom && h('small', {}, own.verdictFrom)] },
      { title: 'Ranks first', cell: (opinion) => listed(firstSuspects(opinion)) },
      { title: 'Verdict', cell: (own) => [h('b', { class: own.status }, own.status), h('small', {}, findingOf(own))] },
    ]),
    bullets(agreement.unsuited.map(({ method, lacks }) => `${method} does not suit: ${lacks}`)),
  ];
}
