import { addToLanes, complexAt, conjugate, scaled, setComplex, squaredSize, times } from '../lanes';
import { addTo, clear, realAt, reserve, reserveZeros, setReal } from '../memory';
import * as band from './band';
import * as condensed from './condensed';
import { solveHidden } from './elimination';
import * as equations from './equations';
import { applyMeasured, calibrate, channels, derivatives, directions, moveTo, rows } from './equations';
import { noise, pull, slopes, unseenCount, unseenNoise } from './line';
import {
  addGradient,
  addMoments,
  transient,
  moveTransients,
  reserveMoments,
  unknowns,
  writeNormalMatrix,
} from './moments';

/**
 * Sums the normal equations over the bins, after `setEquations`, `setDirections`, `setUnknowns`, and `useBand` or
 * `useElimination`. The noise's sums and the gradients must start at zero.
 * @param evenWeights For each bin the weight of all equations, or 0 for the best weights.
 * @param isCleaned Whether the derivatives are taken at the motion less its likeliest noise.
 * @param gradients One row in all, or with `noiseHessian` one for each bin.
 * @param hessian Over all unknowns, or 0 to leave it out.
 * @param noiseHessian Over the `parameters`, or 0.
 */
export function sweep(
  bins: usize,
  omegas: usize,
  spectra: usize,
  noiseStd: usize,
  transientCoefficients: usize,
  evenWeights: usize,
  isCleaned: bool,
  binCosts: usize,
  noiseSquares: usize,
  noiseShares: usize,
  gradients: usize,
  hessian: usize,
  noiseHessian: usize,
  parameters: usize,
): void {
  const moments = reserveMoments(hessian ? directions + rows : 0);
  const noiseMoments = reserveMoments(noiseHessian ? directions : 0);
  const imbalance = reserve(rows << 4);
  const own = reserve(channels << 4);
  const noTransient = reserveZeros(rows << 4);
  for (let bin: usize = 0; bin < bins; bin++, spectra += channels << 4) {
    moveTo(realAt(omegas, bin));
    moveTransients(realAt(omegas, bin) / realAt(omegas, bins - 1), transientCoefficients);
    calibrate(spectra);
    applyMeasured(transient, imbalance);
    setReal(
      binCosts,
      bin,
      evenWeights ? balanceEvenly(imbalance, realAt(evenWeights, bin)) : balance(imbalance, noiseStd, noiseShares),
    );
    for (let c: usize = 0; c < channels; c++) {
      addTo(noiseSquares + (c << 3), squaredSize(complexAt(noise, c)));
      setComplex(own, c, f64x2.sub(complexAt(spectra, c), scaled(complexAt(noise, c), realAt(noiseStd, c))));
    }
    setMotion(isCleaned ? own : spectra, transient, imbalance);
    setSlopes();
    addGradient(gradients);
    if (hessian) addProducts(moments, true);
    if (!noiseHessian) continue;
    gradients += unknowns << 3;
    // The noise that satisfies the equations stays in the cleaned motion.
    if (!band.isBanded) condensed.findUnseenNoise();
    for (let k: usize = 0; k < unseenCount; k++) {
      for (let c: usize = 0; c < channels; c++)
        setComplex(own, c, scaled(complexAt(unseenNoise, k * channels + c), realAt(noiseStd, c)));
      setMotion(own, noTransient, imbalance);
      addProducts(noiseMoments, false);
    }
  }
  if (hessian) writeNormalMatrix(moments, unknowns, hessian);
  if (noiseHessian) writeNormalMatrix(noiseMoments, parameters, noiseHessian);
}

function balance(imbalance: usize, noiseStd: usize, shares: usize): f64 {
  if (band.isBanded) band.factor(noiseStd);
  else condensed.factor(noiseStd);
  return band.isBanded ? band.balance(imbalance, shares) : condensed.balance(imbalance, shares);
}

function balanceEvenly(imbalance: usize, weight: f64): f64 {
  if (band.isBanded) band.weighEvenly(weight);
  else condensed.weighEvenly(weight);
  return band.isBanded ? band.balance(imbalance, 0) : condensed.balance(imbalance, 0);
}

/** Takes these spectra as the true ones, and completes the hidden columns from them. */
function setMotion(spectra: usize, ends: usize, work: usize): void {
  calibrate(spectra);
  if (equations.hidden > 0) {
    applyMeasured(ends, work);
    solveHidden(work);
  }
  equations.differentiate();
}

function setSlopes(): void {
  clear(slopes, directions << 4);
  for (let k: usize = 0; k < equations.derivativeCount; k++) {
    const part = times(complexAt(pull, equations.rowOfEntry(k)), conjugate(complexAt(derivatives, k)));
    addToLanes(slopes + (equations.directionOfEntry(k) << 4), part);
  }
}

function addProducts(moments: usize, andEquations: bool): void {
  if (band.isBanded) band.multiplyDirections(andEquations);
  else condensed.multiplyDirections(andEquations);
  addMoments(moments, andEquations ? directions + rows : directions);
}
