export type Values = Record<string, [value: number, std: number]>;

/** The quantities at one time, with the conditions if they are measured. */
export interface Point {
  time: number;
  conditions?: number[];
  values: Values;
}
