import { blocksOf, createRig, spreadsOf } from '../../../simulators/rig.js';
import { assessMembers } from '../../damage/assess.js';
import type { Assessment, ParameterResult } from '../../damage/result.js';
import { harmOf } from '../../damage/verdict.js';
import { InputError } from '../../input/errors.js';
import { joinSamples, selectChannels, type Samples } from '../../signal/samples.js';
import { channelsOf } from '../../structure/structure.js';
import type { Procedure } from './campaign.js';
import { resultFor } from './monitor-trial.js';
import { fromPlain } from './plain-scenario.js';
import { rememberLast } from './remember.js';
import type { Ranking, Trial } from './trial.js';

type RecordsTrial = Trial<Extract<Procedure, { type: 'records' }>>;

function recordOf([scenario, records]: ReturnType<typeof fromPlain>, spreads: readonly number[]): Samples {
  return selectChannels(
    joinSamples([...blocksOf(createRig(scenario, records, spreads))]),
    channelsOf(scenario.structure),
  );
}

const baselineOf = rememberLast(
  ({ scenario, baselineSeed, procedure }: Pick<RecordsTrial, 'scenario' | 'baselineSeed' | 'procedure'>) => {
    const run = fromPlain(scenario, { seed: baselineSeed, seconds: procedure.recordSeconds });
    const spreads = spreadsOf(...run);
    return { spreads, healthy: recordOf(run, spreads) };
  },
);

/** Gives each method the same two records: a healthy one, and one that is damaged from its start. */
export async function runRecordsTrial(trial: RecordsTrial): Promise<{ rankings: Ranking[] }> {
  const { scenario, seed, baselineSeed, damage, analysis, procedure } = trial;
  const { spreads, healthy } = baselineOf({ scenario, baselineSeed, procedure });
  const run = fromPlain(scenario, {
    seed,
    seconds: procedure.recordSeconds,
    damage: damage ? [{ ...damage, at: 0 }] : [],
  });
  const test = recordOf(run, spreads);
  const rankings: Ranking[] = [];
  for (const method of procedure.methods) {
    try {
      const options = { ...analysis.damage, method, thresholds: analysis.alerts.thresholds };
      rankings.push(rank(await assessMembers(scenario.structure, [healthy], [test], options), damage));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      rankings.push({ status: 'inconclusive', ranksFirst: false, reason: error.message });
    }
  }
  return { rankings };
}

/** A tie for first place is no ranking. */
export function rank(assessment: Assessment, damage: Trial['damage']): Ranking {
  const { status, reason, parameters } = assessment;
  const own = damage && resultFor(assessment, damage.parameter);
  if (!own) return { status, ranksFirst: false, reason };
  const suspicion = ({ score, kind, severity }: ParameterResult): number =>
    score ?? (severity === undefined ? -Infinity : harmOf(kind, severity));
  const rivals = parameters.filter((other) => other !== own && other.kind === own.kind && !other.group);
  const ranksFirst = suspicion(own) > Math.max(...rivals.map(suspicion));
  // A group's severity is the common change of its members, which is not the damaged one's.
  const severityError = own.severity === undefined || own.includes ? undefined : own.severity - damage.severity;
  return { status, ranksFirst, severityError, reason };
}
