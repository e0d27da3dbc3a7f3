import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import type { Structure } from '../../structure/structure.js';
import { MODEL_ERROR } from '../../updating/constants.js';
import { referenceSchema } from '../reference.js';
import { deflectionsSchema } from './deflections.js';
import { buildModel, type Model } from './model.js';

const band = z.tuple([z.number(), z.number()]).readonly();

/** A Power Method baseline. Format 2 adds the last two fields. Unknowns and parameters are named, so their order may change. */
export const powerBaselineSchema = z.object({
  method: z.literal('power'),
  version: z.literal([1, 2]),
  seconds: z.number(),
  windowSeconds: z.number(),
  notes: z.array(z.string()),
  settings: z.object({
    bandHz: band.optional(),
    timeStepping: z.enum(['continuous', 'newmark']).optional(),
    isolate: z.array(z.string()).readonly().optional(),
    reference: z.string().optional(),
  }),
  bandHz: band,
  /** The band ends where the model stops fitting, not where the motion does, so it must move with the modes. */
  bandFollowsModes: z.boolean(),
  /** Every unknown, as fitted to the healthy structure. */
  values: z.record(z.string(), z.number()),
  groups: z.array(z.object({ names: z.array(z.string()), weights: z.array(z.number()) })),
  /** By the name of each parameter and group. */
  references: z.record(z.string(), referenceSchema),
  /** The weakest and strongest shaking that was seen, in m/s². */
  amplitudes: band,
  misfit: z.number(),
  /** Each channel's fitted noise, and the floor of its spectrum, as standard deviations. */
  noise: z.array(z.object({ channel: z.string(), fitted: z.number(), floor: z.number() })),
  /** The share of a change that the model may put in the wrong place. */
  modelError: z.number().optional(),
  deflections: deflectionsSchema.optional(),
});
export type PowerBaseline = z.infer<typeof powerBaselineSchema>;

/** The healthy structure, ready to be fitted to a window. */
export interface HealthyModel {
  model: Model;
  values: Float64Array;
}

/** By content, as a worker gets a fresh copy of the structure with every window. */
const models = new LRUCache<string, Model>({ maxSize: 2 ** 22, sizeCalculation: (_, key) => key.length });

export function healthyModel(
  structure: Structure,
  baseline: Pick<PowerBaseline, 'settings' | 'values'>,
  unusable: readonly string[] = [],
): HealthyModel {
  const key = JSON.stringify([structure, baseline.settings, unusable]);
  const model = models.get(key) ?? buildModel(structure, baseline.settings, unusable);
  models.set(key, model);
  return { model, values: Float64Array.from(model.unknowns, ({ name }) => baseline.values[name]) };
}

export function noiseOf({ noise }: PowerBaseline, channel: string): { fitted: number; floor: number } {
  return noise.find((own) => own.channel === channel)!;
}

/** Format 1 says only whether the model was rough. */
export function modelErrorOf({ modelError, bandFollowsModes }: PowerBaseline): number {
  return modelError ?? (bandFollowsModes ? MODEL_ERROR.rough : 0);
}
