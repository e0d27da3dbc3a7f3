import type { Alert } from './alert.js';

/** What the frequency chart made of a table. */
export interface Trend {
  alerts: Alert[];
  /** The times of the rows that were compared with a forecast. */
  judged: number[];
  /** By mode and row. NaN where there was no forecast. */
  expectedHz: number[][];
  learnSeconds: number;
}
