// A real structure strays from any regression, in weather that nothing measures. One quantity's own scatter is a noisy
// guide to that, so it is judged from all of them.
import { median } from '../../numerics/statistics.js';
import type { Forecast, Values } from './dependence.js';

export interface Straying {
  /** How far the typical quantity has strayed. What could have hidden in the measurements' own errors counts too. */
  typicalStd: number;
  /** From 0 for a structure that follows its forecast, as in a laboratory, to 1 for one that strays notably. */
  degree: number;
  /** An allowance for weather that has not been seen yet, to be added to every quantity's deviation. */
  unseenStd: number;
}

/** As a share of a frequency. */
export const NOTABLE_STRAY = 0.002;
const UNSEEN = 1.5;

export function strayingOf(values: Values, { expected }: Forecast, notableStd: number): Straying {
  const strays = Object.entries(values).flatMap(([name, [, std]]) => {
    const own = expected.get(name);
    return own ? [Math.sqrt(own.unexplainedStd ** 2 + std ** 2 * Math.sqrt(2 / own.freedom))] : [];
  });
  const typicalStd = strays.length > 0 ? median(strays) : 0;
  const degree = Math.min(1, (typicalStd / notableStd) ** 2);
  return { typicalStd, degree, unseenStd: degree * UNSEEN * typicalStd };
}
