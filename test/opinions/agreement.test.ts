import { expect, it } from 'vitest';
import { agreementOf } from '../../src/damage/opinions/agreement.js';

const saying = (method, verdicts) => {
  const parameters = Object.entries(verdicts).map(([name, verdict]) => {
    return { name, kind: 'stiffness', members: [name], verdict, damaged: verdict === 'damaged' };
  });
  const status = ['damaged', 'inconclusive', 'healthy'].find((own) => Object.values(verdicts).includes(own));
  return { method, status, parameters };
};
const agree = (...opinions) =>
  agreementOf(opinions, (method) => (method === 'power' ? 'equations of motion' : 'modal fit'));

it('counts many methods on one fit as one line of evidence', () => {
  const { summary, members } = agree(
    saying('power', { k1: 'healthy' }),
    ...['a', 'b', 'c'].map((method) => saying(method, { k1: 'damaged' })),
  );
  expect(summary).toBe('k1: damaged by 1 of 2 independent lines of evidence (modal fit), healthy by power.');
  expect(members[0]).toMatchObject({
    damaged: ['a', 'b', 'c'],
    lines: { damaged: ['modal fit'], healthy: ['equations of motion'] },
  });
});

it('does not count a line whose methods contradict each other', () => {
  const { summary, lines } = agree(saying('a', { k1: 'damaged' }), saying('b', { k1: 'healthy' }));
  expect(summary).toMatch(/damaged by 0 of 1 independent line of evidence, disputed within the modal fit/);
  expect(lines).toEqual([{ line: 'modal fit', verdict: 'disputed', methods: ['a', 'b'] }]);
});

it('puts a member that two lines accuse before one that more methods do', () => {
  const { members } = agree(
    saying('power', { k2: 'damaged' }),
    saying('a', { k1: 'damaged', k2: 'damaged' }),
    ...['b', 'c'].map((method) => saying(method, { k1: 'damaged' })),
  );
  expect(members.map(({ member }) => member)).toEqual(['k2', 'k1']);
});

it("gives each line's verdict where none finds damage", () => {
  expect(agree(saying('power', { k1: 'healthy' }), saying('a', { k1: 'inconclusive' })).summary).toBe(
    'None of 2 independent lines of evidence finds damage (equations of motion: healthy, modal fit: inconclusive).',
  );
});
