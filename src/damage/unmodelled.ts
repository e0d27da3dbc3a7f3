import type { ChangeResult } from '../change/verdict.js';
import { learnChangeBaseline } from '../change/baseline.js';
import { surveySpan } from '../sensors/survey.js';
import { endTime } from '../signal/samples.js';
import { modalMethod } from './ambient/method.js';
import type { OnlineMethod } from './method.js';
import { isFailure, type Assessment } from './result.js';

/**
 * With no structure there are no members to judge. It watches the sensors, and makes sure that the baseline shows
 * modes.
 */
export const unmodelledMethod: OnlineMethod = {
  name: 'none',
  lacks: () => undefined,
  screen: (structure, samples) => modalMethod.screen(structure, samples),
  learn(structure, records, { bandHz }) {
    const change = learnChangeBaseline(structure, records, bandHz);
    if (isFailure(change)) return change;
    return { method: 'none', version: 1, seconds: change.seconds, windowSeconds: 0, notes: change.notes };
  },
  compare: (structure, _, window) => ({
    startTime: window.startTime,
    endTime: endTime(window),
    changes: [],
    sensors: surveySpan(structure, window).sensors,
    notes: [],
  }),
};

/** With no structure, the change is the whole verdict. */
export function withChange(assessment: Assessment, change: ChangeResult): Assessment {
  if (assessment.method !== unmodelledMethod.name || change.verdict === 'unchanged') return { ...assessment, change };
  const reason =
    change.verdict === 'changed' ? `The structure has changed. ${change.reason}` : (assessment.reason ?? change.reason);
  return { ...assessment, status: 'inconclusive', reason, change };
}
