import { trimPadding } from '../signal/padding.js';
import { durationSeconds, endTime, joinApart, joinSamples, lastSeconds, type Samples } from '../signal/samples.js';
import type { Structure } from '../structure/structure.js';
import { learnChangeBaseline, type ChangeBaseline } from './baseline.js';
import { compareChange } from './compare.js';
import { isFailure, type Failure } from './failure.js';
import { PIECE_SECONDS } from './healthy-state.js';
import type { Band } from './measure.js';
import { undecided, type ChangeResult } from './verdict.js';

const SHORTEST_KEPT_SECONDS = 120;

/** Holds records, and windows of them, against some healthy ones. */
export class ChangeDetector {
  private readonly baseline: ChangeBaseline | Failure;
  private kept: Samples[] = [];

  constructor(
    private readonly observed: Structure,
    healthy: readonly Samples[],
    bandHz?: Band,
  ) {
    this.baseline = learnChangeBaseline(observed, healthy.map(trimPadding), bandHz);
  }

  inWindow(window: Samples): ChangeResult {
    const { observed, baseline } = this;
    return isFailure(baseline)
      ? undecided(`The baseline cannot be used. ${baseline.reason}`)
      : compareChange(observed, baseline, window);
  }

  /** One record, or the repeats of a test. */
  inTests(tests: readonly Samples[]): ChangeResult {
    if (tests.length > 1) return this.inWindow(joinApart(tests.map(trimPadding)));
    const record = lastSeconds(trimPadding(tests[0]), this.keptSeconds);
    const whole = this.inWindow(record);
    const { baseline } = this;
    if (whole.verdict === 'changed' || isFailure(baseline) || durationSeconds(record) < 2 * baseline.windowSeconds)
      return whole;
    // A fall late in the record would be outvoted by the rest of it.
    const end = this.inWindow(lastSeconds(record, baseline.windowSeconds));
    return end.verdict === 'changed' && end.modes.some(({ interval }) => interval[1] < 0) ? end : whole;
  }

  /** Passes a stream on, and keeps its end for `inStream`. */
  async *watch(blocks: AsyncIterable<Samples> | Iterable<Samples>): AsyncGenerator<Samples> {
    for await (const block of blocks) {
      this.kept = [...this.kept.filter((own) => endTime(own) > endTime(block) - this.keptSeconds), block];
      yield block;
    }
  }

  inStream(): ChangeResult {
    return this.kept.length > 0 ? this.inTests([joinSamples(this.kept)]) : undecided('The record holds no samples.');
  }

  /** A span much longer than the baseline would be no surer. */
  private get keptSeconds(): number {
    const seconds = isFailure(this.baseline) ? 0 : this.baseline.seconds;
    return Math.min(PIECE_SECONDS, Math.max(SHORTEST_KEPT_SECONDS, 2 * seconds));
  }
}
