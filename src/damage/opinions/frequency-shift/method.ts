import { chiSquareQuantile, sum } from '../../../numerics/statistics.js';
import { describeChange } from '../../comparison.js';
import { CONFIDENCE, MODEL_STD } from '../../../updating/constants.js';
import { tooLarge } from '../needs.js';
import type { Estimate, Evidence, Findings, Opinion } from '../opinion.js';
import { likeliest, tryPlaces } from './locate.js';
import { fitSurrogates } from './surrogate.js';

/** Two fix a place and a size, and only a third can show that they are wrong. */
const FEWEST_MODES = 3;

export const frequencyShift: Opinion = {
  name: 'frequency-shift',
  summary: 'Place and size of a single damage from one sensor',
  needs: ['modes', 'a full model'],
  lacks: (structure) => tooLarge(structure, 600, 100),
  errors: 'own',
  examine,
};

function examine(evidence: Evidence): Findings {
  const [model, pairs] = [evidence.model(), evidence.pairs()];
  const { structure, springs } = model;
  const shifts = pairs.map(({ healthy, current }) => Math.log(current.eigenvalue / healthy.eigenvalue));
  const modelStd = (Math.hypot(MODEL_STD.share, model.error) * Math.hypot(...shifts)) / Math.sqrt(pairs.length);
  const stds = pairs.map(({ healthy, current }) => Math.hypot(healthy.logStd, current.logStd, modelStd));
  const ranks = pairs.map(({ modelMode }) => modelMode);
  const surrogates = fitSurrogates(
    model,
    model.logFactors,
    ranks.map((r) => model.modes[r]),
    Math.max(...ranks),
  );
  const { alone, across } = tryPlaces(model, surrogates, shifts, stds);
  const best = likeliest([...alone, ...across]);
  // The confidence region of a place and a size.
  const mostChiSquare = best.chiSquare + chiSquareQuantile(CONFIDENCE, 2);
  const isAsGood = ({ chiSquare }: { chiSquare: number }): boolean => chiSquare < mostChiSquare;
  const identityOf = (places: readonly number[]): Estimate =>
    describeChange(
      structure,
      places.map((j) => springs[j]),
    );
  const doubt =
    pairs.length < Math.min(FEWEST_MODES, springs.length)
      ? `Only ${pairs.length} of the ${FEWEST_MODES} modes that it needs were found in both records.`
      : best.chiSquare > chiSquareQuantile(CONFIDENCE, Math.max(1, pairs.length - 1))
        ? 'No single damage explains the shifts of the frequencies. Several members, or the temperature, may have changed.'
        : undefined;

  // Losses only add up, so where none shows, each member's bound holds whatever the others do.
  if (isAsGood({ chiSquare: sum(shifts.map((shift, r) => (shift / stds[r]) ** 2)) }))
    return { estimates: alone.map(({ severity, std }, j) => ({ ...identityOf([j]), severity, std })), doubt };

  // A member stands for the places that overlap it. Any other place that fits as well is a twin.
  const fitting = alone.filter(isAsGood);
  const isCovered = (j: number): boolean => fitting.some((place) => place.springs[0] === j);
  const places = [...fitting, ...across.filter((place) => isAsGood(place) && !place.springs.some(isCovered))];
  const suspects = [...new Set(places.flatMap((place) => place.springs))].sort((a, b) => a - b);
  const std = Math.max(...places.map((place) => Math.hypot(place.std, (place.severity - best.severity) / 2)));
  const found: Estimate = { ...identityOf(suspects), severity: best.severity, std };
  const estimates = springs.flatMap((_, j): Estimate[] => {
    if (!suspects.includes(j))
      return [{ ...identityOf([j]), reason: 'the method looks for one damage, and this is not its place' }];
    if (suspects.length === 1) return [found];
    const twin = {
      ...identityOf([j]),
      group: found.name,
      reason: `frequencies cannot tell it from the rest of ${found.name}`,
    };
    return j === suspects[0] ? [{ ...found, includes: suspects.map((k) => springs[k].name) }, twin] : [twin];
  });
  return { estimates, doubt, details: { position: best.position, severity: best.severity } };
}
