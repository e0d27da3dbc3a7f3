import type { Baseline, OnlineMethod } from '../../damage/method.js';
import type { Failure } from '../../damage/result.js';
import type { Band, FitSettings } from '../../damage/settings.js';
import type { Samples } from '../../signal/samples.js';
import type { FindingOf } from '../../store/findings.js';
import type { Structure } from '../../structure/structure.js';
import type { AnalysisSettings } from '../config/monitor.js';
import type { RunJob } from '../jobs.js';

export interface DamagePlan {
  structure: Structure;
  /** All the channels that are used for modes. */
  observed: Structure;
  settings: AnalysisSettings;
  method: OnlineMethod;
  fit: FitSettings;
  /** Of the structure and the fit's settings. */
  fingerprint: string;
  /** The baseline that applies to a window that ends at this time. */
  baselineAt: (time: number) => FindingOf<'baseline'> | undefined;
}

/** Where a monitor looks for modes. */
export function bandOf({ settings: { modes } }: DamagePlan): Band | undefined {
  return modes ? modes.bandHz : undefined;
}

/**
 * The baseline of the plan's method and, if modes are followed, that of the change. Records hold all observed channels.
 */
export function learnBaseline(plan: DamagePlan, records: readonly Samples[], run: RunJob): Promise<Baseline | Failure> {
  const { method, structure, observed, fit, settings } = plan;
  return run(
    'learn',
    method.id ?? method.name,
    structure,
    records,
    fit,
    settings.modes ? { observed, bandHz: bandOf(plan) } : undefined,
  );
}
