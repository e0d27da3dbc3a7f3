import { median } from '../../numerics/statistics.js';
import { MODEL_ERROR } from '../../updating/constants.js';
import { frequencyOf, type MeasuredMode } from '../../updating/measured-mode.js';
import { pairByMac } from '../../updating/pairing.js';
import { percent } from '../../input/percent.js';
import type { ModalBaseline } from './baseline.js';
import type { Explained } from './weigh.js';

/** A frequency that has surely fallen is a change, also where no cause in the model accounts for it. */
export function findUnexplainedFall(
  { modes, commonScatter }: ModalBaseline,
  { predicted, problem }: Explained,
  current: readonly MeasuredMode[],
): string | undefined {
  const shifts = predicted.map(({ logValue }, m) => logValue - problem.modes[m].healthy.logValue);
  const modelled = modes.filter(({ modelMode }) => modelMode !== undefined);
  const expected = modes.map((mode) => ({
    ...mode,
    logValue: mode.logValue + (shifts[modelled.indexOf(mode)] ?? median(shifts)),
  }));
  const falls = pairByMac(current, expected).flatMap((pair) => {
    const [now, before] = [current[pair.measured], modes[pair.expected]];
    const std = Math.hypot(now.logStd, before.logStd, Math.SQRT2 * before.scatter[0], commonScatter);
    const least = Math.max(MODEL_ERROR.tellingShift, MODEL_ERROR.tellingSigmas * std);
    // A faint or blurred mode is too easily taken for another.
    const isTelling = before.share > MODEL_ERROR.tellingShare && std < MODEL_ERROR.tellingShift;
    const hasFallen = Math.min(before.logValue, expected[pair.expected].logValue) - now.logValue > least;
    return isTelling && hasFallen ? [[before, now].map(frequencyOf)] : [];
  });
  if (falls.length === 0) return undefined;
  const [before, now] = falls[0];
  return `The mode at ${before.toPrecision(3)} Hz has fallen by ${percent(1 - now / before)}, so the structure has changed, but the model cannot say where.`;
}
