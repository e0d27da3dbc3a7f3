/** What a channel's values alone say about its sensor. */
export interface ChannelQuality {
  /** Samples that are present. */
  samples: number;
  missing: number;
  /** The largest absolute value. */
  peak: number;
  /** The channel never changes. */
  dead: boolean;
  /** Samples that pile up at the highest or lowest value, as at the end of a sensor's range. */
  clipped: number;
  /** The longest stretch of one repeated value, if it is too long to be chance. */
  stuck?: { from: number; length: number };
}

// An exactly periodic signal also repeats its extreme, but not far more often than the next level.
const CLIPPED_OVER_NEXT_LEVEL = 3;
// Among few levels, some ties at the top are chance.
const FEW_LEVELS = 3000;
const CHANCE_TIES = 5;
const SHORTEST_STUCK = 20;
const STUCK_OVER_USUAL_RUN = 20;

/** The two highest distinct values seen, and how often each came. */
class TopLevels {
  value = -Infinity;
  private count = 0;
  nextValue = -Infinity;
  private nextCount = 0;

  /** @param value Not below `nextValue`. */
  add(value: number): void {
    if (value > this.value)
      [this.nextValue, this.nextCount, this.value, this.count] = [this.value, this.count, value, 1];
    else if (value === this.value) this.count++;
    else if (value === this.nextValue) this.nextCount++;
    else [this.nextValue, this.nextCount] = [value, 1];
  }

  piledUp(chanceTies: number): number {
    // A one-sided signal, such as a hammer's force, rests at zero.
    const isPile = this.value !== 0 && this.count > CLIPPED_OVER_NEXT_LEVEL * this.nextCount + chanceTies;
    return isPile ? this.count : 0;
  }
}

/** Gathers a channel's quality block by block, in constant memory. */
export class ChannelSurvey {
  private readonly highest = new TopLevels();
  private readonly lowest = new TopLevels();
  private seen = 0;
  private missing = 0;
  private previous = NaN;
  private smallestStep = Infinity;
  private runs = 0;
  private runLength = 0;
  private longestRun = { from: 0, length: 0 };

  add(values: Float64Array): this {
    const { highest, lowest } = this;
    // Fields that hold doubles are slow to write, so the loop works on copies.
    let { previous, smallestStep, runs, runLength } = this;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (!Number.isFinite(value)) {
        this.missing++;
        continue;
      }
      if (value >= highest.nextValue) highest.add(value);
      if (-value >= lowest.nextValue) lowest.add(-value);
      if (value !== previous) {
        const step = Math.abs(value - previous);
        if (step < smallestStep) smallestStep = step;
        runs++;
        runLength = 0;
        previous = value;
      }
      if (++runLength > this.longestRun.length)
        this.longestRun = { from: this.seen + i + 1 - runLength, length: runLength };
    }
    Object.assign(this, { previous, smallestStep, runs, runLength, seen: this.seen + values.length });
    return this;
  }

  get quality(): ChannelQuality {
    const { highest, lowest, missing, longestRun, runs } = this;
    const samples = this.seen - missing;
    const dead = samples > 1 && runs === 1;
    const chanceTies = (highest.value + lowest.value) / this.smallestStep < FEW_LEVELS ? CHANCE_TIES : 0;
    const usualRun = (samples - longestRun.length) / (runs - 1);
    const isStuck = !dead && longestRun.length >= Math.max(SHORTEST_STUCK, STUCK_OVER_USUAL_RUN * usualRun);
    return {
      samples,
      missing,
      peak: Math.max(highest.value, lowest.value, 0),
      dead,
      clipped: dead ? 0 : highest.piledUp(chanceTies) + lowest.piledUp(chanceTies),
      stuck: isStuck ? longestRun : undefined,
    };
  }
}

export function surveyChannel(values: Float64Array): ChannelQuality {
  return new ChannelSurvey().add(values).quality;
}

/** Whether a sample is as good as zero, as in the padding of a ground motion or before a wave arrives. */
export function restsAtZero(values: Float64Array, index: number): boolean {
  return Math.abs(values[index]) < 1e-3 * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** Clipping that noise has blurred. Even a sine has only 2.4 times as many samples in the outer band as in the next. */
export function pilesUpAtEnds(values: Float64Array): boolean {
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const within = (share: number): number =>
    values.filter((value) => Math.min(value - low, high - value) < share * (high - low)).length;
  return within(0.01) > CHANCE_TIES + 2 * CLIPPED_OVER_NEXT_LEVEL * (within(0.02) - within(0.01) + 1);
}
