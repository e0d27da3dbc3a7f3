import { mean } from '../../numerics/statistics.js';
import { isFailure, type Failure } from '../result.js';
import type { Band } from '../settings.js';
import { findObstacle } from './adequacy.js';
import { noiseOf, type HealthyModel, type PowerBaseline } from './baseline.js';
import { better, estimateFromAfar } from './cold-start.js';
import { residualCount } from '../../numerics/errors-in-variables/equations.js';
import { ADEQUACY, BANDS } from '../../updating/constants.js';
import { estimate, type Estimate } from './estimate.js';
import type { Stretch } from './excitation.js';
import { estimable } from './model.js';
import { chooseScale } from './scale.js';

export interface Fitted {
  healthy: HealthyModel;
  result: Estimate;
}

/** Fits one window from the healthy values, and from afar if that fails. */
export function fitWindow(
  healthy: HealthyModel,
  baseline: PowerBaseline,
  stretch: Stretch,
  band: Band,
): Fitted | Failure {
  const { model, values } = healthy;
  const { free } = chooseScale(model);
  if (residualCount(model.equations) < 1 || free.length === 0)
    return { obstacle: 'sensor', reason: 'Too few sensors are left.' };
  const fitIn = (own: Band): Estimate | Failure => {
    const noiseStd = model.equations.measured.map(({ channel }) => noiseOf(baseline, channel).fitted);
    const warm = estimate(model, [stretch], own, {
      values,
      free,
      noiseStd,
      warmUp: model.equations.hiddenCount === 0 ? ['weighted'] : [],
    });
    if (isFailure(warm)) return warm;
    const obstacle = findObstacle(warm);
    const mayBeLost = obstacle
      ? obstacle.obstacle === 'misfit'
      : isWorseThanBaseline(warm, baseline) &&
        (model.equations.hiddenCount > 0 || Math.abs(frequencyRatio(healthy, warm) - 1) > BANDS.bandMovesBeyond);
    return mayBeLost ? better(warm, estimateFromAfar(model, [stretch], own, values, free, true)) : warm;
  };
  let result = fitIn(band);
  if (baseline.bandFollowsModes && !isFailure(result)) {
    // After a large loss, a mode that the model cannot fit would slide down into the band.
    const lower = (share: number): Band => [band[0] * share, band[1] * share];
    const probe = findObstacle(result)?.obstacle === 'misfit' ? fitIn(lower(0.5)) : result;
    const ratio = isFailure(probe) || findObstacle(probe) ? 1 : frequencyRatio(healthy, probe);
    const moved = ratio < 1 - BANDS.bandMovesBeyond ? fitIn(lower(ratio)) : result;
    if (!isFailure(moved) && !findObstacle(moved)) result = moved;
  }
  return isFailure(result) ? result : { healthy, result };
}

/** A faulty sensor can drag the plain fit, and the band with it. This moves a better fit's band back to suit its modes. */
export function inItsOwnBand(healthy: HealthyModel, result: Estimate, [lowHz, highHz]: Band): Estimate {
  const { model, stretches, fit, band } = result;
  if (band[1] === highHz) return result;
  const ratio = frequencyRatio(healthy, result);
  const share = ratio < 1 - BANDS.bandMovesBeyond ? ratio : 1;
  const moved = estimate(model, stretches, [lowHz * share, highHz * share], {
    values: fit.values,
    free: fit.problem.free,
  });
  return isFailure(moved) || findObstacle(moved) ? result : moved;
}

/** About how the natural frequencies compare with the baseline's. */
function frequencyRatio({ model, values }: HealthyModel, { fit }: Estimate): number {
  const flexibilities = estimable(model, 'stiffness').map((j) => values[j] / fit.values[j]);
  return 1 / Math.sqrt(mean(flexibilities.filter((ratio) => ratio > 0))) || 1;
}

function isWorseThanBaseline({ misfit }: Estimate, baseline: PowerBaseline): boolean {
  return misfit > ADEQUACY.chanceMisfit * Math.max(1, baseline.misfit);
}

export function fitsWorse({ result }: Fitted, baseline: PowerBaseline): boolean {
  const obstacle = findObstacle(result);
  return obstacle ? obstacle.obstacle === 'misfit' : isWorseThanBaseline(result, baseline);
}
