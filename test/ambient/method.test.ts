import { describe, expect, it } from 'vitest';
import { buildModalModel, solveModes } from '../../src/updating/model-modes.js';
import { chooseMethod, onlineMethod } from '../../src/damage/methods.js';
import { judge } from '../../src/damage/verdict.js';
import { createRandom } from '../../src/numerics/random.js';
import { sliceSamples } from '../../src/signal/samples.js';
import { loadStructure } from '../../src/structure/load.js';
import { BAND_NOISE, mapChannel, massesOnly, randomBuilding, simulate, uniformBuilding } from '../support/buildings.js';
import { scratchFolder } from '../support/cli.js';
import { AMBIENT, ambientBuilding, withoutBase } from './support.js';

const { write } = scratchFolder();
const load = (description) => loadStructure(write('structure.yaml', description));
const record = (description, seed, more = {}) =>
  simulate(description, { excitation: AMBIENT, rateHz: 50, seconds: 400, seed, ...more });

function learned(described, healthy, name = 'modal') {
  const structure = load(described);
  const baseline = JSON.parse(JSON.stringify(onlineMethod(name).learn(structure, [healthy], {})));
  return (samples) =>
    judge(onlineMethod(baseline.method).compare(structure, baseline, samples), baseline.method, { stiffness: 0.03 });
}

const damagedIn = ({ parameters }) => parameters.filter(({ damaged }) => damaged).map(({ name }) => name);
const severityOf = ({ parameters }, name) => parameters.find((own) => own.name === name).severity;

describe("a model's modes", () => {
  it('move with each stiffness as finite differences say, also where most modes are left out', () => {
    const description = ambientBuilding(40);
    description.storeys[9].quantity = 'displacement';
    const model = buildModalModel(load(description));
    const at = (step) =>
      solveModes(
        model,
        model.springs.map((_, j) => (j === 5 ? step : 0)),
      )[1];
    const [mode, moved] = [at(0), at(1e-4)];
    const slope = mode.springSensitivities()[5];
    const sign = Math.sign(mode.shape[39] * moved.shape[39]);
    expect(mode.logValue).toBeCloseTo(Math.log(4 * 2000 * Math.sin((3 * Math.PI) / 162) ** 2), 8);
    expect((moved.logValue - mode.logValue) / 1e-4 / slope.logValue).toBeCloseTo(1, 3);
    for (const s of [4, 5, 9, 39])
      expect((sign * moved.shape[s] - mode.shape[s]) / 1e-4 / slope.shape[s]).toBeCloseTo(1, 1);
  });
});

describe('the modal method', () => {
  const building = ambientBuilding(5);
  const assess = learned(massesOnly(building), record(building, 1));
  const healthy = record(building, 2);

  it('is chosen where no input is measured', () => {
    expect(chooseMethod(load(building), {}).name).toBe('ambient');
    expect(chooseMethod(load(building), { isolate: ['2', '3', '4', '5'] }).name).toBe('power');
    expect(chooseMethod(load(uniformBuilding()), {}).name).toBe('power');
  });

  it('finds a healthy building healthy, through gaps', () => {
    const gapped = mapChannel(healthy, 'floor2', (value, i) => (i % 5000 < 100 ? NaN : value));
    expect(assess(gapped).status).toBe('healthy');
  });

  it('follows a severe loss, which changes every shape', () => {
    const result = assess(record(building, 3, { changes: { k2: -0.6 } }));
    expect(damagedIn(result)).toEqual(['k2']);
    expect(severityOf(result, 'k2')).toBeCloseTo(-0.6, 1);
  });

  const random = createRandom(1);
  it.each([
    ['dead', () => 0],
    ['reversed', (value) => -value],
    ['rescaled', (value) => 1.3 * value],
    ['loose', () => 0.01 * random.normal()],
  ])('names a %s sensor, and finds no damage', (fault, change) => {
    const result = assess(mapChannel(healthy, 'floor3', change));
    expect(result).toMatchObject({ status: 'inconclusive', sensors: [{ channel: 'floor3', fault }] });
  });

  it('gives wider intervals on a record that is somewhat short', () => {
    const [short, long] = [sliceSamples(healthy, 0, 1500), healthy].map((own) => assess(own).parameters[0].interval);
    expect(short[1] - short[0]).toBeGreaterThan(2 * (long[1] - long[0]));
    expect(short[0] * short[1]).toBeLessThan(0);
  });

  it('is inconclusive on a far too short record and on noise', () => {
    expect(assess(sliceSamples(healthy, 0, 500)).obstacle).toBe('short');
    const noise = { ...healthy, data: healthy.data.map((values) => values.map(() => random.normal())) };
    expect(assess(noise).obstacle).toBe('quiet');
  });

  it('tells an added mass from a loss', () => {
    const result = assess(record(building, 4, { changes: { m3: 0.15 } }));
    expect(damagedIn(result)).toEqual([]);
    expect(severityOf(result, 'm3')).toBeCloseTo(0.15, 1);
  });

  it('works with sensors on every other floor', () => {
    const { storeys, ...rest } = withoutBase(randomBuilding(3));
    const sparse = { ...rest, storeys: storeys.map((own, i) => (i % 2 ? own : { ...own, channel: undefined })) };
    const result = learned(massesOnly(sparse), record(sparse, 1))(record(sparse, 2, { changes: { k3: -0.2 } }));
    expect(damagedIn(result)).toEqual(['k3']);
  });

  it('does not guess the storey from one sensor', () => {
    const { storeys } = building;
    const roof = { ...building, storeys: storeys.map((own, i) => (i === 4 ? own : { ...own, channel: undefined })) };
    const result = learned(massesOnly(roof), record(roof, 1))(record(roof, 2, { changes: { k2: -0.2 } }));
    expect(result.status).toBe('inconclusive');
  });

  describe('on a frame whose beams bend', () => {
    const floors = [1, 2, 3, 4, 5];
    const member = (name, nodes, I, more) => {
      const material = { E: 210e9, density: 7850 };
      return { name, type: 'plane-frame', nodes, material, section: { A: 0.02, I }, ...more };
    };
    const frame = {
      type: 'general',
      nodes: Object.fromEntries(
        [0, ...floors].flatMap((i) => [
          [`L${i}`, [0, 3 * i]],
          [`R${i}`, [6, 3 * i]],
        ]),
      ),
      supports: [{ nodes: ['L0', 'R0'], fix: 'fixed' }],
      elements: floors.flatMap((i) => [
        ...['L', 'R'].map((side) => member(`${side}c${i}`, [`${side}${i - 1}`, `${side}${i}`], 1e-4)),
        member(`beam${i}`, [`L${i}`, `R${i}`], 2e-4, { addedMass: 1500 }),
      ]),
      groups: Object.fromEntries(floors.map((i) => [`columns${i}`, [`Lc${i}`, `Rc${i}`]])),
      sensors: floors.map((i) => ({ node: `L${i}`, direction: 'x', channel: `floor${i}` })),
      rayleigh: { ratio: 0.015, frequenciesHz: [1.5, 12] },
    };
    const [before, after] = [record(frame, 1), record(frame, 2, { changes: { 'k.columns3': -0.2 } })];

    it('measures the columns with the true model', () => {
      const result = learned(frame, before)(after);
      expect(damagedIn(result)).toEqual(['k.columns3']);
      expect(severityOf(result, 'k.columns3')).toBeCloseTo(-0.2, 1);
    });

    it('still finds the storey with a shear building for a model', () => {
      expect(damagedIn(learned(massesOnly(building), before)(after))).toEqual(['k3']);
    });
  });
});

describe('a building that is shaken through a base with no sensor', () => {
  const building = ambientBuilding(4);
  const shaken = (seed, changes) => record(building, seed, { excitation: BAND_NOISE, seconds: 120, changes });

  it('has its first storey judged by modes, and the rest by the Power Method', () => {
    const result = learned(massesOnly(building), shaken(1), 'ambient')(shaken(2, { k1: -0.15, k3: -0.05 }));
    expect(result.method).toBe('modal+power');
    expect(damagedIn(result)).toEqual(['k1', 'k3']);
    expect(Math.abs(severityOf(result, 'k3') + 0.05)).toBeLessThan(0.005);
  });
});
