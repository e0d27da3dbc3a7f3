import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { AugmentedFit, type Term } from '../../damage/opinions/minimum-rank/augmented-fit.js';
import { minimumRank, modalResiduals } from '../../damage/opinions/minimum-rank/perturbation.js';
import type { RealModes } from '../../damage/opinions/strains/strain-modes.js';
import { inner } from '../../numerics/dense/products.js';
import { createRandom, type Random } from '../../numerics/random.js';
import { mean } from '../../numerics/statistics.js';
import { congruence } from '../../numerics/symmetric-matrix.js';
import { exactModes } from '../member-support.js';
import { cubicCoefficients, type AugmentedMode } from '../multiple-augmentations.js';
import type { Check, ReferenceCase } from '../reference-case.js';
import { near } from '../simulator-support.js';

const RUNS = 100;
const MASSES = [1, 2, 1.5, 1, 2, 1];
const HEALTHY = { springs: [1000, 800, 1200, 900, 1100, 700], cubics: [200, 300] };
const DAMAGED = { springs: HEALTHY.springs.with(1, 720), cubics: [160, 195] };
const LOSSES = { 'spring 2': 10, 'cubic spring 1': 20, 'cubic spring 2': 35 };
const STRETCHES = MASSES.map((_, j) => MASSES.map((_, i) => +(i === j) - +(i === j - 1)));
const CUBIC_STRETCHES = [[0, 0, 1, 0, 0, 0], STRETCHES[5]];
const AUGMENTED_MASS = Matrix.diag([...MASSES, 1, 1]);

const linearOf = (springs: number[]): Matrix => congruence(new Matrix(STRETCHES).transpose(), Matrix.diag(springs));

/** The added rows keep the healthy constants, so damage makes the matrix unsymmetric. */
function augmentedOf({ springs, cubics }: typeof HEALTHY, factor: number): Matrix {
  const stiffness = Matrix.zeros(8, 8).setSubMatrix(linearOf(springs), 0, 0);
  CUBIC_STRETCHES.forEach((row, s) => {
    stiffness.setSubMatrix(Matrix.columnVector(row).mul(cubics[s]), 0, 6 + s);
    stiffness.setSubMatrix(Matrix.rowVector(row).mul(HEALTHY.cubics[s]), 6 + s, 0);
    stiffness.set(6 + s, 6 + s, factor * HEALTHY.cubics[s]);
  });
  return stiffness;
}

function damagedModes(factor: number): RealModes {
  const system = inverse(AUGMENTED_MASS).mmul(augmentedOf(DAMAGED, factor));
  const { realEigenvalues: values, eigenvectorMatrix } = new EigenvalueDecomposition(system);
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  return { eigenvalues: order.map((i) => values[i]), shapes: eigenvectorMatrix.subMatrixColumn(order) };
}

/** With unit length. */
function noisy(shape: number[], level: number, random: Random): number[] {
  const moved = shape.map((entry) => entry * (1 + level * (2 * random.uniform() - 1)));
  return moved.map((entry) => entry / Math.hypot(...moved));
}

/** Without noise, and as the mean of many runs with it. */
function lossChecks(names: (keyof typeof LOSSES)[], level: number, run: (level: number) => number[]): Check[] {
  const exact = run(0);
  const runs = Array.from({ length: RUNS }, () => run(level));
  return names.flatMap((name, i) => [
    near(`loss of ${name}, %`, LOSSES[name], 100 * exact[i], 1e-6),
    {
      quantity: `its mean at ${100 * level}% noise`,
      expected: LOSSES[name],
      ours: 100 * mean(runs.map((losses) => losses[i])),
      tolerance: 1,
    },
  ]);
}

function fromOneMode(): Check[] {
  const mass = Matrix.diag(MASSES);
  const modes = exactModes(linearOf(DAMAGED.springs), mass, 1);
  const lost = minimumRank(modalResiduals(linearOf(HEALTHY.springs), mass, modes), modes.shapes, 1);
  return [near('loss of spring 2, N/m', 80, -lost.get(0, 1), 1e-6), near('norm of the change', 160, lost.norm(), 1e-6)];
}

function fromAllModes(): Check[] {
  const [{ eigenvalues, shapes: exact }, healthy, random] = [damagedModes(4), augmentedOf(HEALTHY, 4), createRandom(1)];
  return lossChecks(['spring 2', 'cubic spring 1', 'cubic spring 2'], 0.01, (level) => {
    const shapes = new Matrix(eigenvalues.map((_, r) => noisy(exact.getColumn(r), level, random))).transpose();
    const left = { eigenvalues, shapes: inverse(AUGMENTED_MASS.mmul(shapes)).transpose() };
    const residuals = modalResiduals(healthy, AUGMENTED_MASS, { eigenvalues, shapes });
    const lost = minimumRank(residuals, shapes, 3, modalResiduals(healthy.transpose(), AUGMENTED_MASS, left));
    return [-lost.get(0, 1) / 800, lost.get(2, 6) / 200, lost.get(5, 7) / 300];
  });
}

function fromFewModes(): Check[] {
  const random = createRandom(2);
  const factors = [1.5, ...Array.from({ length: 14 }, (_, i) => i + 2)];
  const models = factors.map(damagedModes);
  return lossChecks(['cubic spring 1', 'cubic spring 2'], 0.05, (level) => {
    const pooled = models.flatMap(({ eigenvalues, shapes }, a) =>
      eigenvalues.slice(0, 3).map((eigenvalue, r): AugmentedMode => {
        const physical = noisy(shapes.getColumn(r), level, random).slice(0, 6);
        // The added rows are known exactly, so the added entries follow from the physical ones.
        const cubes = HEALTHY.cubics.map(
          (k, s) => (k * inner(CUBIC_STRETCHES[s], physical)) / (eigenvalue - factors[a] * k),
        );
        return { eigenvalue, physical, cubes };
      }),
    );
    return cubicCoefficients(pooled, CUBIC_STRETCHES, Matrix.diag(MASSES)).map((k, s) => 1 - k / HEALTHY.cubics[s]);
  });
}

/** The chain's motion by symplectic Euler steps. Each sample's accelerations come from the equation of motion. */
function fromHistories(): Check[] {
  const rows = [...STRETCHES, CUBIC_STRETCHES[0], [0, 0, 0, 1, 0, 0]];
  const loadsOf = (x: number[], v: number[]): number[] => {
    const forces = [...DAMAGED.springs.map((k, j) => k * inner(rows[j], x)), 160 * x[2] ** 3, 2.7 * Math.sign(v[3])];
    forces[5] += 195 * inner(rows[5], x) ** 3;
    return MASSES.map((_, i) => forces.reduce((total, force, j) => total + force * rows[j][i], 0));
  };
  const step = 0.001;
  let [x, v] = [MASSES.map(() => 0), MASSES.map(() => 0)];
  const states = Array.from({ length: 10_000 }, (_, n) => {
    const loads = loadsOf(x, v);
    const state = { x, v, loads };
    v = [3, 7, 11, 17, 23, 29].map((w, i) => v[i] + (step * (100 * Math.sin(w * n * step) - loads[i])) / MASSES[i]);
    x = x.map((entry, i) => entry + step * v[i]);
    return state;
  });
  const stretches = new Matrix(rows);
  const carriers = stretches.mmul(inverse(stretches.transpose().mmul(stretches)));
  const history = (row: number[], key: 'x' | 'v' | 'loads'): Float64Array =>
    Float64Array.from(states, (state) => inner(row, state[key]));
  const links = rows.map((row, j) => ({
    stretch: history(row, 'x'),
    rate: history(row, 'v'),
    force: history(carriers.getRow(j), 'loads'),
  }));
  const truth: (Term & { value: number })[] = [
    ...DAMAGED.springs.map((value, link) => ({ link, law: 'linear' as const, value })),
    { link: 6, law: 'cubic', value: 160 },
    { link: 5, law: 'cubic', value: 195 },
    { link: 7, law: 'friction', value: 2.7 },
  ];
  const fit = new AugmentedFit({ links, felt: carriers.mmul(stretches.transpose()), view: (values) => values });
  const found = fit.coefficients(truth);
  return truth.map(({ link, law, value }, a) => near(`${law} term of link ${link + 1}`, value, found[a], 1e-6));
}

const common = {
  method: 'minimum-rank',
  source: "After D'Souza and Epureanu (2008), whose models are not public",
  kind: 'substitute',
} as const;

export const cases: readonly ReferenceCase[] = [
  { ...common, name: 'Linear chain, from one mode', run: fromOneMode },
  { ...common, name: 'Chain with cubic springs, from all modes', run: fromAllModes },
  { ...common, name: 'Chain with cubic springs, from three modes of 15 augmentations', run: fromFewModes },
  { ...common, name: 'Chain with cubic springs and friction, from its motion', run: fromHistories },
];
