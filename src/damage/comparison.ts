import type { Parameter, ParameterKind, Structure } from '../structure/structure.js';
import type { Failure, SensorFault, Verdict } from './result.js';
import type { Band } from './settings.js';

/** A measured change against the baseline. All figures are shares of the healthy value. */
export interface Measurement {
  severity: number;
  /** The error that averages out over separate windows. */
  randomStd: number;
  /** The error that does not: the baseline's own, and the model's. */
  systematicStd: number;
  /** How much of a loss could have another cause, such as softening under harder shaking. */
  apparentLoss: number;
  /** How much of a loss such a cause could hide. */
  hiddenLoss: number;
}

/** One parameter, or one group that is judged as a whole. It has a measurement, or the reason why not. */
export interface Change {
  name: string;
  kind: ParameterKind;
  members: string[];
  includes?: string[];
  dilution?: number;
  group?: string;
  measurement?: Measurement;
  /** The cause behind `apparentLoss`, as a clause. */
  caveat?: string;
  /** The best hypothesis has it change. */
  isSuspect?: boolean;
  reason?: string;
}

/** What a method found in one stretch of samples, before any threshold is applied. */
export interface Comparison {
  startTime: number;
  endTime: number;
  /** Set where nothing could be measured; `changes` is then empty. */
  failure?: Failure;
  changes: Change[];
  /** The residual's power over what sensor noise explains; near 1 where the model fits. */
  misfit?: number;
  /** Why the stretch cannot be called healthy, whatever its figures say. */
  doubt?: string;
  /** Where that doubt is about the model: the verdicts that no single member may get. */
  withheld?: readonly Verdict[];
  /** No cause explains the stretch. */
  isUnexplained?: boolean;
  /** What the comparison of causes found, for when no member has a verdict. */
  explanation?: string;
  bandHz?: Band;
  scale?: string;
  sensors: SensorFault[];
  notes: string[];
}

/** Names a parameter, or a group of them. */
export function describeChange(structure: Structure, parameters: readonly Parameter[]): Change {
  return {
    name: parameters.map(({ name }) => name).join('+'),
    kind: parameters[0].kind,
    members: [...new Set(parameters.flatMap(({ members }) => members.map((member) => structure.members[member].name)))],
  };
}

export function totalStd({ randomStd, systematicStd }: Measurement): number {
  return Math.hypot(randomStd, systematicStd);
}
