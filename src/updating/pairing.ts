import { mac } from '../modal/shape.js';
import { sum } from '../numerics/statistics.js';
import { PAIRING } from './constants.js';
import type { SensedMode } from './model-modes.js';

export interface Pair {
  measured: number;
  expected: number;
  /** 0 for a perfect match, and 1 at the limit of either shape or frequency. */
  distance: number;
}

/**
 * Pairs modes by shape and frequency, the best first. The result is in the order of `expected`.
 * @param shift By how much every ln ω² is expected to have moved.
 */
export function pairByMac(measured: readonly SensedMode[], expected: readonly SensedMode[], shift = 0): Pair[] {
  const candidates = measured.flatMap((a, i) =>
    expected.map((b, r): Pair => {
      const apart = (a.logValue - b.logValue - shift) / PAIRING.widestShift;
      return { measured: i, expected: r, distance: (1 - mac(a, b)) / (1 - PAIRING.leastMac) + apart ** 2 };
    }),
  );
  const pairs: Pair[] = [];
  for (const pair of candidates.filter(({ distance }) => distance < 1).sort((a, b) => a.distance - b.distance))
    if (pairs.every((other) => other.measured !== pair.measured && other.expected !== pair.expected)) pairs.push(pair);
  return pairs.sort((a, b) => a.expected - b.expected);
}

/** The shift of all ln ω² under which most modes pair up, the lowest counting most. */
export function commonShift(measured: readonly SensedMode[], expected: readonly SensedMode[]): number {
  const lowest = (modes: readonly SensedMode[]): SensedMode[] => modes.slice(0, PAIRING.anchors);
  const shifts = lowest(expected).flatMap((b) =>
    lowest(measured).flatMap((a) => (mac(a, b) > PAIRING.leastMac ? [a.logValue - b.logValue] : [])),
  );
  const worth = (shift: number): number =>
    sum(pairByMac(measured, expected, shift).map((pair) => (1 - pair.distance) / (1 + pair.expected)));
  // Sway and twist can look alike, so a far shift must pair clearly better than a near one.
  // One pair alone would fit under any shift.
  const isBorneOut = (shift: number): boolean =>
    pairByMac(measured, expected, shift).length >= Math.min(2, expected.length);
  const rated = [0, ...shifts.filter(isBorneOut)].map((shift) => ({
    shift,
    worth: worth(shift) / (1 + Math.abs(shift) / 2),
  }));
  return rated.reduce((best, own) => (own.worth > best.worth ? own : best)).shift;
}
