import { isFailure, type Failure } from '../result.js';
import { ADEQUACY } from '../../updating/constants.js';
import { findObstacle } from './adequacy.js';
import { excitedBand } from './calibration.js';
import { estimateFromAfar, glanceFromAfar } from './cold-start.js';
import { noiseLevel } from './estimate.js';
import type { Stretch } from './excitation.js';
import type { Model } from './model.js';
import { chooseScale } from './scale.js';

/** A fit that fails is slow to give up, so only the likeliest channels get a whole one. */
const MOST_TRIED = 2;

/** A sensor that was mounted the wrong way round is the commonest reason why no model fits. */
export function findReversedChannel(model: Model, stretch: Stretch, unexplained: number): Failure | undefined {
  if (model.equations.hiddenCount > 0) return undefined;
  const [{ free }, band] = [chooseScale(model), excitedBand([stretch])];
  const reversed = model.equations.measured
    .map(({ channel, gain }) => {
      const values = Float64Array.from(model.unknowns, ({ nominal }, j) => (j === gain ? -1 : nominal));
      return { channel, values, left: glanceFromAfar(model, stretch, band, values, free) };
    })
    .sort((a, b) => a.left - b.left)
    .slice(0, MOST_TRIED)
    .find(({ values }) => {
      const result = estimateFromAfar(model, [stretch], band, values, free);
      return (
        !isFailure(result) &&
        !findObstacle(result) &&
        noiseLevel(result) < Math.min(unexplained / 3, 5 * ADEQUACY.poorFit)
      );
    });
  return (
    reversed && {
      obstacle: 'sensor',
      reason: `The model does not fit as it is, but it does if channel "${reversed.channel}" is reversed. Check which way that sensor faces.`,
    }
  );
}
