import type { ChangeResult } from '../change/verdict.js';
import { learnChangeBaseline } from '../change/baseline.js';
import { surveySpan } from '../sensors/survey.js';
import { endTime } from '../signal/samples.js';
import { CHANGE } from '../updating/constants.js';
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

/** The same for a change that was measured on the very same samples. A model that is blind to it clears no member. */
export function reconcile(assessment: Assessment, change: ChangeResult): Assessment {
  const { status, parameters } = assessment;
  const isSeen = parameters.some(({ sigmas = 0 }) => sigmas >= CHANGE.sureSigmas);
  if (change.verdict !== 'changed' || status !== 'healthy' || isSeen || parameters.length === 0)
    return withChange(assessment, change);
  return {
    ...assessment,
    status: 'inconclusive',
    reason: `The structure has changed, and no member accounts for it. ${change.reason}`,
    parameters: parameters.map((own) => ({
      ...own,
      verdict: 'inconclusive',
      reason: 'the model cannot place the change',
    })),
    change,
  };
}
