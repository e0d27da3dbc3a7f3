import { LEAST_MEASURED_SHARE } from '../../../updating/constants.js';
import type { Evidence, Findings, Opinion } from '../opinion.js';
import { modalFlexibility } from '../strains/strain-modes.js';
import { measuredShares, memberEvidence, nameOf, severityOf } from '../strains/members.js';
import { extractFlexibilities, flexibilityGains, projectedFlexibilities } from './extraction.js';

export const substructuralFlexibility: Opinion = {
  name: 'substructural-flexibility',
  summary: 'Member stiffness from global modes',
  needs: ['mass-normalised modes', 'sensors at every joint'],
  errors: 'perturbed-modes',
  examine,
};

function examine(evidence: Evidence): Findings {
  const members = memberEvidence(evidence);
  const { pieces, modes, isComplete } = members;
  const rows = pieces.map((piece) => piece.rows);
  const globals = [modes.healthy, modes.current].map(modalFlexibility);
  const estimates = (figureOf: (e: number) => object): Findings['estimates'] =>
    pieces.flatMap(({ parameter }, e) =>
      parameter.known ? [] : { ...nameOf(evidence.structure, parameter), ...figureOf(e) },
    );
  if (isComplete) {
    const [healthy, current] = globals.map((global) => extractFlexibilities(rows, global));
    const hasConverged = healthy.hasConverged && current.hasConverged;
    return {
      estimates: estimates((e) =>
        severityOf(1 / healthy.flexibilities[e].trace(), 1 / current.flexibilities[e].trace()),
      ),
      doubt: hasConverged ? undefined : "The members' flexibilities did not settle.",
      details: { sweeps: Math.max(healthy.sweeps, current.sweeps), converged: hasConverged },
    };
  }
  const [healthy, current] = globals.map((global) => projectedFlexibilities(rows, global));
  const gains = flexibilityGains(healthy, current);
  const isShown = Math.min(...measuredShares(members)) >= LEAST_MEASURED_SHARE;
  return {
    estimates: estimates((e) => ({ score: Math.max(0, gains[e]) || 0 })),
    doubt: isShown ? undefined : "The modes that were found hold less than half of some member's flexibility.",
    notes: [`With only ${modes.healthy.eigenvalues.length} modes found, it places a loss but does not size it.`],
  };
}
