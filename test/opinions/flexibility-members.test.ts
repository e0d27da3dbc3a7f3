import { describe, expect, it } from 'vitest';
import { once } from '../../src/damage/opinions/evidence.js';
import { lackOf } from '../../src/damage/opinions/needs.js';
import { defineStructure } from '../../src/structure/load.js';
import { deepCantilever, portal, SLAB } from '../../src/verify/specimens.js';
import { simulate, uniformBuilding } from '../support/buildings.js';
import { inquire, opinionOf } from './flexibility-support.js';

const shaken =
  (rateHz, seconds) =>
  (structure, seed, changes = {}) => {
    const excitation = { type: 'band-noise', bandHz: [2, 0.35 * rateHz], rms: 1000 };
    return simulate(structure, { rateHz, seconds, noise: 0.01, seed, changes, excitation });
  };

describe('plate-flexibility', { timeout: 120_000 }, () => {
  const record = shaken(250, 30);
  const records = once(() => [record(SLAB, 1), record(SLAB, 2, { k3: -0.2 })]);

  it('maps the weakened panel from a grid of sensors', () => {
    const { damaged, details } = inquire(SLAB, ...records())('plate-flexibility');
    expect(damaged).toEqual(['k3']);
    expect(details.map).toHaveLength(12);
    expect(details.map.toSorted((a, b) => b.index - a.index)[0]).toMatchObject({ x: [4, 6], y: [0, 2] });
  });

  it('ranks it first from scattered sensors', () => {
    const nodes = Array.from({ length: 35 }, (_, i) => `${(i % 7) + 1}/${Math.floor(i / 7) + 1}`);
    const sensors = nodes.filter((_, i) => i % 3 !== 1).map((node) => ({ node, direction: 'z', channel: `${node}.z` }));
    const { suspects, notes } = inquire({ ...SLAB, sensors }, ...records())('plate-flexibility');
    expect(suspects[0].name).toBe('k3');
    expect(notes.join()).toContain('leave-one-out');
  });
});

describe('deep-beam', { timeout: 120_000 }, () => {
  it('tells a loss in shear from one in bending', () => {
    const record = shaken(2000, 10);
    const flawed = deepCantilever({ 2: { shear: 0.8 }, 4: { bending: 0.85 } });
    const ask = inquire(deepCantilever(), record(deepCantilever(), 1), record(flawed, 2));
    const { damaged, suspects, details, verdictFrom } = ask('deep-beam');
    expect(verdictFrom).toContain('disassembly');
    expect(damaged.toSorted()).toEqual(['k2.shear', 'k4.bending']);
    expect(Math.abs(suspects[0].severity + 0.2)).toBeLessThan(0.02);
    expect(Math.abs(suspects[1].severity + 0.15)).toBeLessThan(0.02);
    expect(details.zones.map(({ action, centre }) => `${action} ${Math.ceil(centre)}`)).toEqual([
      'bending 4',
      'shear 2',
    ]);
  });
});

describe('disassembly', { timeout: 120_000 }, () => {
  it('tells a loss in stretching from one in bending', () => {
    const record = shaken(200, 60);
    const flawed = portal({ left: { axial: 0.8 }, right: { bending: 0.8 } });
    const { damaged } = inquire(portal(), record(portal(), 1), record(flawed, 2))('disassembly');
    expect(damaged.toSorted()).toEqual(['k.left.axial', 'k.right.bending']);
  });
});

it.each([
  ['plate-flexibility', uniformBuilding(), 'type: plate'],
  ['deep-beam', portal(), 'theory: timoshenko'],
  ['disassembly', { ...deepCantilever(), sensors: 'translations' }, 'Add a sensor in ry at node "1"'],
])('says what %s lacks', (method, description, remedy) => {
  expect(lackOf(opinionOf(method), defineStructure(description))).toContain(remedy);
});
