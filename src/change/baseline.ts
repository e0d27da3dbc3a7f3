import { z } from 'zod';
import { modalWindowSeconds } from '../modal/window.js';
import { selectChannels, type Samples } from '../signal/samples.js';
import { channelsOf, inputChannelsOf, type Structure } from '../structure/structure.js';
import { frequencyOf } from '../updating/measured-mode.js';
import { isFailure, type Failure } from './failure.js';
import { healthyStateSchema, heldOutParts, learnHealthyState, piecesOf } from './healthy-state.js';
import { checkSeconds, type Band } from './measure.js';
import { learnSubspaces, subspacesSchema } from './subspace-residual.js';

/** Format 1 of what a change is measured against. It needs no model. */
export const changeBaselineSchema = healthyStateSchema.extend({
  version: z.literal(1),
  /** The outputs in the order of each shape, then the inputs. */
  channels: z.array(z.string()),
  inputs: z.array(z.string()),
  /** The span that suits the mode that moves most. */
  windowSeconds: z.number(),
  subspaces: subspacesSchema.optional(),
});
export type ChangeBaseline = z.infer<typeof changeBaselineSchema>;

const SHORTEST_WINDOW_SECONDS = 10;
/** A window holds this many segments of the subspace residual, without their overlap. */
const SEGMENTS_PER_WINDOW = 5;
const MOST_CYCLES_PER_SEGMENT = 30;

/** @param observed The channels, as `observedStructure` gives them. */
export function learnChangeBaseline(
  observed: Structure,
  records: readonly Samples[],
  bandHz?: Band,
): ChangeBaseline | Failure {
  const state = learnHealthyState(observed, records, bandHz);
  if (isFailure(state)) return state;
  const leadingHz = frequencyOf(state.modes.find(({ share }) => share === 1) ?? state.modes[0]);
  const tooShort = checkSeconds(observed, state.seconds, leadingHz);
  if (tooShort) return tooShort;
  const [channels, inputs] = [channelsOf(observed), inputChannelsOf(observed)];
  const windowSeconds = Math.min(
    state.seconds,
    Math.max(SHORTEST_WINDOW_SECONDS, modalWindowSeconds(leadingHz, inputs.length > 0)),
  );
  const usable = records.map((record) =>
    selectChannels(
      record,
      channels.filter((channel) => !state.unusable.includes(channel)),
    ),
  );
  const segmentSeconds = Math.max(
    1,
    Math.floor(Math.min(windowSeconds / SEGMENTS_PER_WINDOW, MOST_CYCLES_PER_SEGMENT / leadingHz)),
  );
  const subspaces = learnSubspaces(piecesOf(usable)[0], heldOutParts(usable), segmentSeconds);
  return { ...state, version: 1, channels, inputs, windowSeconds, subspaces };
}
