import { inverse, Matrix } from 'ml-matrix';
import { LEAST_MARGIN } from '../../updating/constants.js';
import { modalFlexibility, type RealModes, type Strains } from '../../damage/opinions/strains/strain-modes.js';
import { memberZeros, stillestMember, zeroDeviation } from '../../damage/opinions/transmission-zeros/zeros.js';
import { createRandom } from '../../numerics/random.js';
import { assembled, atLeast, beamsOf, exactModes, springsOf } from '../member-support.js';
import type { Check, ReferenceCase } from '../reference-case.js';
import { atMost, near } from '../simulator-support.js';

const TRIALS = 200;

function deviations(members: Strains[], states: RealModes[], count: number, residuals: Matrix[] = []): number[] {
  return members.map(({ rows }) => {
    const [healthy, current] = states.map((modes, s) => memberZeros(rows, modes, residuals[s]));
    return zeroDeviation(healthy, current, count);
  });
}

function fourMasses(): Check[] {
  const toGround = Matrix.eye(4).to2DArray().slice(1);
  const rows = [...toGround.map((row) => [1, ...row.slice(1).map((entry) => -entry)]), ...toGround];
  const springs = springsOf(rows, [1000, 2000, 3000, 4000, 5000, 6000]);
  const mass = Matrix.diag([7.5, 4.5, 3.5, 2.5]);
  const states = [1, 0.5].map((factor) => exactModes(assembled(springs, { 1: factor }), mass));
  const exact = deviations(springs, states, 3);
  const random = createRandom(1);
  const noisy = ({ eigenvalues, shapes }: RealModes): RealModes => ({
    eigenvalues: eigenvalues.map((value) => value * (1 + 0.001 * random.normal()) ** 2),
    shapes: new Matrix(shapes.to2DArray().map((row) => row.map((entry) => entry * (1 + 0.01 * random.normal())))),
  });
  const picks = Array.from({ length: TRIALS }, () => stillestMember(deviations(springs, states.map(noisy), 3)).member);
  const zeros = memberZeros(springs[0].rows, states[0]);
  return [
    ...[24.152146, 45.42181, 60.856659].map((zero, i) =>
      near(`zero ${i + 1} of spring 1, rad/s`, zero, zeros[i], 1e-6),
    ),
    atMost('deviation of the halved spring', 1e-10, exact[1]),
    atLeast('least deviation of the others', 0.039, Math.min(...exact.toSpliced(1, 1))),
    atLeast('share of noisy trials that name it', 0.95, picks.filter((pick) => pick === 1).length / TRIALS),
  ];
}

function ladder(): Check[] {
  const stations = [0, 1, 2, 3, 4, 5, 6];
  const nodes = [0, 0.5].flatMap((y) => stations.map((i) => [0.5 * i, y]));
  const rails = [0, 7].flatMap((root) => stations.slice(1).map((i) => [root + i - 1, root + i]));
  const ends = [...rails, ...[2, 3, 5, 6].map((i) => [i, i + 7])];
  const beams = beamsOf(nodes, [0, 7], ends, 2.1e11 * 4e-4, (2.1e11 * 0.02 ** 4) / 12);
  const beamMass = 7850 * 4e-4 * 0.5;
  const lumped = nodes.flatMap((_, node) => {
    const meeting = node % 7 === 0 ? 0 : ends.filter((pair) => pair.includes(node)).length;
    return meeting === 0 ? [] : [1 / 2, 1 / 2, 0.25 / 78].map((share) => share * meeting * beamMass);
  });
  const stiffnesses = [1, 0.3].map((factor) => assembled(beams, { 9: factor }));
  const [all, twelve] = [36, 12].map((count) => stiffnesses.map((k) => exactModes(k, Matrix.diag(lumped), count)));
  const residuals = stiffnesses.map((stiffness, s) => inverse(stiffness).sub(modalFlexibility(twelve[s])));
  const { member, margin } = stillestMember(deviations(beams, twelve, 6, residuals));
  return [
    near('first frequency, Hz', 6.214128, Math.sqrt(all[0].eigenvalues[0]) / (2 * Math.PI), 1e-6),
    atMost('deviation of member 10, all modes', 1e-8, deviations([beams[9]], all, 33)[0]),
    near('member named from 12 modes and their residual', 10, member + 1, 0),
    atLeast('its margin', 100, margin),
    atMost('margin without the residual: ambiguous', LEAST_MARGIN, stillestMember(deviations(beams, twelve, 6)).margin),
  ];
}

const common = {
  method: 'transmission-zeros',
  source: 'After Reich and Park (2000), whose values are only in figures',
  kind: 'substitute',
} as const;

export const cases: readonly ReferenceCase[] = [
  { ...common, name: 'Four masses on six springs', run: fourMasses },
  { ...common, name: 'Ladder of sixteen beams', run: ladder },
];
