export type Values = Record<string, [value: number, std: number]>;

/** The quantities at one time, with the conditions if they are measured. */
export interface Point {
  time: number;
  conditions?: number[];
  /** Only in frost and the thaw after it: the degrees of frost now, and their trailing mean. */
  frost?: [now: number, trail: number];
  values: Values;
}
