import { parse } from 'yaml';
import { InputError } from '../input/errors.js';
import { sum } from '../numerics/statistics.js';
import { defineStructure } from '../structure/load.js';
import type { Structure } from '../structure/structure.js';
import { stdOf } from '../updating/calibration.js';
import { MODEL_ERROR } from '../updating/constants.js';
import { buildModalModel, solveModes } from '../updating/model-modes.js';
import { frequencyOf } from '../updating/measured-mode.js';
import type { Band } from '../damage/settings.js';
import { gatherEvidence, type Source } from '../damage/opinions/evidence.js';
import { lackOfNeed } from '../damage/opinions/needs.js';
import { NoAnswer } from '../damage/opinions/opinion.js';
import type { HealthyFit } from '../damage/opinions/pairing.js';
import { sharesMaterial, withStiffnesses } from '../structure/tuned-yaml.js';

export interface Tuning {
  /** `std` is a share of the value. */
  parameters: { name: string; before?: number; value: number; std: number; unit: string }[];
  /** The measured modes that the model has too. `afterHz` is of the file as it is written. */
  modes: { measuredHz: number; beforeHz?: number; afterHz: number }[];
  notes: string[];
  yaml: string;
}

const LOOSE_STD = 0.2;

/** Tunes the stiffnesses in a structure's file to its healthy modes. */
export function tuneStructure(structure: Structure, text: string, healthy: Source, bandHz?: Band): Tuning {
  const { model, calibration, modes: measured } = calibrationOf(structure, healthy, bandHz);
  const { pairs } = calibration;
  const strays = measured.filter((_, i) => pairs.every((pair) => pair.measured !== i));
  const stds = model.springs.map((spring) =>
    stdOf(calibration, { modes: measured }, structure.parameters.indexOf(spring)),
  );
  const { springs, logFactors, nominal } = model;
  const shared = [...springs.keys()].filter((j) => sharesMaterial(structure, springs[j]));
  // One factor for all keeps the frequencies best if each member counts by its strain energy.
  const slopes = pairs.map(({ mode }) => mode.source.springSensitivities());
  const energies = shared.map((j) => sum(slopes.map((own) => own[j].logValue)));
  const common = sum(shared.map((j, k) => energies[k] * logFactors[j])) / sum(energies);
  const tuned = springs.map((parameter, j) => {
    const logFactor = shared.includes(j) ? common : logFactors[j];
    return { parameter, value: nominal[structure.parameters.indexOf(parameter)] * Math.exp(logFactor) };
  });
  const yaml = withStiffnesses(text, structure, tuned);

  const frequenciesOf = (own: Structure): number[] =>
    solveModes(
      buildModalModel(own),
      springs.map(() => 0),
    ).map(frequencyOf);
  const before = springs.every(({ value }) => value !== undefined) ? frequenciesOf(structure) : [];
  const after = frequenciesOf(defineStructure(parse(yaml, { merge: true })));
  const loose = springs.filter((_, j) => stds[j] > LOOSE_STD && !shared.includes(j)).map(({ name }) => name);
  const notes = [
    shared.length > 0 && `A ${structure.type} has one material, so its members are tuned together.`,
    loose.length > 0 && `The modes hardly fix these, so they stay near where they began: ${loose.join(', ')}.`,
    strays.length > 0 &&
      `The model has no mode like those at ${strays.map((own) => frequencyOf(own).toPrecision(3)).join(', ')} Hz.`,
    model.error > MODEL_ERROR.rough &&
      'No stiffnesses fit the modes well. Check the masses, the supports and the sensors.',
  ];
  return {
    parameters: tuned.map(({ parameter: { name, value: earlier, unit }, value }, j) => {
      return { name, before: earlier, value, std: stds[j], unit };
    }),
    modes: pairs.map(({ measured: i, mode: { rank } }) => {
      return { measuredHz: frequencyOf(measured[i]), beforeHz: before.at(rank), afterHz: after[rank] };
    }),
    notes: notes.filter((note) => note !== false),
    yaml,
  };
}

function calibrationOf(structure: Structure, healthy: Source, bandHz?: Band): HealthyFit {
  const refusal = (why: string): InputError => new InputError(`${structure.name} cannot be calibrated: ${why}`);
  const lack = lackOfNeed('a full model', structure);
  if (lack !== undefined) throw refusal(lack);
  try {
    return gatherEvidence(structure, { healthy, current: healthy }, { bandHz }).calibration();
  } catch (error) {
    throw error instanceof NoAnswer ? refusal(error.message) : error;
  }
}
