/** Natural frequencies over time, with the environment. Every list has an entry for each time, and NaN is a blank. */
export interface FrequencyTable {
  /** Rising, in seconds. */
  times: number[];
  modes: { name: string; frequenciesHz: number[]; stdsHz?: number[] }[];
  environment: { name: string; values: number[] }[];
}
