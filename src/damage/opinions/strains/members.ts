import { inverse, Matrix, solve } from 'ml-matrix';
import { toDense, type Triplets } from '../../../numerics/sparse.js';
import { congruence } from '../../../numerics/symmetric-matrix.js';
import type { Dof, Parameter, Structure } from '../../../structure/structure.js';
import { describeChange } from '../../comparison.js';
import { jointsOf } from '../needs.js';
import type { CalibratedModel, Estimate, Evidence, State } from '../opinion.js';
import {
  modalFlexibility,
  strainsOf,
  totalStiffness,
  type ModeErrors,
  type RealModes,
  type Strains,
} from './strain-modes.js';

export interface Piece extends Strains {
  parameter: Parameter;
}

/** The calibrated model on the DOFs of its joints. The nodes inside divided members are condensed out. */
export interface JointModel {
  joints: (Dof & { coordinate: number })[];
  /** One for each stiffness, known or not. */
  pieces: Piece[];
  mass: Matrix;
  stiffness: Matrix;
  flexibility: Matrix;
}

export interface MemberEvidence extends JointModel {
  modes: Record<State | 'modelled', RealModes>;
  /** Of the difference between the states. */
  errors: ModeErrors;
  /** Whether every mode was found in both states. */
  isComplete: boolean;
}

const jointModels = new WeakMap<CalibratedModel, JointModel>();

export function memberEvidence(evidence: Evidence): MemberEvidence {
  const model = evidence.model();
  const joint = jointModels.get(model) ?? condense(model);
  jointModels.set(model, joint);
  const pairs = evidence.pairs();
  const atJoints = (modes: { eigenvalue: number; vector: Float64Array }[]): RealModes => ({
    eigenvalues: modes.map(({ eigenvalue }) => eigenvalue),
    shapes: new Matrix(joint.joints.map(({ coordinate }) => modes.map(({ vector }) => vector[coordinate]))),
  });
  const modelled = pairs.map(({ modelMode }) => model.modes[modelMode]);
  const modes = {
    healthy: atJoints(pairs.map(({ healthy }) => healthy)),
    current: atJoints(pairs.map(({ current }) => current)),
    modelled: atJoints(modelled.map(({ logValue, vector }) => ({ eigenvalue: Math.exp(logValue), vector }))),
  };
  const stdsAt = (coordinate: number): number[] => {
    const s = model.outputs.findIndex(({ reads }) => reads.some((part) => part.coordinate === coordinate));
    return pairs.map(({ healthy, current }) => Math.hypot(healthy.shapeStd[s], current.shapeStd[s]));
  };
  const errors = {
    shapes: new Matrix(joint.joints.map(({ coordinate }) => stdsAt(coordinate))),
    logValues: pairs.map(({ healthy, current }) => Math.hypot(healthy.logStd, current.logStd)),
  };
  return { ...joint, modes, errors, isComplete: pairs.length === model.structure.dofs.length };
}

/** For each piece, the share of its flexibility in the model that lies in the measured modes. */
export function measuredShares({ pieces, modes, flexibility }: MemberEvidence): number[] {
  const measured = modalFlexibility(modes.modelled);
  return pieces.map(({ rows, weights }) => {
    const [part, whole] = [measured, flexibility].map((own) => weights.mmul(congruence(rows, own)).trace());
    return part / whole;
  });
}

/** Names a parameter, or with `action` one way in which it deforms. */
export function nameOf(structure: Structure, parameter: Parameter, action?: string): Estimate {
  const change = describeChange(structure, [parameter]);
  return action ? { ...change, name: `${change.name}.${action}` } : change;
}

/** From a part's factor in each state. */
export function severityOf(healthy: number, current: number): Pick<Estimate, 'severity' | 'reason'> {
  return healthy > 0 && current > 0
    ? { severity: current / healthy - 1 }
    : { reason: 'the measured modes strain it too little' };
}

function condense({ structure, values, mass }: CalibratedModel): JointModel {
  const joints = jointsOf(structure);
  const dense = (matrix: Triplets): Matrix => new Matrix(toDense(matrix, structure.dofs.length));
  const springs = structure.parameters.flatMap((parameter, j) =>
    parameter.kind === 'stiffness' ? { parameter, matrix: dense(parameter.matrix).mul(values[j]) } : [],
  );
  const whole = springs.reduce((total, { matrix }) => total.add(matrix), Matrix.mul(springs[0].matrix, 0));
  const kept = joints.map(({ coordinate }) => coordinate);
  const inner = [...structure.dofs.keys()].filter((coordinate) => !kept.includes(coordinate));
  const shapes = Matrix.eye(whole.rows).subMatrixRow(kept);
  if (inner.length > 0) {
    const followers = solve(whole.selection(inner, inner), whole.selection(inner, kept)).neg();
    inner.forEach((coordinate, i) => shapes.setColumn(coordinate, followers.getRow(i)));
  }
  const pieces = springs.flatMap(({ parameter, matrix }) => {
    const strains = strainsOf(inner.length > 0 ? congruence(shapes, matrix) : matrix);
    return strains ? { ...strains, parameter } : [];
  });
  const stiffness = totalStiffness(pieces);
  return { joints, pieces, mass: congruence(shapes, dense(mass)), stiffness, flexibility: inverse(stiffness) };
}
