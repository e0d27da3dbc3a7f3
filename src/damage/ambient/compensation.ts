import type { Forecast, Values } from '../../modal/environment/dependence.js';
import { NOTABLE_STRAY, strayingOf } from '../../modal/environment/straying.js';
import { WEATHER_BURST } from '../../updating/constants.js';
import { totalStd, type Change, type Comparison, type Measurement } from '../comparison.js';
import { percent } from '../../input/percent.js';

/** Further outside the learned range than this many of its widths, the dependence is a guess. */
const FAR = 1;
const SUSPECT_SIGMAS = 2.5;
/** A stiffness goes with the square of a frequency. */
const NOTABLE_STIFFNESS_STRAY = 2 * NOTABLE_STRAY;

/** Each stiffness as the logarithm of its share of the healthy value, in which an environment's effect adds. */
export function stiffnessValues({ changes }: Comparison): Values {
  return Object.fromEntries(
    changes.filter(isStiffness).map(({ name, measurement: { severity, randomStd } }) => {
      return [name, [Math.log1p(severity), randomStd / (1 + severity)]];
    }),
  );
}

/**
 * Takes the environment's effect out of each stiffness. Where that effect is not known, it takes out the swing that
 * the members share, and allows that this may hide a loss.
 * @param mostSwing The largest shared swing that the environment could cause, as a share.
 * @param isFrosty Ice stiffens some members and not others, so a rise that most share is no measure for the rest.
 */
export function compensate(
  comparison: Comparison,
  known: Forecast | undefined,
  mostSwing: number,
  isFrosty = false,
): Comparison {
  const values = Object.entries(stiffnessValues(comparison));
  if (values.length === 0) return comparison;
  const limited = (swing: number): number => Math.max(-mostSwing, Math.min(mostSwing, swing));
  const swing = limited(sharedSwing(values.map(([, [value]]) => value)));
  const misses = values.map(([name, [value]]) => value - (known?.expected.get(name)?.value ?? swing));
  const isFar = known !== undefined && known.beyond > FAR;
  const unexplained = isFar ? limited(sharedSwing(misses)) : 0;
  const sharedRise = sharedSwing(values.map(([name, [value]]) => value - (known?.expected.get(name)?.value ?? 0)));
  const unseenStd = known ? strayingOf(stiffnessValues(comparison), known, NOTABLE_STIFFNESS_STRAY).unseenStd : 0;
  const changes = comparison.changes.map((change): Change => {
    if (!isStiffness(change)) return change;
    const own = known?.expected.get(change.name);
    const shared = unexplained + (own ? 0 : swing);
    const rise = Math.max(0, Math.log1p(change.measurement.severity) - (own?.value ?? 0));
    const guessed = isFrosty ? Math.min(shared, rise) : shared;
    const underIce = isFrosty ? Math.max(0, sharedRise - guessed) : 0;
    const factor = Math.exp(-guessed - (own?.value ?? 0));
    const { severity, randomStd, systematicStd, apparentLoss, hiddenLoss } = change.measurement;
    const measurement = {
      severity: (1 + severity) * factor - 1,
      randomStd: randomStd * factor,
      systematicStd: Math.hypot(systematicStd, (1 + severity) * Math.hypot(own?.std ?? 0, unseenStd)) * factor,
      apparentLoss,
      hiddenLoss: hiddenLoss + Math.max(0, -guessed) + underIce,
    };
    return { ...change, measurement };
  });
  const note = isFar
    ? 'The environment is far outside its learned range, so each member is judged against the others.'
    : known
      ? `The environment's effect was taken out${known.beyond > 0 ? ', with wider intervals outside its learned range' : ''}.`
      : `The environment's effect is not known yet, so a swing of ${percent(Math.expm1(swing))} in all members was taken out.`;
  const frostNotes = isFrosty ? ['Frost may stiffen the structure, and hide a loss until the thaw.'] : [];
  return { ...comparison, changes, notes: [...comparison.notes, note, ...frostNotes] };
}

/**
 * A structure that strays may read low for hours on end. Until a loss has outlasted that, part of it is in doubt.
 * @param suspectSeconds How long each suspect member has been one.
 */
export function doubtFreshLosses(
  comparison: Comparison,
  known: Forecast,
  suspectSeconds: Record<string, number>,
): Comparison {
  const { degree, unseenStd } = strayingOf(stiffnessValues(comparison), known, NOTABLE_STIFFNESS_STRAY);
  const changes = comparison.changes.map((change): Change => {
    const isFresh = suspectSeconds[change.name] < degree * WEATHER_BURST.spells * known.spellSeconds;
    if (!isFresh || !isStiffness(change)) return change;
    const apparentLoss = change.measurement.apparentLoss + WEATHER_BURST.sigmas * unseenStd;
    const caveat = change.caveat ?? 'the loss is new, and the weather has moved this structure for hours before';
    return { ...change, caveat, measurement: { ...change.measurement, apparentLoss } };
  });
  return { ...comparison, changes };
}

/** The members that may be damaged, and so must not teach what is healthy. */
export function suspectsIn({ changes }: Comparison, threshold: number): string[] {
  return changes
    .filter(isStiffness)
    .filter(({ measurement }) => -measurement.severity > Math.max(threshold, SUSPECT_SIGMAS * totalStd(measurement)))
    .map(({ name }) => name);
}

/** For a monitor that knows of no environment: says so where a loss looks like the weather. */
export function noteSharedLoss(comparison: Comparison, threshold: number): Comparison {
  const values = Object.values(stiffnessValues(comparison)).map(([value]) => value);
  if (values.length < 2 || Math.max(...values) > -threshold / 2) return comparison;
  const note =
    'All members have softened together, as they do in warm weather. If that is the cause, add "environment" to the config.';
  return { ...comparison, notes: [...comparison.notes, note] };
}

/** The upper median: up to half of the members may be damaged. */
function sharedSwing(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

function isStiffness(change: Change): change is Change & { measurement: Measurement } {
  return change.kind === 'stiffness' && change.measurement !== undefined && change.measurement.severity > -1;
}
