import { Matrix } from 'ml-matrix';
import { z } from 'zod';
import { InputError } from '../../src/input/errors.js';
import type { Parsed } from '../../src/input/yaml-file.js';
import { mean } from '../../src/numerics/statistics.js';
import { symmetricPart } from '../../src/numerics/symmetric-matrix.js';
import { gather, supportOf, vectorOf } from '../model/sparse-algebra.js';
import type { Statics } from '../model/statics.js';
import { strainModes, type StrainMode } from './disassembly.js';
import { areIndependent, exactWeights, updatedWeights } from './flexibility-update.js';
import { dofAt, stiffnessNamed } from './places.js';
import { changedSolver, type StiffnessChange } from './what-if.js';

export const loadTestSchema = z
  .strictObject({
    places: z.array(z.string()).min(1).max(200),
    flexibility: z.array(z.array(z.number())),
    suspects: z.array(z.string()).min(1).optional(),
  })
  .refine(({ places }) => new Set(places).size === places.length, { path: ['places'], error: 'name each place once.' })
  .refine(({ places, flexibility }) => [flexibility, ...flexibility].every(({ length }) => length === places.length), {
    path: ['flexibility'],
    error: 'give a row for each place, with its deflection under a unit load at each place.',
  });

export type LoadTest = z.output<typeof loadTestSchema>;

export interface LoadTestFit {
  changes: StiffnessChange[];
  /** What the changed model still misses of the measured flexibility, as a share of it. */
  misfit: number;
}

/** A stiffness, with the ways in which it deforms over the measured places. */
interface Suspect {
  name: string;
  modes: StrainMode[];
}

const MOST_PASSES = 2000;
const SETTLED = 1e-8;

/** The changes of stiffness with which the structure deflects as it did in a static test. */
export function fitLoadTest(statics: Statics, test: Parsed<LoadTest>): LoadTestFit {
  const dofs = test.value.places.map((place, i) =>
    placed(test, ['places', i], () => dofAt(statics.equations.structure, place)),
  );
  const suspects = suspectsOf(statics, dofs, test);
  const measured = symmetricPart(new Matrix(test.value.flexibility));
  const flexibilityWith = (changes: StiffnessChange[]): Matrix => {
    const solve = changedSolver(statics, changes);
    const loads = dofs.map((coordinate) => vectorOf([{ coordinate, weight: 1 }], statics.size));
    return new Matrix(loads.map((load) => gather(solve(load), dofs)));
  };

  const healthy = suspects.flatMap(({ modes }) => modes);
  const isExact = areIndependent(healthy, flexibilityWith([]));
  const refusal = (why: string): InputError => test.origin.errorAt(['flexibility'], why);
  if (isExact && !areIndependent(healthy, measured))
    throw refusal('no structure deflects like this. Check the signs, and the order of the places.');
  let changes = suspects.map(({ name }) => ({ name, severity: 0 }));
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const current = suspects.flatMap(({ modes }, s) =>
      modes.map(({ row, weight }) => ({ row, weight: weight * (1 + changes[s].severity) })),
    );
    const weights = (isExact ? exactWeights : updatedWeights)(current, flexibilityWith(changes), measured);
    const next = suspects.map(({ name, modes }) => {
      const factor = mean(modes.map((mode) => weights[healthy.indexOf(mode)] / mode.weight));
      if (factor > 0 && factor < Infinity) return { name, severity: factor - 1 };
      throw refusal(`no stiffness of ${name} explains it. Check the units, or name other suspects.`);
    });
    if (isExact || next.every(({ severity }, s) => Math.abs(severity - changes[s].severity) < SETTLED))
      return { changes: next, misfit: flexibilityWith(next).sub(measured).norm() / measured.norm() };
    changes = next;
  }
  throw refusal('the stiffnesses do not settle. Name fewer members under "suspects".');
}

/** By default, every stiffness that is not known and whose ends were measured in all their motions. */
function suspectsOf({ equations: { structure }, size }: Statics, dofs: number[], test: Parsed<LoadTest>): Suspect[] {
  const { parameters } = structure;
  const isMeasured = (index: number): boolean => {
    const moving = supportOf(parameters[index].matrix).filter((coordinate) => coordinate < size);
    return moving.length > 0 && moving.every((coordinate) => dofs.includes(coordinate));
  };
  const named = test.value.suspects?.map((name, i) => {
    const index = placed(test, ['suspects', i], () => stiffnessNamed(structure, name));
    if (isMeasured(index)) return index;
    throw test.origin.errorAt(['suspects', i], `not every motion of ${name} was measured. Add its ends to the places.`);
  });
  const indices =
    named ?? parameters.flatMap((own, j) => (own.kind === 'stiffness' && !own.known && isMeasured(j) ? j : []));
  if (indices.length === 0)
    throw test.origin.errorAt(['places'], 'no member has every motion of its ends among these. Add the rest.');
  return [...new Set(indices)].map((index) => {
    const { name, matrix, value = 0 } = parameters[index];
    const modes = strainModes([matrix, value]).map(({ row, weight }) => {
      const moving = row.filter(({ coordinate }) => coordinate < size);
      return { row: moving.map((part) => ({ ...part, coordinate: dofs.indexOf(part.coordinate) })), weight };
    });
    return { name, modes };
  });
}

/** Gives an InputError its line in the file. */
function placed<T>({ origin }: Parsed<LoadTest>, keys: [string, number], find: () => T): T {
  try {
    return find();
  } catch (error) {
    throw error instanceof InputError ? origin.errorAt(keys, error.message) : error;
  }
}
