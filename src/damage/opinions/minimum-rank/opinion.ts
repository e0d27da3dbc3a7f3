import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { congruence } from '../../../numerics/symmetric-matrix.js';
import { inputChannelsOf, type Structure } from '../../../structure/structure.js';
import { LEAST_SINGULAR_SHARE } from '../../../updating/constants.js';
import type { Evidence, Findings, Opinion } from '../opinion.js';
import { memberEvidence, nameOf } from '../strains/members.js';
import { examineRecords } from './from-records.js';
import { linksOf, type Links } from './motions.js';
import { minimumRank, modalResiduals } from './perturbation.js';

/** The search for nonlinear terms slows steeply with their number. */
const MOST_LINKS = 20;
const VERDICT_FROM =
  "The verdict and severities come from a least-squares fit of each member's restoring force, not from a minimum-rank perturbation.";

export const minimumRankPerturbation: Opinion = {
  name: 'minimum-rank',
  summary: 'Linear, cubic and friction damage apart',
  // Asking for modes would hold the verdict to a fall in frequency, which nonlinear damage need not bring.
  needs: ['sensors at every joint'],
  errors: 'own',
  fitsMotion: (structure) => drivenLinksOf(structure) !== undefined,
  examine(evidence) {
    const links = drivenLinksOf(evidence.structure);
    return links ? { ...examineRecords(evidence, links), verdictFrom: VERDICT_FROM } : examineModes(evidence);
  },
};

/** The members, where their forces can be fitted to the records. */
function drivenLinksOf(structure: Structure): Links | undefined {
  const isDriven = inputChannelsOf(structure).length > 0 && structure.loads.every(({ channel }) => channel);
  const links = isDriven ? linksOf(structure) : undefined;
  return links && links.parameters.length <= MOST_LINKS ? links : undefined;
}

function examineModes(evidence: Evidence): Findings {
  const { pieces, mass, stiffness, flexibility, modes, errors } = memberEvidence(evidence);
  // What the model misses of the healthy modes too is no damage.
  const residuals = modalResiduals(stiffness, mass, modes.current).sub(modalResiduals(stiffness, mass, modes.healthy));
  // Each mode's residual is scaled by the strain energy of its noise, so that a poor mode cannot set the rank.
  const scales = modes.current.eigenvalues.map((eigenvalue, r) => {
    const noise = Matrix.sub(stiffness, Matrix.mul(mass, eigenvalue)).mulRowVector(errors.shapes.getColumn(r));
    return Math.sqrt(congruence(noise.transpose(), flexibility).trace() + eigenvalue * errors.logValues[r] ** 2);
  });
  const [forces, shapes] = [residuals, modes.current.shapes].map((own) => own.clone().divRowVector(scales));
  const energies = new SingularValueDecomposition(congruence(forces.transpose(), flexibility)).diagonal;
  const rank = energies.filter((energy) => energy >= LEAST_SINGULAR_SHARE ** 2 * energies[0]).length;
  const lost = congruence(flexibility, minimumRank(forces, shapes, rank));
  return {
    estimates: pieces.flatMap(({ parameter, rows, weights }) => {
      const score = weights.mmul(congruence(rows, lost)).trace() / weights.mmul(congruence(rows, flexibility)).trace();
      return parameter.known ? [] : { ...nameOf(evidence.structure, parameter), score: Math.max(0, score) };
    }),
    doubt: `It only ranks linear losses here. A verdict needs measured inputs, and up to ${MOST_LINKS} members that only stretch.`,
    details: { rank },
  };
}
