const MAX_CHECKPOINTS = 2 ** 15;

export interface Grid {
  stepSeconds: number;
  /** The fitted time of the first stamp. */
  startTime: number;
  /** The range and the rms of the stamps' distances from the grid. */
  spreadSeconds: number;
  rmsSeconds: number;
  /** The most stamps between two gaps. */
  longestRun: number;
  gaps: number;
}

interface Checkpoint {
  run: number;
  index: number;
  elapsed: number;
}

/** Fits one step to a stream of time stamps by least squares, with a free offset after each gap, in bounded memory. */
export class GridFit {
  private last = -Infinity;
  private run = -1;
  private runStart = 0;
  private count = 0;
  private meanElapsed = 0;
  private covariance = 0;
  private variance = 0;
  private longestRun = 0;
  private firstRun = { meanTime: 0, count: 0 };
  private checkpoints: Checkpoint[] = [];
  private stride = 1;
  private total = 0;

  constructor(private readonly gapSeconds: number) {}

  /** @param roundingSeconds By how much more the step to this stamp may exceed the usual before it is a gap. */
  add(time: number, roundingSeconds = 0): void {
    if (time - this.last > this.gapSeconds + roundingSeconds) {
      this.run++;
      this.runStart = time;
      this.count = this.meanElapsed = 0;
    }
    this.last = time;
    const index = this.count++;
    const elapsed = time - this.runStart;
    this.meanElapsed += (elapsed - this.meanElapsed) / this.count;
    this.covariance += (this.count / 2) * (elapsed - this.meanElapsed);
    this.variance += (this.count * index) / 4;
    this.longestRun = Math.max(this.longestRun, this.count);
    if (this.run === 0) {
      this.firstRun.meanTime = this.runStart + this.meanElapsed;
      this.firstRun.count = this.count;
    }
    if (this.total++ % this.stride !== 0) return;
    if (this.checkpoints.push({ run: this.run, index, elapsed }) < MAX_CHECKPOINTS) return;
    this.checkpoints = this.checkpoints.filter((_, i) => i % 2 === 0);
    this.stride *= 2;
  }

  result(): Grid {
    const stepSeconds = this.covariance / this.variance;
    const runs = new Map<number, number[]>();
    for (const { run, index, elapsed } of this.checkpoints) {
      if (!runs.has(run)) runs.set(run, []);
      runs.get(run)?.push(elapsed - index * stepSeconds);
    }
    let spreadSeconds = 0;
    let squares = 0;
    for (const offsets of runs.values()) {
      const mean = offsets.reduce((sum, offset) => sum + offset) / offsets.length;
      squares += offsets.reduce((sum, offset) => sum + (offset - mean) ** 2, 0);
      spreadSeconds = Math.max(spreadSeconds, Math.max(...offsets) - Math.min(...offsets));
    }
    return {
      stepSeconds,
      startTime: this.firstRun.meanTime - ((this.firstRun.count - 1) / 2) * stepSeconds,
      spreadSeconds,
      rmsSeconds: Math.sqrt(squares / this.checkpoints.length),
      longestRun: this.longestRun,
      gaps: this.run,
    };
  }
}
