import type { Assessment } from '../damage/result.js';
import type { Thresholds } from '../damage/settings.js';
import { historyOfRows } from '../store/history.js';
import type { WindowCount } from '../store/overview.js';
import type { Structure } from '../structure/structure.js';
import {
  historyPart,
  membersPart,
  methodFacts,
  otherParametersPart,
  shiftsPart,
  windowCountsPart,
} from './damage-parts.js';
import { counted, universalTime } from './format.js';
import { h, type Content } from './markup.js';
import { opinionsPart } from './opinions-part.js';
import { article, bullets, facts, page, section, verdictBox, type Facts } from './page.js';
import { headlineOf } from './standing.js';

export interface AssessmentContext {
  /** Without it there is no drawing. */
  structure?: Structure;
  thresholds?: Thresholds;
  /** More lines for the settings, such as the names of the records. */
  settings?: Facts;
}

const MOST_REMARKS = 20;

/** A self-contained HTML report of one assessment, or of the windows of one record in time order. */
export function assessmentReport(assessments: readonly Assessment[], context: AssessmentContext = {}): string {
  const { structure, thresholds, settings } = context;
  // Windows that say nothing do not undo the damage that was found before them.
  const decided = assessments.findLast(({ status }) => status !== 'inconclusive');
  const assessment = decided?.status === 'damaged' ? decided : assessments.at(-1)!;
  const headline = headlineOf({ assessment });
  const isWindowed = assessments.length > 1;
  const damaged = assessments.filter(({ status }) => status === 'damaged');
  if (isWindowed) {
    const when =
      assessment.endTime === undefined ? '' : `This is the window that ends at ${universalTime(assessment.endTime)}. `;
    headline.details.push(`${when}Damage was found in ${damaged.length} of ${counted(assessments.length, 'window')}.`);
    if (headline.status === 'healthy' && damaged.length > 0)
      Object.assign(headline, {
        status: 'inconclusive',
        title: 'No damage in the last window, but some in earlier ones',
      });
  }
  const [from, to] = [assessments[0].startTime, assessments.at(-1)!.endTime];
  const faults = [...new Set(assessments.flatMap(({ sensors }) => sensors.map(({ detail }) => detail)))];
  const remarks = [...faults, ...new Set(assessments.flatMap(({ notes }) => notes))];
  const title = structure ? `Damage assessment: ${structure.name}` : 'Damage assessment';
  return page(
    title,
    article(
      title,
      from === undefined || to === undefined ? '' : `From ${universalTime(from)} to ${universalTime(to)}.`,
      verdictBox(headline),
      section('Members', membersPart({ assessment }, structure, thresholds)),
      section('Change of frequency', shiftsPart(assessment)),
      section('Second opinions', opinionsPart(assessment)),
      isWindowed && section('Through time', throughTime(assessments, thresholds)),
      section('Mass and damping', otherParametersPart({ assessment })),
      section(
        'Data quality',
        isWindowed && windowCountsPart(countOutcomes(assessments)),
        faults.length === 0 && h('p', {}, 'No sensor fault was reported.'),
        bullets(remarks.slice(0, MOST_REMARKS)),
        remarks.length > MOST_REMARKS && h('p', {}, `${remarks.length - MOST_REMARKS} more remarks are left out.`),
      ),
      section('Settings', facts({ ...settings, ...methodFacts(assessment, structure, thresholds) })),
    ),
  );
}

function throughTime(assessments: readonly Assessment[], thresholds?: Thresholds): Content {
  const windows = assessments.map(({ endTime, parameters }, i) => ({
    time: endTime ?? i,
    values: parameters.flatMap(({ name: parameter, kind, severity, interval, verdict }) => {
      if (severity === undefined || !interval || (kind !== 'stiffness' && !thresholds?.[kind])) return [];
      const [low, high] = interval;
      const inconclusive = Number(verdict === 'inconclusive');
      return [{ parameter, severity, low, high, least: severity, most: severity, inconclusive }];
    }),
  }));
  const damaged = assessments.flatMap(({ parameters }) => parameters.filter((own) => own.damaged));
  const thresholdOf = (name: string): number | undefined => {
    const found = assessments.flatMap(({ parameters }) => parameters).find((own) => own.name === name);
    return thresholds && found?.kind === 'stiffness'
      ? -thresholds.stiffness / (found.includes?.length ?? 1)
      : undefined;
  };
  return historyPart(
    { from: windows[0].time, to: windows.at(-1)!.time, ...historyOfRows(windows) },
    { named: [...new Set(damaged.map(({ name }) => name))], thresholdOf },
  );
}

function countOutcomes(assessments: readonly Assessment[]): WindowCount[] {
  const counts = new Map<string, WindowCount>();
  for (const { status, obstacle } of assessments) {
    const key = `${status} ${obstacle}`;
    counts.set(key, { status, obstacle, count: (counts.get(key)?.count ?? 0) + 1 });
  }
  return [...counts.values()];
}
