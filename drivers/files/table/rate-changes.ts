import { nominalRate } from '../track.js';
import { differences, middleValue } from './table.js';

const BLOCK_STEPS = 16;
/** A smaller change than this is left to the interpolation of uneven stamps. */
const LEAST_RATIO = 1.24;
const STEADY_RATIO = 1.1;
const MOST_BLOCKS = 64;
const MOST_STRETCHES = 1000;

/** A part of a record with a rate of its own. */
export interface Stretch {
  startTime: number;
  rateHz: number;
}

const ratio = (a: number, b: number): number => Math.max(a / b, b / a);

/** Watches a stream of time stamps for lasting changes of their step, in bounded memory. */
export class RateChanges {
  private readonly stretches: { startTime: number; steps: number[] }[] = [];
  /** The stamps of the last three blocks. */
  private readonly recent = new Float64Array(3 * BLOCK_STEPS + 1);
  private count = 0;
  private firstTime = NaN;
  private lastStep = NaN;

  add(time: number): void {
    const { recent } = this;
    if (this.count === 0) recent.fill((this.firstTime = time));
    else recent[2 * BLOCK_STEPS + 1 + ((this.count - 1) % BLOCK_STEPS)] = time;
    if (this.count++ === 0 || (this.count - 1) % BLOCK_STEPS !== 0) return;
    this.endBlock();
    recent.copyWithin(0, BLOCK_STEPS);
  }

  /** Empty if the rate never changes. */
  result(): Stretch[] {
    if (this.stretches.length < 2) return [];
    return this.stretches.map(({ startTime, steps }) => {
      const step = middleValue(Float64Array.from(steps));
      return { startTime, rateHz: nominalRate(step, 2e-3 * step) };
    });
  }

  private endBlock(): void {
    const { recent, stretches } = this;
    const step = (recent[3 * BLOCK_STEPS] - recent[2 * BLOCK_STEPS]) / BLOCK_STEPS;
    const current = stretches.at(-1);
    const before = this.lastStep;
    this.lastStep = NaN;
    if (current && ratio(step, current.steps[0]) < LEAST_RATIO) {
      if (current.steps.length < MOST_BLOCKS) current.steps.push(step);
      return;
    }
    // Gaps, batches and coarse stamps move the mean step away from the usual one.
    if (!(ratio(step, middleValue(differences(recent.subarray(2 * BLOCK_STEPS)))) < STEADY_RATIO)) return;
    this.lastStep = step;
    if (!(ratio(step, before) < STEADY_RATIO) || stretches.length === MOST_STRETCHES) return;
    let first = BLOCK_STEPS + BLOCK_STEPS / 2;
    const isNew = (own: number): boolean => ratio(own, step) < ratio(own, current?.steps[0] ?? NaN);
    while (first > 0 && isNew(recent[first] - recent[first - 1])) first--;
    stretches.push({ startTime: current ? recent[first] : this.firstTime, steps: [step] });
  }
}
