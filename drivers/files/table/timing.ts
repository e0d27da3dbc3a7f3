import { nominalRate } from '../track.js';
import { GridFit, type Grid } from './grid-fit.js';
import { RateChanges, type Stretch } from './rate-changes.js';
import { StampDigits, type Resolution } from './stamp-digits.js';
import { differences, middleValue } from './table.js';

/** The stamps that decide what counts as a gap. */
const HEAD_STAMPS = 2 ** 14;
/** In an unevenly sampled record, a pause of up to this many steps is interpolated across. */
const BRIDGED_STEPS = 10;
/** A pattern in the steps needs this many instances to be believed. */
const PATTERN_COUNT = 8;
/** Rounding by less than this share of a step leaves the stamps usable as they are. */
const FINE_STEPS = 0.3;

/** What a column of time stamps says about the samples. */
export interface Timing {
  /**
   * `even`: the stamps are exact, or finely rounded. `jittered`: they scatter about an even grid. `coarse`: they tick
   * about as slowly as the samples come, or more so. `uneven`: no even grid fits them.
   */
  kind: 'even' | 'jittered' | 'coarse' | 'uneven';
  rateHz: number;
  startTime: number;
  lastTime: number;
  /** A longer step than this is a gap. */
  gapSeconds: number;
  spreadSeconds: number;
  stamps: number;
  gaps: number;
  /** Stamps equal to the one before. */
  shared: number;
  /** Those of them that coarseness does not explain. Their rows are dropped. */
  repeats: number;
  /** The parts of a record whose rate changes. */
  stretches: Stretch[];
  /** Given if the stamps run out of digits. A gap is then longer by this much. */
  resolution?: Resolution;
}

interface StepRule {
  gapSeconds: number;
  /** The interval at which the stamps advance. */
  tickSeconds: number;
  isCoarse: boolean;
  resolution?: Resolution;
}

/**
 * Judges stamps that never go back, reading them a second time if they run out of digits.
 * Undefined if they advance too seldom to show a rate.
 * @param isThinned The stamps are those of the rows with a new reading, which may be a row or two late.
 */
export async function surveyTiming(
  stamps: () => AsyncIterable<Float64Array>,
  isThinned = false,
): Promise<Timing | undefined> {
  const changes = new RateChanges();
  const digits = new StampDigits();
  const chooseRule = (head: readonly number[]): StepRule => {
    const rule = chooseStepRule(head);
    return isThinned ? { ...rule, gapSeconds: Math.max(rule.gapSeconds, 3.5 * rule.tickSeconds) } : rule;
  };
  const timing = await survey(stamps(), chooseRule, (time) => {
    changes.add(time);
    digits.add(time);
  });
  if (!timing || (timing.kind === 'even' && timing.gaps + timing.repeats === 0)) return timing;

  const stretches = changes.result();
  if (stretches.length > 0) {
    const rates = stretches.map(({ rateHz }) => rateHz);
    const rateHz = Math.max(...rates);
    const gapSeconds = 1.5 / Math.min(...rates.filter((own) => own * BRIDGED_STEPS >= rateHz));
    // Repeated stamps cannot be interpolated between, so coarse ones are counted with those that are dropped.
    return {
      ...timing,
      kind: 'uneven',
      rateHz,
      gapSeconds,
      stretches,
      startTime: stretches[0].startTime,
      spreadSeconds: 0,
      repeats: timing.shared,
    };
  }
  const resolution = digits.result();
  const step = Math.min(1 / timing.rateHz, (timing.lastTime - timing.startTime) / timing.stamps);
  if (!resolution || resolution(timing.lastTime) <= FINE_STEPS * step) return timing;
  const again = await survey(stamps(), (head) => {
    const fine = head.filter((time) => resolution(time) <= resolution(head[0]) || resolution(time) <= 1.01 * step);
    return { ...chooseRule(fine.length > PATTERN_COUNT ? fine : head), isCoarse: true, resolution };
  });
  return again && again.spreadSeconds <= 1.5 * (1 / again.rateHz + resolution(again.lastTime)) ? again : timing;
}

async function survey(
  stamps: AsyncIterable<Float64Array>,
  chooseRule: (head: readonly number[]) => StepRule,
  watch?: (time: number) => void,
): Promise<Timing | undefined> {
  const head: number[] = [];
  let begun: Survey | undefined;
  for await (const times of stamps) {
    for (const time of times) {
      watch?.(time);
      if (begun) begun.add(time);
      else if (head.push(time) === HEAD_STAMPS) begun = new Survey(head, chooseRule(head));
    }
  }
  return (begun ?? new Survey(head, chooseRule(head))).result();
}

class Survey {
  private readonly fit: GridFit;
  private readonly headGrid: Grid;
  private readonly firstTime: number;
  private lastTime = -Infinity;
  private stamps = 0;
  private shared = 0;
  private pauses = 0;
  private pausesOffGrid = 0;

  constructor(
    head: readonly number[],
    private readonly rule: StepRule,
  ) {
    this.fit = new GridFit(this.rule.gapSeconds);
    this.firstTime = head[0];
    for (const time of head) this.add(time);
    this.headGrid = this.fit.result();
  }

  add(time: number): void {
    const step = time - this.lastTime;
    this.lastTime = time;
    this.stamps++;
    if (step === 0) this.shared++;
    if (step !== 0 || this.rule.isCoarse) this.fit.add(time, this.rule.resolution?.(time));
    const ticks = step / this.rule.tickSeconds;
    if (step > this.rule.gapSeconds && ticks <= BRIDGED_STEPS) {
      this.pauses++;
      this.pausesOffGrid += Math.abs(ticks - Math.round(ticks));
    }
  }

  result(): Timing | undefined {
    const grid = this.fit.result();
    const { stepSeconds, longestRun } = grid;
    const ticks = (this.lastTime - this.firstTime) / this.rule.tickSeconds;
    if (!(stepSeconds > 0) || (this.rule.isCoarse && ticks < PATTERN_COUNT)) return undefined;
    const spreadSeconds = Math.max(grid.spreadSeconds, this.headGrid.spreadSeconds);
    const kind = this.kind(spreadSeconds / stepSeconds);
    const summingError = stepSeconds * this.stamps * Number.EPSILON;
    const tolerance = this.driftDoubt(spreadSeconds, grid) / longestRun + summingError;
    return {
      kind,
      rateHz: nominalRate(stepSeconds, kind === 'uneven' ? 1e-4 * stepSeconds : tolerance),
      startTime:
        kind === 'jittered' && Math.abs(grid.startTime - this.firstTime) > spreadSeconds / 20
          ? grid.startTime
          : this.firstTime,
      lastTime: this.lastTime,
      gapSeconds: kind === 'uneven' && this.stalls() ? BRIDGED_STEPS * stepSeconds : this.rule.gapSeconds,
      spreadSeconds,
      stamps: this.stamps,
      shared: this.shared,
      repeats: this.rule.isCoarse ? 0 : this.shared,
      gaps: grid.gaps,
      stretches: [],
      resolution: this.rule.resolution,
    };
  }

  /** How far the grid may drift over its longest run, in seconds, and still agree with the stamps. */
  private driftDoubt(spreadSeconds: number, { stepSeconds, longestRun }: Grid): number {
    const tickSeconds = Math.max(this.rule.tickSeconds, this.rule.resolution?.(this.lastTime) ?? 0);
    // Large errors in the stamps average out, over the rows if they are random and over the ticks if they are not.
    const averaging = Math.min(1, Math.max(4 / Math.sqrt(longestRun), (3 * tickSeconds) / stepSeconds / longestRun));
    const averaged = Math.min(spreadSeconds, 2 * tickSeconds) * averaging;
    return Math.max(averaged, Math.min(spreadSeconds, stepSeconds / 10)) + Math.abs(this.lastTime) * Number.EPSILON;
  }

  private kind(spreadSteps: number): Timing['kind'] {
    if (this.rule.isCoarse) return 'coarse';
    if (this.stalls() || spreadSteps > 1.5) return 'uneven';
    return spreadSteps > 0.3 ? 'jittered' : 'even';
  }

  /** Samples lost from an even clock leave whole steps. A logger that stalls to write leaves any length, and often. */
  private stalls(): boolean {
    return this.pauses >= Math.max(PATTERN_COUNT, this.stamps / 500) && this.pausesOffGrid / this.pauses > 0.08;
  }
}

function chooseStepRule(head: readonly number[]): StepRule {
  const steps = differences(head);
  const count = (test: (step: number) => boolean): number => steps.filter(test).length;
  const fit = (gapSeconds: number): Grid => {
    const trial = new GridFit(gapSeconds);
    for (const time of head) trial.add(time);
    return trial.result();
  };
  const tick = middleValue(steps.filter((step) => step > 0));
  const isLastDigit = Math.abs(Math.log10(tick) - Math.round(Math.log10(tick))) < 1e-3;

  // Rows that share a stamp are coarse if the grid runs through them evenly, and written twice if it does not.
  const shared = count((step) => step === 0);
  if (
    shared >= 2 &&
    (shared > steps.length / 5 ||
      (isLastDigit && shared >= PATTERN_COUNT && fit(1.5 * tick).spreadSeconds < 1.1 * tick))
  ) {
    // A serial monitor stamps whatever has come whenever it looks, which is at no fixed interval.
    const long = count((step) => step > 1.5 * tick && step <= 4 * tick);
    const isIrregular =
      long >= Math.max(PATTERN_COUNT, (steps.length - shared) / 50) && fit(4 * tick).spreadSeconds < 4 * tick;
    return { gapSeconds: (isIrregular ? 4 : 1.5) * tick, tickSeconds: tick, isCoarse: true };
  }

  // A host that stamps rows as they arrive gives batches of nearly equal times.
  const batchSteps = steps.filter((step) => step > 20 * tick);
  const batch = middleValue(batchSteps);
  if (batchSteps.length >= Math.max(PATTERN_COUNT, steps.length / 100)) {
    const { gaps, spreadSeconds } = fit(2 * batch);
    if (gaps < batchSteps.length / 10 && spreadSeconds < 2 * batch) {
      return { gapSeconds: 2 * batch, tickSeconds: batch, isCoarse: true };
    }
  }

  // A double step is a lost sample, unless rounding or jitter explains it as well.
  const doubles = count((step) => step > 1.5 * tick && step <= 2.5 * tick);
  if (doubles > 0) {
    const [strict, lenient] = [fit(1.5 * tick), fit(2.5 * tick)];
    const isRounding =
      isLastDigit && doubles >= Math.max(PATTERN_COUNT, steps.length / 20) && lenient.spreadSeconds < 1.05 * tick;
    if (isRounding || lenient.rmsSeconds < 1.2 * strict.rmsSeconds) {
      return { gapSeconds: 2.5 * tick, tickSeconds: tick, isCoarse: isRounding && strict.rmsSeconds < tick / 100 };
    }
  }
  return { gapSeconds: 1.5 * tick, tickSeconds: tick, isCoarse: false };
}
