import { channelPowers } from '../../numerics/errors-in-variables/equations.js';
import { median } from '../../numerics/statistics.js';
import { inputChannelsOf } from '../../structure/structure.js';
import { ADEQUACY, EXCITATION } from '../../updating/constants.js';
import type { Failure } from '../result.js';
import { describeBand, noiseLevel, randomStd, type Estimate } from './estimate.js';
import { countExcitedBins, floorOf } from './excitation.js';
import { estimable } from './model.js';

/** A share of the power that is only the rounding of numbers in a file. */
const ROUNDING = 1e-11;

/** Why the estimate cannot be trusted, if it cannot. */
export function findObstacle(result: Estimate): Failure | undefined {
  const { model, fit, signalToNoise } = result;
  if (!(median(overResponses(result, (c) => signalToNoise[c])) >= ADEQUACY.leastSignalToNoise))
    return unfit(result, 'it explains too little of the motion');
  if (isSingleFrequency(result)) {
    return {
      obstacle: 'quiet',
      reason: 'The motion is at a single frequency, which cannot test the model. Shake with a broader band.',
    };
  }
  const negative = estimable(model, 'stiffness', 'mass').find(
    (j) => fit.problem.free.includes(j) && fit.values[j] <= -randomStd(result, [[j, 1]]),
  );
  if (negative !== undefined) return unfit(result, `${model.unknowns[negative].name} comes out negative`);
  return fit.converged ? undefined : unfit(result, 'the fit does not settle');
}

/** Whether the model explains all but the noise, or so nearly that it makes no difference. */
export function isAdequate(result: Estimate): boolean {
  if (findObstacle(result)) return false;
  return (
    result.misfit < ADEQUACY.chanceMisfit ||
    noiseLevel(result) < ROUNDING ||
    spread(result) * Math.sqrt(result.hiddenVariance) < ADEQUACY.harmlessError
  );
}

/** Whether the data are so clean that no other band or model could do noticeably better. */
export function isExact(result: Estimate): boolean {
  return !findObstacle(result) && noiseLevel(result) < ROUNDING;
}

export function freeSprings({ model, fit }: Estimate): number[] {
  return estimable(model, 'stiffness').filter((j) => fit.problem.free.includes(j));
}

/** The typical random error of a stiffness, as a share. */
function spread(result: Estimate): number {
  return median(freeSprings(result).map((j) => randomStd(result, [[j, 1]]) / Math.abs(result.fit.values[j]))) || 0;
}

function overResponses({ model }: Estimate, value: (column: number) => number): number[] {
  const inputs = inputChannelsOf(model.structure);
  return model.equations.measured.flatMap(({ channel }, c) => (inputs.includes(channel) ? [] : [value(c)]));
}

function unfit(result: Estimate, what: string): Failure {
  const { model, fit, stretches, band } = result;
  const powers = fit.segments.map(({ spectra }) => channelPowers(spectra));
  const overFloor = overResponses(result, (c) =>
    median(powers.map((own, i) => own[c] / floorOf(stretches[i], model.equations.measured[c].channel))),
  );
  if (median(overFloor) < EXCITATION.faint) {
    return {
      obstacle: 'quiet',
      reason: `The record is too quiet: the motion ${describeBand(band)} hardly stands above the sensors' noise.`,
    };
  }
  const reason = `The model does not fit the record: ${what}. Check the channels' order, signs and units, and that no unmeasured load acts.`;
  return { obstacle: 'misfit', reason };
}

function isSingleFrequency({ model, fit, stretches, band }: Estimate): boolean {
  return stretches.every((stretch, i) => {
    const noise = model.equations.measured.map(
      ({ channel }, c) => [channel, Math.min(fit.segments[i].noiseStd[c] ** 2, floorOf(stretch, channel))] as const,
    );
    return countExcitedBins(stretch, band, new Map(noise)) < EXCITATION.fewestExcitedBins;
  });
}
