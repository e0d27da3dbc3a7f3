import { partOf } from '../../structure/fishbone.js';
import { fitChange, type ChangeFit, type ChangeProblem } from '../../updating/change-fit.js';
import { CAUSES, MODEL_ERROR, PRIORS } from '../../updating/constants.js';
import type { Evidence } from '../../updating/evidence.js';
import type { SensedMode } from '../../updating/model-modes.js';
import { each, MOST_MASSES, openParameters, type UncertainModel } from '../../updating/priors.js';
import { listCauses, type Candidate, type Candidates, type Cause } from '../causes/causes.js';
import { directionsOf, priorCost, rankHypotheses, tiedWithBest, type Hypothesis } from '../causes/hypotheses.js';
import { matchModes, type Matched, type Matching } from './matching.js';

export interface Explained extends Matched {
  candidates: Candidates;
  causes: Cause[];
  tied: Hypothesis[];
  evidence: Evidence;
  /** Each of the model's modes under the best hypothesis. */
  predicted: SensedMode[];
}

const MOST_FITS = 16;

/**
 * Finds the healthy modes among a record's, and weighs the causes of their change. Undefined if it has none of them.
 */
export function explainModes(
  healthy: Omit<ChangeProblem, 'background'>,
  matching: Matching,
  decades: number,
): Explained | undefined {
  // Each mode softens by how far it swings itself.
  const softening = healthy.modes.map((_, m) => healthy.point.length + m);
  const candidates = { ...candidatesOf(healthy.model, decades), softening };
  const causes = listCauses(candidates);
  const background = each(
    candidates.sensors.map(({ entries }) => entries[0]),
    CAUSES.gainDrift,
  );
  const matched = matchModes({ ...healthy, background }, matching, directionsOf(causes));
  if (!matched) return undefined;
  const usual = weighCauses(matched.problem, causes);
  if (usual.tied[0].causes.length === 0) return { ...matched, ...usual, candidates, causes };
  // With few modes, enough causes fit anything. That the model is worse than it looked is a hypothesis too.
  const flattered = matched.withModelError(matching.modelError + MODEL_ERROR.flatteredBy);
  const worse = weighCauses(flattered, causes, -2 * Math.log(MODEL_ERROR.flatteredChance));
  const tied = tiedWithBest([...usual.tied, ...worse.tied].sort((a, b) => a.criterion - b.criterion));
  return { ...matched, ...(tied[0] === usual.tied[0] ? usual : worse), tied, candidates, causes };
}

/** What may have changed in a model. Each candidate's first entry is its parameter, or its gain. */
function candidatesOf(model: UncertainModel, decades: number): Candidates {
  const { structure, outputs, form, scale } = model;
  const named = (j: number): Candidate => ({ name: structure.parameters[j].name, entries: [j] });
  const masses = openParameters(structure, 'mass');
  const sensors = outputs.map(({ channel }, s) => ({ name: channel, entries: [structure.parameters.length + s] }));
  const shared = { scale, decades, sensors: sensors.length > 1 ? sensors : [] };
  if (!form)
    return { ...shared, springs: scale.map(named), masses: masses.length > MOST_MASSES ? [] : masses.map(named) };
  const [twist, eccentricity, inertia] = (['twist', 'eccentricity', 'inertia'] as const).map((part) =>
    partOf(structure, part),
  );
  // Damage at one side of a storey also changes how it twists.
  const storeys = partOf(structure, 'columns').map((j, i) => {
    const others = [
      ...each(twist.slice(i, i + 1), CAUSES.stiffness),
      ...each(eccentricity.slice(i, i + 1), PRIORS.eccentricity),
    ];
    return {
      ...named(j),
      entries: [j, ...partOf(structure, 'bending').slice(i, i + 1)],
      others,
      material: masses.length > 0 ? partOf(structure, 'mass').slice(Math.max(0, i - 1), i + 1) : [],
    };
  });
  return {
    ...shared,
    springs: [
      ...storeys,
      ...[...partOf(structure, 'beams'), ...partOf(structure, 'foundation')].map((j) => ({
        ...named(j),
        odds: CAUSES.unlistedOdds,
      })),
    ],
    masses: partOf(structure, 'mass').flatMap((j, i) =>
      masses.includes(j) ? [{ ...named(j), entries: [j, ...inertia.slice(i, i + 1)] }] : [],
    ),
  };
}

/**
 * The hypotheses that tie, and the evidence near the best. Modes are not linear in a change, so the linear ranking only
 * says which hypotheses are worth a fit of their own.
 */
function weighCauses(
  problem: ChangeProblem,
  causes: readonly Cause[],
  cost = 0,
): Pick<Explained, 'tied' | 'evidence' | 'predicted'> {
  const entries = directionsOf(causes).flatMap((direction) => direction.map(([entry]) => entry));
  const fitted: (Hypothesis & { fit?: ChangeFit })[] = [];
  const add = ({ causes: own, amounts }: Omit<Hypothesis, 'criterion'>): void => {
    const fit = fitChange(problem, directionsOf(own), amounts) ?? fitChange(problem, directionsOf(own));
    const criterion = fit ? cost + fit.criterion + priorCost(causes, own, fit.amounts) : Infinity;
    fitted.push({ causes: own, amounts: fit?.amounts ?? amounts, criterion, fit });
    fitted.sort((a, b) => a.criterion - b.criterion);
  };
  const isNew = ({ causes: own }: Hypothesis): boolean =>
    fitted.every((other) => other.causes.length !== own.length || other.causes.some((cause) => !own.includes(cause)));
  add({ causes: [], amounts: new Float64Array(0) });
  for (;;) {
    const [best] = fitted;
    const evidence = best.fit!.evidence(entries);
    const ranking = rankHypotheses(evidence, causes);
    // The strongest rival of each of the best's causes is tried whatever its rank, since it lies far from here.
    const rivals = best.causes.flatMap((cause) => ranking.find(({ causes: own }) => !own.includes(cause)) ?? []);
    const withoutStiffness = ranking.find(({ causes: own }) => own.every(({ kind }) => kind !== 'stiffness'))!;
    for (const trial of [ranking[0], ...rivals, withoutStiffness, ...tiedWithBest(ranking, 2).slice(0, MOST_FITS)]) {
      if (isNew(trial) && fitted.length < 4 * MOST_FITS) add(trial);
      if (fitted[0] !== best) break;
    }
    if (fitted[0] === best) return { tied: tiedWithBest(fitted), evidence, predicted: best.fit!.predicted };
  }
}
