import type { OnlineMethod } from '../../damage/method.js';
import type { FitSettings } from '../../damage/settings.js';
import type { FindingOf } from '../../store/findings.js';
import type { Structure } from '../../structure/structure.js';
import type { AnalysisSettings } from '../config/monitor.js';

export interface DamagePlan {
  structure: Structure;
  settings: AnalysisSettings;
  method: OnlineMethod;
  fit: FitSettings;
  /** Of the structure and the fit's settings. */
  fingerprint: string;
  /** The baseline that applies to a window that ends at this time. */
  baselineAt: (time: number) => FindingOf<'baseline'> | undefined;
}
