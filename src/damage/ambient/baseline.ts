import { z } from 'zod';
import { healthyModeSchema, healthyStateSchema } from '../../change/healthy-state.js';
import { buildingFormSchema } from '../../structure/fishbone.js';
import type { Structure } from '../../structure/structure.js';
import type { Calibration } from '../../updating/calibration.js';
import type { ChangeProblem } from '../../updating/change-fit.js';
import { ACCURACIES, MODEL_ERROR, MODES } from '../../updating/constants.js';
import { asMotion, atOutputs, measuredModeSchema, widened } from '../../updating/measured-mode.js';
import { buildModalModel } from '../../updating/model-modes.js';
import { pointOf, predictModes, valuesAt } from '../../updating/prediction.js';
import { uncertainModel } from '../../updating/priors.js';
import { gainName } from '../power/unknowns.js';

const pair = z.tuple([z.number(), z.number()]).readonly();

const fitted = {
  method: z.literal('modal'),
  windowSeconds: z.number(),
  bandHz: pair,
  /** Each estimated parameter and gain, as fitted to the healthy modes. */
  values: z.record(z.string(), z.number()),
  /** The share of a change that the model may put in the wrong place. */
  modelError: z.number(),
};
/** A mode that the model has too names the model's, counted from 0. */
const paired = { modelMode: z.number().optional() };

/** Shapes are in the channels' own units. */
const formatOne = healthyStateSchema.pick({ seconds: true, notes: true, unusable: true }).extend({
  ...fitted,
  version: z.literal(1),
  modes: z.array(measuredModeSchema.extend(paired)),
  loudest: z.number(),
});

const formatTwo = healthyStateSchema.extend({
  ...fitted,
  version: z.literal(2),
  modes: z.array(healthyModeSchema.extend(paired)),
  form: buildingFormSchema.optional(),
  accuracy: pair,
});
export type ModalBaseline = z.infer<typeof formatTwo>;

export function readModalBaseline(structure: Structure, stored: unknown): ModalBaseline {
  const baseline = z.discriminatedUnion('version', [formatOne, formatTwo]).parse(stored);
  if (baseline.version === 2) return baseline;
  const { outputs } = buildModalModel(structure);
  const { modelError, loudest, bandHz } = baseline;
  return {
    ...baseline,
    version: 2,
    modes: baseline.modes.map((own) => ({
      ...asMotion(own, outputs),
      scatter: [MODES.repeatLogStd, MODES.repeatShapeStd],
      share: own.modelMode === undefined ? 0 : 1,
    })),
    commonScatter: 0,
    searchBandHz: bandHz,
    accuracy: ACCURACIES.find(([logStd]) => logStd > modelError) ?? ACCURACIES.at(-1)!,
    modelError: Math.hypot(modelError, MODEL_ERROR.least),
    amplitudes: [0, loudest],
  };
}

/** The structure as if these channels were not there. */
export function withoutChannels(structure: Structure, channels: readonly string[]): Structure {
  return { ...structure, sensors: structure.sensors.filter(({ channel }) => !channels.includes(channel)) };
}

export function storedValues({ model, point }: Calibration): ModalBaseline['values'] {
  const { structure, outputs } = model;
  const values = valuesAt(model, point);
  return Object.fromEntries([
    ...structure.parameters.flatMap(({ name, kind, known }, j) =>
      kind === 'damping' || known ? [] : [[name, values[j]] as const],
    ),
    ...outputs.map(({ channel }, s) => [gainName(channel), Math.exp(point[values.length + s])] as const),
  ]);
}

/** The healthy model, and the modes that it has, as seen without some channels. */
export function healthyProblem(
  structure: Structure,
  baseline: ModalBaseline,
  unusable: readonly string[],
): Omit<ChangeProblem, 'background'> & { used: number[] } {
  const model = uncertainModel(withoutChannels(structure, unusable), baseline.form);
  const { parameters } = model.structure;
  const point = pointOf(
    model,
    parameters.map(({ name }, j) => baseline.values[name] ?? model.nominal[j]),
  );
  const gains = model.outputs.map((_, s) => parameters.length + s);
  model.outputs.forEach(({ channel }, s) => (point[gains[s]] = Math.log(baseline.values[gainName(channel)] ?? 1)));
  const used = buildModalModel(structure).outputs.flatMap(({ channel }, s) => (unusable.includes(channel) ? [] : [s]));
  const predicted = predictModes(model, point);
  const modes = baseline.modes.flatMap((own) =>
    own.modelMode === undefined
      ? []
      : [{ healthy: atOutputs(widened(own, ...own.scatter), used), mode: predicted[own.modelMode] }],
  );
  return { model, point, accuracy: baseline.accuracy, modes, used };
}
