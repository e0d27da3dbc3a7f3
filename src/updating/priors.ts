import { mean } from '../numerics/statistics.js';
import { buildFishbone, partOf, seesTwist, type BuildingForm, type Part } from '../structure/fishbone.js';
import { hasStoreys, type Structure } from '../structure/structure.js';
import { PRIORS } from './constants.js';
import { buildModalModel, type ModalModel } from './model-modes.js';
import { pointOf, type Direction, type Point } from './prediction.js';

/** A model, and how far from a starting point the real structure may be expected to lie. */
export interface UncertainModel extends ModalModel {
  form?: BuildingForm;
  centre: Point;
  directions: Direction[];
  /** The entries that scale all frequencies together. */
  scale: number[];
  /** Whether the user's values say what that scale is. */
  isScaleGiven: boolean;
}

/** Beyond this many, the masses are taken as given. */
export const MOST_MASSES = 60;

export const together = (entries: readonly number[], std: number): Direction[] =>
  entries.length > 0 ? [entries.map((entry) => [entry, std])] : [];
export const each = (entries: readonly number[], std: number): Direction[] => entries.map((entry) => [[entry, std]]);

/** The indices of the parameters of a kind that the user has not vouched for. */
export function openParameters({ parameters }: Structure, wanted: 'stiffness' | 'mass'): number[] {
  return parameters.flatMap(({ kind, known, value }, j) => (kind === wanted && !known && value !== 0 ? [j] : []));
}

/** @param form For a building. Without it, the structure is taken as it is described. */
export function uncertainModel(described: Structure, form?: BuildingForm, onlyStiffness = false): UncertainModel {
  const given = buildModalModel(described);
  const model = form ? buildModalModel(buildFishbone(described, form)) : given;
  const { structure, outputs } = model;
  const hasValues = given.springs.every(({ value }) => value !== undefined);
  const springs = form ? partOf(structure, 'columns') : openParameters(structure, 'stiffness');
  const masses = onlyStiffness ? [] : openParameters(described, 'mass');
  const gains = outputs.map((_, s) => structure.parameters.length + s);
  const common = { ...model, form, isScaleGiven: hasValues && !form };
  const taper: Direction = springs.map((j, i) => [j, PRIORS.taper * (0.5 - (i + 0.5) / springs.length)]);
  const directions = [
    ...each(springs, hasValues ? PRIORS.givenStiffness : PRIORS.unknownStiffness),
    ...(hasStoreys(described) && !hasValues ? [taper] : []),
    ...(outputs.length > 1 && !onlyStiffness ? each(gains, PRIORS.gain) : []),
  ];
  if (!form) {
    directions.push(
      ...together(springs, hasValues ? PRIORS.givenScale : PRIORS.unknownScale),
      ...each(masses.length > MOST_MASSES ? [] : masses, PRIORS.mass),
    );
    return { ...common, centre: pointOf(model, model.nominal), directions, scale: springs };
  }

  const part = (name: Part): number[] => partOf(structure, name);
  const values = startingValues(model, given.nominal, form);
  const scale = openParameters(structure, 'stiffness').filter((j) => !part('eccentricity').includes(j));
  const withTwin = (own: readonly number[], twins: readonly number[], std: number): Direction[] =>
    own.flatMap((j, i) => together([j, ...twins.slice(i, i + 1)], std));
  // A storey that is stiff in sway is stiff in twist and in bending too.
  const followersOf = (j: number): number[] =>
    springs.includes(j) ? [part('twist'), part('bending')].flatMap((own) => own.slice(j, j + 1)) : [];
  return {
    ...common,
    scale,
    centre: pointOf(model, values),
    directions: [
      ...directions.map((own) =>
        own.flatMap(([j, weight]) => [j, ...followersOf(j)].map((entry) => [entry, weight] as const)),
      ),
      ...together(part('bending'), PRIORS.beams),
      ...together(scale, PRIORS.unknownScale),
      ...withTwin(masses, part('inertia'), PRIORS.mass),
      ...withTwin(part('beams'), part('twistBeams'), PRIORS.unknownStiffness),
      ...together([...part('beams'), ...part('twistBeams')], PRIORS.beams),
      ...together(part('twistBeams'), PRIORS.twist),
      ...together(part('foundation'), PRIORS.foundation),
      ...together([...part('twist'), ...part('twistBeams')], PRIORS.twistFrequency),
      ...together([...part('twist'), ...part('twistBeams'), ...part('inertia')], PRIORS.twist),
      ...each(part('twist'), PRIORS.twistOfStorey),
      // One sensor on each floor cannot tell where the centre of stiffness is, so sway is then what the sway modes do.
      ...together(seesTwist(described) ? part('eccentricity') : [], PRIORS.eccentricity),
      ...each(part('eccentricity'), PRIORS.eccentricity / 3),
    ],
  };
}

/** Beams and a foundation that each give a good part of the sway, and the twist of a square plan. */
function startingValues({ structure, nominal }: ModalModel, given: readonly number[], form: BuildingForm): number[] {
  const values = [...nominal];
  const columns = given.slice(0, partOf(structure, 'columns').length);
  const [usual, count] = [mean(columns), columns.length];
  const set = (part: Part, valueOf: (floor: number) => number): void =>
    partOf(structure, part).forEach((j, i) => (values[j] = valueOf(i)));
  set('columns', (i) => columns[i]);
  set('bending', (i) => count ** 2 * columns[i]);
  set('beams', () => usual / 2);
  set('foundation', () => (form.beams === 'absent' && !form.shears ? (2 * usual) / count ** 3 : (4 * usual) / count));
  set('twist', (i) => columns[i] / 3);
  set('twistBeams', () => usual / 6);
  set('eccentricity', () => 0);
  set('inertia', (i) => values[count + i] / 6);
  return values;
}
