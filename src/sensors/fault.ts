export type SensorFaultKind =
  'missing' | 'dead' | 'loose' | 'stuck' | 'clipped' | 'noisy' | 'reversed' | 'rescaled' | 'skewed';

export interface SensorFault {
  channel: string;
  fault: SensorFaultKind;
  /** A sentence that names the channel. */
  detail: string;
}
