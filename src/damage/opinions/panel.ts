import { messageOf } from '../../input/errors.js';
import type { Structure } from '../../structure/structure.js';
import { powerMethod } from '../power/method.js';
import type { Agreement, Assessment, EvidenceLine } from '../result.js';
import type { Thresholds } from '../settings.js';
import { agreementOf } from './agreement.js';
import { consult } from './consult.js';
import type { Inquiry } from './evidence.js';
import { OPINIONS } from './list.js';
import { lackOf } from './needs.js';

export const ALL = 'all';

/** The result of a method, or an inconclusive one that says how it failed. */
export async function attempt(method: string, run: () => Assessment | Promise<Assessment>): Promise<Assessment> {
  try {
    return await run();
  } catch (error) {
    const reason = `The method failed: ${messageOf(error)}`;
    return { status: 'inconclusive', method, reason, parameters: [], sensors: [], notes: [] };
  }
}

/**
 * Runs every method that suits. The figures and the status are those of the leading method, and are not put to a vote.
 * But if any finds damage, the structure is not called healthy.
 * @param lead The usual method's result. Without it, the first method that has a verdict leads.
 */
export async function consultAll(
  inquiry: Inquiry,
  thresholds: Thresholds,
  lead?: Assessment,
  onProgress?: (share: number) => void,
): Promise<Assessment> {
  const opinions = lead ? [lead] : [];
  const unsuited: Agreement['unsuited'] = [];
  for (const [i, opinion] of OPINIONS.entries()) {
    const lacks = lackOf(opinion, inquiry.structure);
    if (lacks !== undefined) unsuited.push({ method: opinion.name, lacks });
    else opinions.push(await attempt(opinion.name, () => consult(opinion, inquiry, thresholds)));
    onProgress?.((i + 1) / OPINIONS.length);
  }
  const agreement = { ...agreementOf(opinions, (method) => lineOf(method, inquiry.structure)), unsuited };
  const leading = lead ?? opinions.find(({ status }) => status !== 'inconclusive') ?? opinions.at(0);
  const shared = { method: ALL, agreement, opinions };
  if (!leading)
    return {
      status: 'inconclusive',
      reason: 'No method suits the structure.',
      parameters: [],
      sensors: [],
      notes: [],
      ...shared,
    };
  const isDisputed = leading.status !== 'damaged' && agreement.members.some(({ damaged }) => damaged.length > 0);
  return {
    ...leading,
    ...(isDisputed && {
      status: 'inconclusive',
      reason: `${leading.method} finds no sure damage, but others do. ${agreement.summary}`,
    }),
    notes: [...leading.notes, `The figures are those of the method ${leading.method}.`],
    ...shared,
  };
}

function lineOf(method: string, structure: Structure): EvidenceLine {
  const fitsMotion =
    method === powerMethod.name || OPINIONS.find(({ name }) => name === method)?.fitsMotion?.(structure);
  return fitsMotion ? 'equations of motion' : 'modal fit';
}
