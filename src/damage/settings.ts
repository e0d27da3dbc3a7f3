import type { Band } from '../change/measure.js';
import type { ParameterKind } from '../structure/structure.js';

export type { Band };

/** How the record was made: `newmark` is for the output of average-acceleration time stepping. */
export type TimeStepping = 'continuous' | 'newmark';

/** The smallest change of each kind that counts as damage, as a share. A kind that is left out is only reported. */
export type Thresholds = { stiffness: number } & Partial<Record<ParameterKind, number>>;

export const DEFAULT_THRESHOLDS: Thresholds = { stiffness: 0.03 };

/** How a method fits. A baseline keeps the settings that it was learned with. */
export interface FitSettings {
  /** Left out, the band is chosen from the baseline. */
  bandHz?: Band;
  timeStepping?: TimeStepping;
  /** Use only the equations of these nodes. */
  isolate?: readonly string[];
  /** Hold this parameter to set the scale, and estimate the masses. By default the masses are held. */
  reference?: string;
}
