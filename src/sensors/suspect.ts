import { mean } from '../numerics/statistics.js';
import { MODES, SENSORS } from '../updating/constants.js';
import { atOutputs, type MeasuredMode } from '../updating/measured-mode.js';
import { pairByMac } from '../updating/pairing.js';
import type { SensorFault } from './fault.js';
import { faultOf, findSensorChange } from './gain.js';

/**
 * The one output whose entry has changed by the same factor in every mode. Damage can do much the same, unless the
 * factor is gross.
 */
export function findSuspectSensor(
  healthy: readonly MeasuredMode[],
  current: readonly MeasuredMode[],
  channels: readonly string[],
  used: readonly number[],
): { fault: SensorFault; isGross: boolean } | undefined {
  const entriesOf = (mode: MeasuredMode): { re: number; im: number }[] =>
    atOutputs(mode, used).shape.map((re) => ({ re, im: 0 }));
  const faults = used.flatMap((suspect, place) => {
    const others = (mode: MeasuredMode): MeasuredMode =>
      atOutputs(
        mode,
        used.filter((s) => s !== suspect),
      );
    const pairs = pairByMac(current.map(others), healthy.map(others)).map(({ measured, expected }) => {
      const [before, now] = [healthy[expected], current[measured]];
      const std = Math.hypot(mean(others(before).shapeStd), mean(others(now).shapeStd), MODES.repeatShapeStd);
      return { omega: 0, before: entriesOf(before), now: entriesOf(now), std };
    });
    const change = findSensorChange(pairs, place, Math.max(2, healthy.length / 2));
    const fault = change?.isAgreed && faultOf(channels[suspect], change, 0);
    return fault ? [{ fault, isGross: !(Math.abs(Math.log(change.gain)) < Math.log(SENSORS.grossGain)) }] : [];
  });
  return faults.length === 1 ? faults[0] : undefined;
}
