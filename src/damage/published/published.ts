// The Power Method as Li, Keating and Stubbs published it (Caltrans CA15-2107, 2016): time histories by the trapezoid
// rule, measured velocities as the virtual ones, and ordinary least squares.
import { Matrix, QrDecomposition } from 'ml-matrix';
import { InputError } from '../../input/errors.js';
import { inner } from '../../numerics/dense/products.js';
import { endTime, sampleCount, type Samples } from '../../signal/samples.js';
import { coefficientsOf, inputChannelsOf, type Parameter, type Structure } from '../../structure/structure.js';
import { describeChange, type Change, type Comparison } from '../comparison.js';
import { isolatedRows } from '../power/model.js';
import { POWER_OF_S } from '../power/unknowns.js';
import { screenChannels } from '../../sensors/screening.js';
import type { FitSettings } from '../settings.js';
import { filtered, motionOfTest, type Motion } from './motion.js';

/** Samples times the square of the unknowns, which is what the time goes with. */
const MOST_WORK = 2e9;

/** A coefficient, and a bound on its relative error. */
interface Solved {
  value: number;
  error: number;
}
type States = [healthy: Map<Parameter, Solved>, current: Map<Parameter, Solved>];

export function comparePublished(
  structure: Structure,
  healthy: Samples,
  current: Samples,
  settings: FitSettings,
  sameLoad: boolean,
): Comparison {
  const skew = structure.sensors.find(({ reads }) => reads.length !== 1);
  if (skew)
    throw new InputError(
      `The method "power-published" needs each sensor to read one DOF, and "${skew.channel}" does not. Use "power".`,
    );
  const sensors = [current, healthy].flatMap((test) => screenChannels(test, test.channels, inputChannelsOf(structure)));
  const notes = [
    'The published estimator integrates from rest and is biased by noise. Its intervals are rough bounds; prefer "power".',
  ];
  if (!settings.bandHz)
    notes.push('On noisy records its integration drifts. Give --band to filter them, as the report does.');
  const context = { startTime: current.startTime, endTime: endTime(current), bandHz: settings.bandHz, sensors, notes };
  if (sensors.length > 0)
    return { ...context, changes: [], failure: { obstacle: 'sensor', reason: sensors[0].detail } };

  const rows = isolatedRows(structure, settings.isolate) ?? structure.dofs.map((_, dof) => dof);
  const parameters = structure.parameters.filter(
    ({ matrix, value }) => value !== 0 && matrix.rows.some((row) => rows.includes(row)),
  );
  const isPaired = sameLoad && (structure.loads.length > 0 || inputChannelsOf(structure).length === 0);
  const hasForce = structure.loads.some(({ channel }) => channel !== undefined) && !sameLoad;
  const states = isPaired
    ? solvePaired(structure, parameters, rows, [healthy, current], settings)
    : ([healthy, current].map((test) => solveAlone(structure, parameters, rows, test, settings, hasForce)) as States);
  const changes = parameters.flatMap((parameter) => changeOf(structure, parameter, states));
  if (!changes.some(({ measurement }) => measurement)) {
    return {
      ...context,
      changes: [],
      failure: {
        obstacle: 'misfit',
        reason:
          'The least-squares problem has no positive solution. The record may be too quiet, too short or not start from rest.',
      },
    };
  }
  return {
    ...context,
    changes,
    scale: isPaired
      ? 'both tests had the same load'
      : hasForce
        ? 'the measured forces set the scale'
        : 'the masses are held',
  };
}

/** Equal loads do equal work on the healthy velocity. Everything is divided by one damaged mass. */
function solvePaired(
  structure: Structure,
  parameters: readonly Parameter[],
  rows: readonly number[],
  tests: readonly Samples[],
  { bandHz }: FitSettings,
): States {
  const motions = tests.map((test) => motionOfTest(structure, test, bandHz, rows));
  const [before, after] = motions.map((motion) =>
    parameters.map((parameter) => powerOf(parameter, motion, motions[0][1], rows)),
  );
  const divisor = Math.max(
    0,
    parameters.findIndex(({ kind }) => kind === 'mass'),
  );
  const others = after.filter((_, j) => j !== divisor).map((column) => column.map((value) => -value));
  const solved = leastSquares([...before, ...others], after[divisor]);
  solved.splice(parameters.length + divisor, 0, { value: 1, error: 0 });
  return [0, parameters.length].map(
    (from) => new Map(parameters.map((parameter, j) => [parameter, solved[from + j]])),
  ) as States;
}

/** One equation per node and sample. Without a measured force only ratios follow, so the masses are held. */
function solveAlone(
  structure: Structure,
  parameters: readonly Parameter[],
  rows: readonly number[],
  test: Samples,
  { bandHz }: FitSettings,
  hasForce: boolean,
): Map<Parameter, Solved> {
  const motion = motionOfTest(structure, test, bandHz, rows);
  const usable = rows.filter(
    (row) =>
      !structure.loads.some(
        ({ channel, acts }) =>
          (channel === undefined || !hasForce) && acts.some(({ coordinate }) => coordinate === row),
      ),
  );
  const count = sampleCount(test);
  const stacked = (parameter: Parameter): Float64Array => {
    const column = new Float64Array(usable.length * count);
    usable.forEach((row, i) => column.set(powerOf(parameter, motion, motion[1], [row]), i * count));
    return column;
  };
  const target = new Float64Array(usable.length * count);
  for (const { channel, acts } of hasForce ? structure.loads : []) {
    const force = channel === undefined ? [] : filtered(test, channel, bandHz);
    for (const { coordinate, weight } of acts.filter((part) => usable.includes(part.coordinate))) {
      force.forEach(
        (value, t) => (target[usable.indexOf(coordinate) * count + t] += weight * value * motion[1][coordinate][t]),
      );
    }
  }
  const given = coefficientsOf(
    structure,
    structure.parameters.map(({ value }) => value ?? NaN),
  );
  const held = parameters.filter(({ kind, known }) => known === true || (kind === 'mass' && !hasForce));
  for (const parameter of held)
    stacked(parameter).forEach((value, i) => (target[i] -= given[structure.parameters.indexOf(parameter)] * value));
  const free = parameters.filter((parameter) => !held.includes(parameter));
  const solved = leastSquares(free.map(stacked), target);
  return new Map(free.map((parameter, j) => [parameter, solved[j]]));
}

/** g(t) = wᵀ B u, the power that one unit of the parameter absorbs, with w confined to some DOFs. */
function powerOf(
  { kind, matrix }: Parameter,
  motion: Motion,
  virtual: readonly Float64Array[],
  rows: readonly number[],
): Float64Array {
  const power = new Float64Array(virtual[0].length);
  matrix.values.forEach((entry, i) => {
    if (!rows.includes(matrix.rows[i])) return;
    const [w, u] = [virtual[matrix.rows[i]], motion[POWER_OF_S[kind]!][matrix.columns[i]]];
    for (let t = 0; t < power.length; t++) power[t] += w[t] * entry * u[t];
  });
  return power;
}

/**
 * The residual comes from drift and from noise in the columns, and does not average out, so all of it counts as error.
 */
function leastSquares(columns: readonly Float64Array[], target: Float64Array): Solved[] {
  if (target.length * columns.length ** 2 > MOST_WORK) {
    throw new InputError(
      `"power-published" would solve ${target.length} equations for ${columns.length} unknowns, which is too many. Use a shorter record, or --isolate.`,
    );
  }
  const norms = columns.map((column) => Math.sqrt(inner(column, column)));
  const unsolved = columns.map(() => ({ value: NaN, error: NaN }));
  if (target.length <= 2 * columns.length || !norms.every((norm) => norm > 0)) return unsolved;
  const design = new Matrix(columns).transpose().divRowVector(norms);
  const qr = new QrDecomposition(design);
  if (!qr.isFullRank()) return unsolved;
  const solution = qr.solve(Matrix.columnVector(target));
  const residual = design.mmul(solution).sub(Matrix.columnVector(target)).norm();
  const inverse = new QrDecomposition(qr.upperTriangularMatrix).solve(Matrix.eye(columns.length));
  return norms.map((norm, j) => ({
    value: solution.get(j, 0) / norm,
    error: (residual * inverse.getRowVector(j).norm()) / Math.abs(solution.get(j, 0)),
  }));
}

function changeOf(structure: Structure, parameter: Parameter, states: States): Change[] {
  const factor = parameter.multiplies === undefined ? undefined : structure.parameters[parameter.multiplies];
  const [before, after] = states.map((state) => {
    const own = state.get(parameter);
    return own && { value: own.value / ((factor && state.get(factor)?.value) ?? 1), error: own.error };
  });
  if (!before || !after) return [];
  const change = describeChange(structure, [parameter]);
  if (!(before.value > 0 && after.value > 0)) return [{ ...change, reason: 'its estimate is not positive' }];
  const ratio = after.value / before.value;
  // Whoever reproduces the report needs the figure however wide its bound, so the bound stops at ±100%.
  const systematicStd = Math.min(0.5, (ratio * Math.hypot(before.error, after.error)) / 2);
  return [
    { ...change, measurement: { severity: ratio - 1, randomStd: 0, systematicStd, apparentLoss: 0, hiddenLoss: 0 } },
  ];
}
