// Each unknown moves the equations by a direction times a power of i ω / ω_max. The normal equations are therefore
// moments over the bins of the products between directions, which a spring and its damper, or all transient
// coefficients of one equation, have in common.
import { addTimes } from '../lanes';
import { addTo, clear, intAt, realAt, reserve, reserveZeros, setReal } from '../memory';
import { directions, rows } from './equations';
import { evenBytes, planeBytes, productsOf, slopes, weightsOffset } from './line';

/** T at the present frequency. */
export let transient: usize;
/** Parameters, then transient coefficients. */
export let unknowns: usize;
let parameters: usize;
/** A direction and a power for each unknown, and apart from those a factor. */
let descriptions: usize;
let factors: usize;
/** The highest power of any parameter, and of any transient coefficient. */
let parameterPower: usize;
let transientPower: usize;
/** (ω / ω_max)^d, with the sign of i^d. */
let ratios: usize;

export function setUnknowns(parameterCount: usize, count: usize, described: usize, ownFactors: usize): void {
  parameters = parameterCount;
  unknowns = count;
  descriptions = described;
  factors = ownFactors;
  parameterPower = transientPower = 0;
  for (let u: usize = 0; u < count; u++) {
    if (u < parameters) parameterPower = max(parameterPower, powerOf(u));
    else transientPower = max(transientPower, powerOf(u));
  }
  transient = reserve(rows << 4);
  ratios = reserve((2 * max(transientPower, parameterPower) + 1) << 3);
}

function directionOf(unknown: usize): usize {
  return intAt(descriptions, unknown << 1);
}

function powerOf(unknown: usize): usize {
  return intAt(descriptions, (unknown << 1) + 1);
}

export function moveTransients(ratio: f64, coefficients: usize): void {
  let power: f64 = 1;
  for (let d: usize = 0; d <= 2 * max(transientPower, parameterPower); d++, power *= ratio)
    setReal(ratios, d, d & 2 ? -power : power);
  clear(transient, rows << 4);
  for (let u = parameters; u < unknowns; u++, coefficients += 8) {
    const d = powerOf(u);
    addTo(
      transient + ((directionOf(u) - directions) << 4) + ((d & 1) << 3),
      realAt(ratios, d) * load<f64>(coefficients),
    );
  }
}

export function addGradient(out: usize): void {
  for (let u: usize = 0; u < unknowns; u++) {
    const d = powerOf(u);
    addTo(out + (u << 3), realAt(factors, u) * realAt(ratios, d) * realAt(slopes, (directionOf(u) << 1) + (d & 1)));
  }
}

// A direction's moments with those of the parameters come first, power by power, and then those with the equations.

function bytesWithParameters(direction: usize): usize {
  return direction < directions ? evenBytes(direction + 1) : weightsOffset;
}

function powersWithParameters(direction: usize): usize {
  return parameterPower + (direction < directions ? parameterPower : transientPower) + 1;
}

/** For the first `count` directions. Returns a list of where each one's moments start. */
export function reserveMoments(count: usize): usize {
  const starts = reserve(count << 2);
  for (let a: usize = 0; a < count; a++) {
    const withEquations: usize = a < directions ? 0 : evenBytes(a - directions + 1) * (2 * transientPower + 1);
    store<u32>(starts + (a << 2), u32(reserveZeros(bytesWithParameters(a) * powersWithParameters(a) + withEquations)));
  }
  return starts;
}

/** Adds this frequency's products of the first `count` directions. */
export function addMoments(starts: usize, count: usize): void {
  for (let a: usize = 0; a < count; a++) {
    const rest = addPowers(intAt(starts, a), productsOf(a), bytesWithParameters(a), powersWithParameters(a));
    if (a >= directions)
      addPowers(rest, productsOf(a) + weightsOffset, evenBytes(a - directions + 1), 2 * transientPower + 1);
  }
}

/** Adds the real parts times each even ratio, and the imaginary ones times each odd. Returns where the sums end. */
function addPowers(sums: usize, re: usize, bytes: usize, count: usize): usize {
  const im = re + planeBytes;
  let d: usize = 0;
  for (; d + 1 < count; d += 2, sums += 2 * bytes) {
    const even = v128.load64_splat(ratios + (d << 3));
    const odd = v128.load64_splat(ratios + (d << 3), 8);
    const next = sums + bytes;
    for (let at: usize = 0; at < bytes; at += 16) {
      v128.store(sums + at, addTimes(v128.load(sums + at), even, v128.load(re + at)));
      v128.store(next + at, addTimes(v128.load(next + at), odd, v128.load(im + at)));
    }
  }
  if (d === count) return sums;
  const last = v128.load64_splat(ratios + (d << 3));
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(sums + at, addTimes(v128.load(sums + at), last, v128.load(re + at)));
  return sums + bytes;
}

/** Writes the lower triangle of the normal matrix of the first `count` unknowns. */
export function writeNormalMatrix(starts: usize, count: usize, out: usize): void {
  for (let u: usize = 0; u < count; u++, out += count << 3) {
    for (let v: usize = 0; v <= u; v++) {
      const earlier = directionOf(v) <= directionOf(u) ? v : u;
      const a = max(directionOf(u), directionOf(v));
      const b = directionOf(earlier);
      const power = powerOf(u) + powerOf(v);
      const place =
        b < directions
          ? power * bytesWithParameters(a) + (b << 3)
          : powersWithParameters(a) * weightsOffset + power * evenBytes(a - directions + 1) + ((b - directions) << 3);
      // Re(conj(i^d) i^e W) is (−1)^e times the moment, whose ratio has the sign of i^(d + e).
      const sign: f64 = powerOf(earlier) & 1 ? -1 : 1;
      setReal(out, v, sign * realAt(factors, u) * realAt(factors, v) * load<f64>(intAt(starts, a) + place));
    }
  }
}
