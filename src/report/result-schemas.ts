import { z } from 'zod';
import type { Assessment } from '../damage/result.js';
import type { Identification } from '../modal/mode.js';

// They let unknown fields through, so that results from a later release can still be read.

const names = z.array(z.string());
const numbers = z.array(z.number());
const time = z.number().min(-1e12).max(1e12);
const status = z.enum(['healthy', 'damaged', 'inconclusive']);

export const intervalSchema = z.tuple([z.number(), z.number()]).describe('The 95% interval of the severity.');

const parameterSchema = z.looseObject({
  name: z.string(),
  kind: z.enum(['stiffness', 'mass', 'damping']),
  members: names,
  index: z.number().optional().describe('Healthy over current.'),
  severity: z.number().optional().describe('The change as a share: -0.1 is a loss of 10%.'),
  interval: intervalSchema.optional(),
  score: z.number().optional().describe('From a method that only ranks; highest for the most suspect.'),
  damaged: z.boolean(),
  verdict: z.enum([...status.options, 'changed']),
  reason: z.string().optional(),
  includes: names.optional().describe('Of a group: the parameters that cannot be told apart.'),
  group: z.string().optional(),
});

export const assessmentSchema = z.looseObject({
  status,
  method: z.string(),
  reason: z.string().optional(),
  obstacle: z.string().optional().describe('Why the stretch as a whole gave no answer, such as "quiet".'),
  parameters: z.array(parameterSchema),
  change: z
    .looseObject({
      verdict: z.enum(['unchanged', 'changed', 'inconclusive']),
      reason: z.string().optional(),
      modes: z.array(
        z.looseObject({ frequencyHz: z.number(), shift: z.number(), interval: z.tuple([z.number(), z.number()]) }),
      ),
    })
    .optional()
    .describe('Whether the structure has changed, by its channels alone.'),
  startTime: time.optional(),
  endTime: time.optional(),
  bandHz: z.tuple([z.number(), z.number()]).optional(),
  scale: z.string().optional(),
  sensors: z.array(z.looseObject({ channel: z.string(), fault: z.string(), detail: z.string() })),
  notes: names,
}) as z.ZodType<Assessment>;

const modeSchema = z.looseObject({
  frequencyHz: z.number(),
  dampingRatio: z.number(),
  shape: numbers,
  phaseCollinearity: z.number(),
  frequencyStdHz: z.number().optional(),
  dampingStd: z.number().optional(),
});

export const identificationSchema = z.looseObject({
  method: z.string(),
  channels: names,
  modes: z.array(modeSchema),
  reason: z.string().optional(),
  harmonicsHz: numbers,
  excludedChannels: names,
  notes: names,
  diagnostics: z
    .looseObject({
      poles: z.array(
        z.looseObject({
          rateHz: z.number(),
          order: z.number(),
          frequencyHz: z.number(),
          dampingRatio: z.number(),
          rejected: z.string().optional().describe('Why it belongs to no mode.'),
        }),
      ),
      frequenciesHz: numbers,
      spectrum: numbers,
    })
    .optional(),
}) as z.ZodType<Identification>;
