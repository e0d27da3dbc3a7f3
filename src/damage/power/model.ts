import { InputError } from '../../input/errors.js';
import { suggest } from '../../input/suggest.js';
import { reverseCuthillMcKee } from '../../numerics/ordering.js';
import { addEntry, compact, emptyTriplets, type Triplets } from '../../numerics/sparse.js';
import { motionOf } from '../../structure/motion.js';
import { DIRECTIONS } from '../../structure/geometry.js';
import type { Structure } from '../../structure/structure.js';
import type { FitSettings } from '../settings.js';
import type { Equations, MeasuredColumn, Term } from '../../numerics/errors-in-variables/equations.js';
import { delayName, gainName, POWER_OF_S, unknownsOf, type Unknown } from './unknowns.js';

/** A structure's equations of motion, for the channels that can be used. */
export interface Model {
  structure: Structure;
  settings: FitSettings;
  unknowns: readonly Unknown[];
  equations: Equations;
  /** Two tests share an unmeasured load, which ties their scales together. */
  sharesLoad?: boolean;
}

/** Equations before the unmeasured columns are sorted out. Any column without a channel is hidden. */
export interface Draft {
  rows: number[];
  channels: Map<number, MeasuredColumn>;
  terms: Term[];
}

// The ends of a window add a polynomial of degree 2 to each equation. Sampling makes it a smooth curve where there is
// a sensor, which two more degrees follow.
const TRANSIENT_DEGREE = 2;
const SAMPLING_DEGREES = 2;

export function buildModel(structure: Structure, settings: FitSettings, unusable: readonly string[] = []): Model {
  const unknowns = unknownsOf(structure);
  const draft = draftEquations(structure, unknowns, settings, unusable);
  return { structure, settings, unknowns, equations: finishEquations(draft, settings) };
}

/**
 * Row i is the equation of DOF i, and column i is coordinate i. Each load, and each sensor that does not simply read
 * one coordinate, gets a further column, and such a sensor also a row that says what it reads.
 */
export function draftEquations(
  structure: Structure,
  unknowns: readonly Unknown[],
  settings: FitSettings,
  unusable: readonly string[],
): Draft {
  const { dofs, bases, sensors, loads } = structure;
  const rows = isolatedRows(structure, settings.isolate) ?? dofs.map((_, i) => i);
  const channels = new Map<number, MeasuredColumn>();
  const measure = (column: number, channel: string, power: number): void => {
    const indexOf = (name: string): number => unknowns.findIndex((unknown) => unknown.name === name);
    channels.set(column, { channel, power, gain: indexOf(gainName(channel)), delay: indexOf(delayName(channel)) });
  };
  let next = dofs.length + bases.length;
  const readings = emptyTriplets();
  for (const { channel, quantity, reads } of sensors.filter((sensor) => !unusable.includes(sensor.channel))) {
    const isDirect = reads.length === 1 && reads[0].weight === 1 && !channels.has(reads[0].coordinate);
    const column = isDirect ? reads[0].coordinate : next++;
    measure(column, channel, quantity === 'displacement' ? 2 : 0);
    if (isDirect) continue;
    rows.push(column);
    addEntry(readings, column, column, -1);
    for (const { coordinate, weight } of reads) addEntry(readings, column, coordinate, weight);
  }
  const forces = emptyTriplets();
  for (const { channel, acts } of loads) {
    const column = next++;
    if (channel !== undefined && !unusable.includes(channel)) measure(column, channel, 0);
    for (const { coordinate, weight } of acts)
      if (coordinate < dofs.length) addEntry(forces, coordinate, column, -weight);
  }
  const terms = unknowns.flatMap(({ role, matrix }, parameter): Term[] =>
    matrix ? [{ parameter, power: POWER_OF_S[role]!, matrix }] : [],
  );
  return { rows, channels, terms: [...terms, { power: 0, matrix: readings }, { power: 2, matrix: forces }] };
}

/** The DOFs of the named nodes. */
export function isolatedRows(structure: Structure, nodeNames: readonly string[] | undefined): number[] | undefined {
  if (!nodeNames) return undefined;
  const names = structure.nodes.map(({ name }) => name);
  const rows = nodeNames.flatMap((name) => {
    // In the short forms, "2" stands for "floor 2" or "mass 2".
    const node = names.includes(name)
      ? names.indexOf(name)
      : names.findIndex((own) => own.replace(/^(floor|mass) /, '') === name);
    if (node < 0)
      throw new InputError(`Cannot isolate "${name}": ${structure.name} has no such node. ${suggest(name, names)}`);
    return DIRECTIONS.flatMap((direction) => motionOf(structure, node, direction)).map(({ coordinate }) => coordinate);
  });
  return [...new Set(rows)].filter((row) => row < structure.dofs.length);
}

/** Drops what carries no information, and numbers the rest: measured columns first, hidden ones in banded order. */
export function finishEquations({ rows, channels, terms }: Draft, settings: FitSettings): Equations {
  const rowsOf = new Map<number, Set<number>>();
  const kept = new Set(rows);
  for (const { matrix } of terms) {
    matrix.rows.forEach(
      (row, i) => kept.has(row) && rowsOf.set(matrix.columns[i], (rowsOf.get(matrix.columns[i]) ?? new Set()).add(row)),
    );
  }
  const drop = (row: number): void => {
    kept.delete(row);
    for (const [column, own] of rowsOf) if (own.delete(row) && own.size === 0) rowsOf.delete(column);
  };
  // A hidden column that is in one equation only can satisfy it by itself.
  for (let before = Infinity; kept.size < before;) {
    before = kept.size;
    for (const [column, own] of rowsOf) if (!channels.has(column) && own.size === 1) drop([...own][0]);
  }

  const measured = [...channels].filter(([column]) => rowsOf.has(column));
  const hidden = bandedOrder(
    [...rowsOf.keys()].filter((column) => !channels.has(column)),
    rowsOf,
  );
  const columnIndex = new Map([...measured.map(([column]) => column), ...hidden].map((column, i) => [column, i]));
  const rowIndex = new Map([...kept].map((row, i) => [row, i]));
  const renumber = (matrix: Triplets): Triplets => {
    const result = emptyTriplets();
    matrix.rows.forEach(
      (row, i) =>
        kept.has(row) && addEntry(result, rowIndex.get(row)!, columnIndex.get(matrix.columns[i])!, matrix.values[i]),
    );
    return compact(result);
  };
  const hasDisplacements = measured.some(([, { power }]) => power > 0);
  const isSampled = (row: number): boolean => settings.timeStepping !== 'newmark' && channels.has(row);
  return {
    measured: measured.map(([, column]) => column),
    hiddenCount: hidden.length,
    transientDegrees: [...kept].map(
      (row) => TRANSIENT_DEGREE + (isSampled(row) ? SAMPLING_DEGREES : 0) + (hasDisplacements ? 2 : 0),
    ),
    terms: terms
      .map((term) => ({ ...term, matrix: renumber(term.matrix) }))
      .filter(({ matrix }) => matrix.values.length > 0),
  };
}

function bandedOrder(columns: number[], rowsOf: ReadonlyMap<number, ReadonlySet<number>>): number[] {
  const position = new Map(columns.map((column, i) => [column, i]));
  const links = emptyTriplets();
  columns.forEach((column, i) => {
    for (const row of rowsOf.get(column)!) if (position.has(row)) addEntry(links, i, position.get(row)!, 1);
  });
  return Array.from(reverseCuthillMcKee(links, columns.length), (i) => columns[i]);
}

const presentIn = new WeakMap<Equations, number[]>();

/** The unknowns of these roles that appear in the equations and that the user has not vouched for. */
export function estimable({ unknowns, equations }: Model, ...roles: Unknown['role'][]): number[] {
  if (!presentIn.has(equations)) {
    const present = new Set([
      ...equations.terms.map(({ parameter }) => parameter),
      ...equations.measured.flatMap(({ gain, delay }) => [gain, delay]),
    ]);
    presentIn.set(
      equations,
      [...unknowns.keys()].filter((j) => present.has(j)),
    );
  }
  return presentIn.get(equations)!.filter((j) => roles.includes(unknowns[j].role) && !unknowns[j].known);
}
