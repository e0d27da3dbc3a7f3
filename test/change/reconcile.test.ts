import { expect, test } from 'vitest';
import { reconcile } from '../../src/damage/unmodelled.js';

test.each([
  ['changed', 1, 'inconclusive'],
  ['changed', 9, 'healthy'],
  ['unchanged', 1, 'healthy'],
])(
  'a structure that is %s, whose member moved by %s deviations below the threshold, is %s',
  (verdict, sigmas, status) => {
    const assessment = { status: 'healthy', method: 'modal', parameters: [{ name: 'k1', verdict: 'healthy', sigmas }] };
    expect(reconcile(assessment, { verdict, modes: [] })).toMatchObject({ status, parameters: [{ verdict: status }] });
  },
);
