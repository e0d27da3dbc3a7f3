import { CAUSES } from '../../updating/constants.js';
import type { Direction } from '../../updating/prediction.js';
import { each, together } from '../../updating/priors.js';

export type CauseKind = 'stiffness' | 'mass' | 'sensor' | 'amplitude';

/** Something that may have changed since the baseline. */
export interface Cause {
  kind: CauseKind;
  /** A parameter or a channel. Left out for a cause that acts on all stiffnesses or all masses. */
  name?: string;
  /** How it can move the method's unknowns. The first is its main effect. */
  directions: Direction[];
  /** The sign that its main effect should have. */
  sign?: number;
  /** Against others of its kind; 1 by default. */
  odds?: number;
}

/** A parameter or a channel among a method's unknowns. */
export interface Candidate {
  name: string;
  /** Its own entry, and those that move in step with it. */
  entries: number[];
  /** What else may move when it does. */
  others?: Direction[];
  /** The masses that fall with a stiffness, where its member loses material. */
  material?: number[];
  odds?: number;
}

export interface Candidates {
  springs: readonly Candidate[];
  masses: readonly Candidate[];
  sensors: readonly Candidate[];
  /** The entries that move when all stiffnesses change alike. */
  scale: readonly number[];
  /** By how many factors of ten the shaking is stronger than any in the baseline; negative where it is weaker. */
  decades: number;
  /** The entries that the amplitude may move one by one. */
  softening?: readonly number[];
}

/** The same causes, with the same priors, for every method. */
export function listCauses({ springs, masses, sensors, scale, decades, softening = [] }: Candidates): Cause[] {
  const single =
    (kind: CauseKind, std: number, sign?: number) =>
    ({ name, entries, others = [], odds }: Candidate): Cause => {
      return { kind, name, sign, odds, directions: [...together(entries, std), ...others] };
    };
  const causes = [
    ...springs.map(single('stiffness', CAUSES.stiffness, -1)),
    ...sensors.map(single('sensor', CAUSES.gain)),
  ];
  for (const { material = [], others = [], ...spring } of springs.filter((own) => own.material?.length))
    causes.push(
      single(
        'stiffness',
        CAUSES.stiffness,
        -1,
      )({ ...spring, others: [...others, ...together(material, CAUSES.lostMaterial)] }),
    );
  for (const cause of causes.filter(({ kind }) => kind === 'sensor')) {
    const directions = cause.directions.map((own): Direction =>
      own.map(([entry, std]) => [entry, CAUSES.grossFactor * std]),
    );
    causes.push({ ...cause, directions, odds: CAUSES.grossOdds });
  }
  if (springs.length > 1) causes.push({ kind: 'stiffness', sign: -1, directions: together(scale, CAUSES.stiffness) });
  if (decades !== 0) {
    const std = CAUSES.softeningPerDecade * Math.abs(decades);
    const directions = [...together(scale, std), ...each(softening, std / 2)];
    causes.push({ kind: 'amplitude', sign: -Math.sign(decades), directions });
  }
  // Motion cannot tell all masses growing exactly alike from all stiffnesses falling. The masses set the scale, so that
  // is no cause.
  if (masses.length > 1) {
    const all = masses.flatMap(({ entries }) => entries);
    const uneven = each(
      masses.map(({ entries }) => entries[0]),
      CAUSES.unevenLoad,
    );
    causes.push(...masses.map(single('mass', CAUSES.mass)), {
      kind: 'mass',
      directions: [...together(all, CAUSES.mass), ...uneven],
    });
  }
  return causes;
}

const LIST = new Intl.ListFormat('en-GB');

/** In words, for a message. */
export function describeCauses(causes: readonly Cause[]): string {
  const listed = (kind: CauseKind, all: string, quote = ''): string =>
    LIST.format(
      new Set(
        causes
          .filter((cause) => cause.kind === kind)
          .map(({ name }) => (name === undefined ? all : quote + name + quote)),
      ),
    );
  const [springs, masses, sensors] = [
    listed('stiffness', 'all members'),
    listed('mass', 'all masses'),
    listed('sensor', '', '"'),
  ];
  const amplitude = causes.find(({ kind }) => kind === 'amplitude');
  const parts = [
    springs && `a change of stiffness (${springs})`,
    masses && `a change of mass (${masses})`,
    sensors && `a change of gain or timing (channel ${sensors})`,
    amplitude &&
      `the amplitude (the shaking is ${amplitude.sign! < 0 ? 'stronger' : 'weaker'} than any in the baseline)`,
  ];
  return parts.filter(Boolean).join(' with ') || 'chance';
}

/** What would tell a cause of each kind from a loss of stiffness. */
export const REMEDIES: Record<CauseKind, string> = {
  stiffness: 'add sensors near these members, or record for longer',
  mass: 'check whether the load has changed',
  sensor: "check that sensor's calibration",
  amplitude: "record again at the baseline's level",
};
