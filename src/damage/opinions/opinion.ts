import type { Identification } from '../../modal/mode.js';
import type { Samples } from '../../signal/samples.js';
import type { Structure } from '../../structure/structure.js';
import type { ModalModel, ModelMode } from '../../updating/model-modes.js';
import type { ExpandedMode } from '../../updating/shape-expansion.js';
import type { Change } from '../comparison.js';
import type { Obstacle } from '../result.js';
import type { FitSettings } from '../settings.js';
import type { Requirements } from './needs.js';

/** A damage method that compares two whole records. To add one, give it a folder and a line in `list.ts`. */
export interface Opinion extends Requirements {
  name: string;
  /** What it adds, in a few words. */
  summary: string;
  /**
   * How its errors are found.
   * - `own`: each estimate has a `std`.
   * - `perturbed-modes`: it is rerun some 40 times, with `pairs` moved by their stated uncertainty.
   * - `none`: it only ever says `inconclusive`, with its ranking.
   */
  errors: 'own' | 'perturbed-modes' | 'none';
  /** Whether it fits the equations of motion without the model that is tuned to the modes. By default it does not. */
  fitsMotion?(structure: Structure): boolean;
  /** Pure. Throws `NoAnswer` where the data do not allow one. */
  examine(evidence: Evidence): Findings;
}

export type State = 'healthy' | 'current';

/** What the methods work from. Each part is worked out once, when first asked for, and may throw `NoAnswer`. */
export interface Evidence {
  structure: Structure;
  settings: FitSettings;
  /** All the structure's channels, with no gap or faulty channel. Of several healthy records, the longest. */
  samples(state: State): Samples;
  identified(state: State): Identification;
  model(): CalibratedModel;
  /** The model's modes that both states show, by rising frequency. At least one. */
  pairs(): ModePair[];
}

/** The description, with the stiffnesses at which it comes nearest to the healthy modes. */
export interface CalibratedModel extends ModalModel {
  /** One per spring, for `solveModes`. */
  logFactors: number[];
  /** One per parameter of the structure, for `assemble`. Damping that was not given is 0. */
  values: number[];
  modes: ModelMode[];
  /** The share of a change that this model may put in the wrong place. */
  error: number;
}

export interface ModePair extends Record<State, ExpandedMode> {
  /** Its place in the model's `modes`. */
  modelMode: number;
}

/** A parameter or group, as `describeChange` names it, with a `severity`, a `score`, or the `reason` for neither. */
export interface Estimate extends Omit<Change, 'measurement' | 'caveat'> {
  /** −0.1 is a loss of 10%. */
  severity?: number;
  /** Of the severity. Where errors are found by reruns too, the larger counts. */
  std?: number;
  /** Not negative, and highest for the most suspect. Leave it unscaled, so that healthy data give small ones. */
  score?: number;
}

export interface Findings {
  /** Reruns are matched by name. */
  estimates: Estimate[];
  /** Why the figures support no verdict, either way. */
  doubt?: string;
  /** Which algorithm gave the figures, where it is not the one that the method is named after. */
  verdictFrom?: string;
  notes?: string[];
  /** What only this method gives, as plain JSON. It is passed on in the result. */
  details?: Record<string, unknown>;
}

/** The data do not allow an answer. The result is `inconclusive`, with the message as its reason. */
export class NoAnswer extends Error {
  override readonly name = 'NoAnswer';

  constructor(
    readonly obstacle: Obstacle,
    reason: string,
  ) {
    super(reason);
  }
}
