import type { ChangeBaseline } from '../change/baseline.js';
import type { Samples } from '../signal/samples.js';
import type { Structure } from '../structure/structure.js';
import type { Comparison } from './comparison.js';
import type { Failure } from './result.js';
import type { FitSettings } from './settings.js';

/** What every baseline has. The rest is the method's own; all of it is plain JSON, and is stored as it is. */
export interface Baseline {
  method: string;
  /** The version of the method's format. */
  version: number;
  /** How many seconds of usable samples it rests on. */
  seconds: number;
  /** The length of window that suits the method and this structure. */
  windowSeconds: number;
  notes: string[];
  /** What a change is measured against. Baselines of the first release have none. */
  change?: ChangeBaseline | Failure;
  /** In a monitor, the stretches of the stream that it was learned from. */
  spans?: [from: number, to: number][];
}

/** A damage method that can follow a stream. Every function is pure. Samples hold all the structure's channels. */
export interface OnlineMethod {
  name: string;
  /** By which a job asks for it, where it shares its name. */
  id?: string;
  /** What the structure's description lacks for this method, as a sentence with the remedy. */
  lacks(structure: Structure, settings: FitSettings): string | undefined;
  /** Why a stretch is of no use for learning, where that shows without a fit. */
  screen(structure: Structure, samples: Samples): Failure | undefined;
  learn(structure: Structure, records: readonly Samples[], settings: FitSettings): Baseline | Failure;
  compare(structure: Structure, baseline: Baseline, window: Samples): Comparison;
}
