import { inverse, Matrix } from 'ml-matrix';
import { median } from '../../../numerics/statistics.js';
import { congruence } from '../../../numerics/symmetric-matrix.js';
import { LEAST_MARGIN, LEAST_MEASURED_SHARE } from '../../../updating/constants.js';
import { NoAnswer, type Evidence, type Findings, type Opinion } from '../opinion.js';
import type { RealModes } from '../strains/strain-modes.js';
import { measuredShares, memberEvidence, nameOf, type MemberEvidence } from '../strains/members.js';
import { memberZeros, stillestMember, zeroDeviation } from './zeros.js';

export const transmissionZeros: Opinion = {
  name: 'transmission-zeros',
  summary: 'Location with no stiffness values',
  needs: ['mass-normalised modes', 'sensors at every joint'],
  lacks: (structure) =>
    structure.parameters.filter(({ kind, known }) => kind === 'stiffness' && !known).length < 2
      ? 'it compares members with each other, so it needs two or more whose stiffness is not known.'
      : undefined,
  errors: 'perturbed-modes',
  examine,
};

function examine(evidence: Evidence): Findings {
  const members = memberEvidence(evidence);
  const { modes, isComplete } = members;
  const pieces = members.pieces.filter(({ parameter }) => !parameter.known);
  const found = modes.healthy.eigenvalues.length;
  const count = found - Math.max(...pieces.map(({ rows }) => rows.rows));
  if (count < 1) throw new NoAnswer('misfit', `${found} modes are too few to give every member a zero.`);
  const [healthy, current] = [modes.healthy, modes.current].map((own) => {
    const residual = isComplete ? undefined : residualOf(members, own);
    return pieces.map(({ rows }) => memberZeros(rows, own, residual));
  });
  const deviations = pieces.map((_, e) => Math.max(zeroDeviation(healthy[e], current[e], count), Number.EPSILON));
  const { member, margin } = stillestMember(deviations);
  const typical = median(deviations);
  return {
    // The stillest member scores how far the others' zeros moved, which is little on healthy data.
    estimates: pieces.map(({ parameter }, e) => ({
      ...nameOf(evidence.structure, parameter),
      score: (typical * deviations[member]) / deviations[e],
    })),
    doubt: doubtOf(members, margin),
    notes: isComplete ? [] : [`With ${found} modes found, the healthy model stands in for the rest.`],
    details: {
      margin,
      deviations: Object.fromEntries(pieces.map(({ parameter }, e) => [parameter.name, deviations[e]])),
    },
  };
}

/** The healthy model's flexibility against the motions that are orthogonal to the measured modes. */
function residualOf({ mass, flexibility }: MemberEvidence, { shapes }: RealModes): Matrix {
  const inertia = mass.mmul(shapes).transpose();
  return Matrix.sub(
    flexibility,
    congruence(flexibility.mmul(inertia.transpose()), inverse(congruence(inertia, flexibility))),
  );
}

function doubtOf(members: MemberEvidence, margin: number): string | undefined {
  if (Math.min(...measuredShares(members)) < LEAST_MEASURED_SHARE)
    return "The modes that were found hold less than half of some member's flexibility, so its zeros cannot be trusted.";
  return margin < LEAST_MARGIN
    ? "No member's zeros stayed clearly stiller than the rest: none has changed, or several have."
    : undefined;
}
