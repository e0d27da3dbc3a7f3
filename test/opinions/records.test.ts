import { describe, expect, it } from 'vitest';
import { assessTests } from '../../src/damage/assess.js';
import { listMethods } from '../../src/damage/opinions/catalogue.js';
import { consult } from '../../src/damage/opinions/consult.js';
import { gatherEvidence } from '../../src/damage/opinions/evidence.js';
import { OPINIONS } from '../../src/damage/opinions/list.js';
import { attempt, consultAll } from '../../src/damage/opinions/panel.js';
import { rankSuspects } from '../../src/damage/opinions/suspects.js';
import { DEFAULT_THRESHOLDS } from '../../src/damage/settings.js';
import { sliceSamples } from '../../src/signal/samples.js';
import { defineStructure } from '../../src/structure/load.js';
import { mapChannel, massesOnly, simulate, uniformBuilding } from '../support/buildings.js';

const described = uniformBuilding();
const structure = defineStructure(massesOnly(described));
const record = (seed, changes = {}, of = described) =>
  simulate(of, { rateHz: 200, seconds: 60, noise: 0.01, seed, changes });
const [healthy, again, damaged] = [record(1), record(2), record(3, { k3: -0.2 })];
const evidence = (current, baseline = healthy, of = structure) =>
  gatherEvidence(of, { healthy: [baseline], current: [current] });
const MODEL_BASED = OPINIONS.filter(({ needs }) => needs.includes('a full model'));
const ask = (inquiry, opinions = MODEL_BASED) => opinions.map((own) => consult(own, inquiry, DEFAULT_THRESHOLDS));
const named = (...names) => MODEL_BASED.filter(({ name }) => names.includes(name));
const accused = ({ parameters }) => parameters.filter((own) => own.damaged).map(({ name }) => name);

describe('five storeys, of which only the masses are known', () => {
  it('has every method that suits put a 20% loss first', async () => {
    const result = await assessTests(structure, [healthy], [damaged], { method: 'all' });
    expect(result).toMatchObject({ status: 'damaged', method: 'all' });
    expect(result.opinions[0].method).toBe('power');
    for (const { method, parameters } of result.opinions)
      expect([method, rankSuspects(parameters)[0].members]).toEqual([method, ['storey 3']]);
    for (const { name } of MODEL_BASED) {
      const opinion = result.opinions.find(({ method }) => method === name);
      const { interval } = opinion.parameters[2];
      expect([name, accused(opinion), interval[0] < -0.2 && interval[1] > -0.2]).toEqual([name, ['k3'], true]);
    }
    expect(result.agreement.members[0]).toMatchObject({ member: 'storey 3', healthy: [] });
    expect(result.agreement.summary).toContain('storey 3: damaged by 2 of 2 independent lines of evidence');
    expect(result.agreement.lines[0]).toMatchObject({
      line: 'equations of motion',
      methods: ['power', 'minimum-rank'],
    });
    expect(result.opinions.filter((own) => own.verdictFrom).map(({ method }) => method)).toEqual([
      'bayesian',
      'minimum-rank',
    ]);
    expect(result.opinions.find(({ method }) => method === 'bayesian').details.hypotheses[0].changed).toBe('k3');
  });

  it('is healthy under another motion', () => {
    expect(ask(evidence(again)).map(({ status }) => status)).toEqual(MODEL_BASED.map(() => 'healthy'));
  });

  it.each([
    ['a gain that is 6% off', (value) => 1.06 * value],
    ['a reversed sensor', (value) => -value],
    ['a dead sensor', () => 0],
  ])('does not take %s for damage', (_, fault) => {
    expect(ask(evidence(mapChannel(again, 'floor2', fault))).flatMap(accused)).toEqual([]);
  });

  it('does not take an added mass for damage', () => {
    expect(ask(evidence(record(5, { m3: 0.1 }))).flatMap(accused)).toEqual([]);
  });

  it('has frequency-shift decline two damages, which the others find', () => {
    const results = ask(evidence(record(4, { k1: -0.15, k4: -0.25 })));
    expect(results.slice(0, 4).map(accused)).toEqual(Array(4).fill(['k1', 'k4']));
    expect(results[4]).toMatchObject({ status: 'inconclusive', reason: expect.stringContaining('No single damage') });
  });

  it('has modified-tikhonov answer from the middle of the motion, with two seconds of it', () => {
    const [fromSamples] = ask(evidence(sliceSamples(damaged, 3000, 3410)), named('modified-tikhonov'));
    expect(accused(fromSamples)).toEqual(['k3']);
    expect(fromSamples.parameters[2].severity).toBeCloseTo(-0.2, 1);
  });
});

describe('one sensor', () => {
  it('reports symmetric twins as a group', () => {
    const chain = {
      type: 'chain',
      masses: [{ mass: 1000, forceChannel: 'force', channel: 'a' }, { mass: 1000 }, { mass: 1000 }, { mass: 1000 }],
      springs: Array(5).fill({ stiffness: 2e6, damping: 1500 }),
    };
    const [result] = ask(
      evidence(record(2, { k2: -0.3 }, chain), record(1, {}, chain), defineStructure(chain)),
      named('frequency-shift'),
    );
    expect(accused(result)).toEqual(['k2+k4']);
    expect(result.parameters.find((own) => own.damaged).severity).toBeCloseTo(-0.3, 1);
  });
});

describe('the framework', () => {
  const inquiry = evidence(damaged);
  const estimate = (name, figures) => ({ name, kind: 'stiffness', members: [name], ...figures });
  const opinion = (errors, examine) => ({ name: 'own', summary: '', needs: [], errors, examine });

  it('gives a ranking and no verdict where a method has no error estimate', () => {
    const [result] = ask(inquiry, [opinion('none', () => ({ estimates: [estimate('a', { severity: -0.5 })] }))]);
    expect(result).toMatchObject({ status: 'inconclusive', parameters: [{ score: 0.5, damaged: false }] });
    expect(result.parameters[0].severity).toBeUndefined();
  });

  it('does not believe a score that healthy data give too', () => {
    const always = () => ({ estimates: [estimate('a', { score: 9 }), estimate('b', { score: 1 })] });
    const [result] = ask(inquiry, [opinion('perturbed-modes', always)]);
    expect(result).toMatchObject({ status: 'inconclusive', reason: expect.stringContaining('No score stands out') });
  });

  it('turns a failure into an inconclusive result', async () => {
    const result = await attempt('own', () => JSON.parse('{'));
    expect(result).toMatchObject({ status: 'inconclusive', reason: expect.stringContaining('failed') });
  });

  it('does not call a structure healthy against another method', async () => {
    const lead = { status: 'healthy', method: 'power', parameters: [], sensors: [], notes: [] };
    const result = await consultAll(inquiry, DEFAULT_THRESHOLDS, lead);
    expect(result).toMatchObject({ status: 'inconclusive', reason: expect.stringContaining('storey 3') });
  });

  it('has one line of evidence where the input is not measured', async () => {
    const ambient = { ...described, base: undefined };
    const shaking = { rateHz: 50, seconds: 300, noise: 0.01, excitation: { type: 'ambient', rms: 100 } };
    const [before, after] = [{}, { k2: -0.2 }].map((changes, seed) => simulate(ambient, { ...shaking, seed, changes }));
    const { agreement } = await assessTests(defineStructure(ambient), [before], [after], { method: 'all' });
    expect(agreement.lines).toMatchObject([{ line: 'modal fit', methods: expect.arrayContaining(['minimum-rank']) }]);
    expect(agreement.summary).toContain('storey 2: damaged by 1 of 1 independent line of evidence');
  });

  it('says what a structure lacks', async () => {
    const ambient = defineStructure({ ...described, base: undefined });
    expect(listMethods(ambient).find(({ name }) => name === 'bayesian')).toMatchObject({ suits: false });
    await expect(assessTests(ambient, [healthy], [again], { method: 'bayesian' })).rejects.toThrow('measured input');
  });
});
