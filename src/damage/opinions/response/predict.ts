// The outputs as a sum over modes, and their exact derivatives by the stiffnesses (Fox and Kapoor, 1968).
import { inner } from '../../../numerics/dense/products.js';
import { addColumns, stack } from '../../../numerics/least-squares.js';
import { timesVector } from '../../../numerics/sparse.js';
import { completeModes } from '../../../updating/eigenproblem.js';
import { changedModel, type LinearModel } from '../../../updating/linear-model.js';
import { NoAnswer } from '../opinion.js';

/** A record in any form that is linear in its samples, such as the samples or a band of their transform. */
export interface Signals {
  /** What the modes must explain of each output. */
  outputs: Float64Array[];
  /** One unit mass's FRF applied to each input, and then its free motions, where the record does not start from rest. */
  oscillate(eigenvalue: number, dampingRatio: number): Float64Array[];
  /** The force on the DOFs from one unit of each input. */
  forces: Float64Array[];
}

export interface Unknowns {
  /** One per part. */
  changes: number[];
  /** For each mode that counts, lowest first. */
  dampingRatios: number[];
  /** For each of the lowest modes, how much it has of each free motion. Their damping is fitted too. */
  freeMotions: number[][];
  /** One per output, or none where they are trusted. */
  gains: number[];
}

/** Each column runs over all outputs. */
export interface Prediction {
  residual: Float64Array;
  /** By the changes, the logarithms of the fitted damping ratios, the gains and the free motions. */
  jacobian: Float64Array[];
}

const NUDGE = 1e-6;
/** Modes closer than this share of ω² mix freely. */
const CLOSE = 1e-5;

export function predict(model: LinearModel, signals: Signals, at: Unknowns): Prediction {
  const basis = completeModes(changedModel(model, at.changes));
  if (!basis) throw new NoAnswer('misfit', 'The fit led to a structure that cannot stand.');
  const { compliances, vectors } = basis;
  const none = new Float64Array(signals.outputs[0].length);
  const readings = vectors.map((vector) => Float64Array.from(model.readers, (reader) => inner(reader, vector)));
  const drives = vectors.map((vector) => Float64Array.from(signals.forces, (force) => inner(force, vector)));
  const modes = at.dampingRatios.map((ratio, r) => {
    const respond = (stiffer: number, damper: number): Float64Array[] =>
      signals.oscillate(stiffer / compliances[r], damper * ratio);
    const motionOf = (responses: Float64Array[], stiffer: number): Float64Array =>
      addColumns(
        none,
        responses,
        [...drives[r], ...(at.freeMotions.at(r) ?? [])].map((x) => (x * stiffer) / compliances[r]),
      );
    const derivativeOf = (byValue: number, byDamping: number): Float64Array => {
      const ends = [1, -1].map((way) => motionOf(respond(1 + way * byValue, 1 + way * byDamping), 1 + way * byValue));
      return addColumns(none, ends, [0.5 / NUDGE, -0.5 / NUDGE]);
    };
    const responses = respond(1, 1);
    const byDamping = r < at.freeMotions.length ? derivativeOf(0, NUDGE) : none;
    return { responses, motion: motionOf(responses, 1), byValue: derivativeOf(NUDGE, 0), byDamping };
  });
  const gainOf = (s: number): number => at.gains.at(s) ?? 1;
  const sensed = (motions: Float64Array[], weightsOf: (s: number) => number[]): Float64Array[] =>
    model.readers.map((_, s) =>
      addColumns(
        none,
        motions,
        weightsOf(s).map((weight) => weight * gainOf(s)),
      ),
    );
  const ofMode = (r: number, motion: Float64Array, factor = 1): Float64Array =>
    stack(sensed([motion], (s) => [factor * readings[r][s]]));
  const motions = modes.map(({ motion }) => motion);
  const outputs = sensed(motions, (s) => modes.map((_, r) => readings[r][s]));

  const byPart = model.parts.map(({ stiffness }) => {
    const moved = modes.map(({ responses, byValue }, r) => {
      const force = timesVector(stiffness, vectors[r]);
      const works = vectors.map((vector) => inner(vector, force));
      const shares = works.map((work, q) => {
        const gap = 1 - compliances[q] / compliances[r];
        return q === r ? -work / 2 : (-work * gap) / (gap ** 2 + CLOSE ** 2);
      });
      const drive = addColumns(new Float64Array(signals.forces.length), drives, shares);
      return {
        reading: addColumns(new Float64Array(model.readers.length), readings, shares),
        motion: addColumns(none, [byValue, ...responses], [works[r], ...drive.map((x) => x / compliances[r])]),
      };
    });
    const weightsOf = (s: number): number[] => [
      ...moved.map(({ reading }) => reading[s]),
      ...moved.map((_, r) => readings[r][s]),
    ];
    return stack(sensed([...motions, ...moved.map(({ motion }) => motion)], weightsOf));
  });
  return {
    residual: addColumns(stack(signals.outputs), [stack(outputs)], [-1]),
    jacobian: [
      ...byPart,
      ...at.freeMotions.map((_, r) => ofMode(r, modes[r].byDamping)),
      ...at.gains.map((gain, s) => stack(outputs.map((own, t) => (s === t ? own.map((x) => x / gain) : none)))),
      ...at.freeMotions.flatMap((amounts, r) =>
        amounts.map((_, k) => ofMode(r, modes[r].responses[signals.forces.length + k], 1 / compliances[r])),
      ),
    ],
  };
}
