/** Stamps with more significant digits than this do not run out of them. */
const MOST_DIGITS = 9;
/** A decade needs this many stamps to show how many digits they have. */
const LEAST_STAMPS = 8;

/** The size of the last digit of a stamp near a time, in seconds. */
export type Resolution = (time: number) => number;

const decadeOf = (time: number): number => Math.floor(Math.log10(Math.abs(time)) + 1e-12);

/** Finds out whether stamps keep a fixed number of significant digits, as `%g` and single precision do, and so grow coarser. */
export class StampDigits {
  private decades: { end: number; stamps: number; digits: number; scale: number }[] = [];
  private isSingle = true;

  add(time: number): void {
    this.isSingle &&= Math.fround(time) === time;
    if (time < 1) return;
    let decade = this.decades.at(-1);
    if (!decade || time >= decade.end) {
      decade = { end: 10 ** (decadeOf(time) + 1), stamps: 0, digits: 1, scale: 10 ** -decadeOf(time) };
      this.decades.push(decade);
    }
    decade.stamps++;
    while (decade.digits <= MOST_DIGITS && Math.abs(time * decade.scale - Math.round(time * decade.scale)) > 1e-5) {
      decade.digits++;
      decade.scale *= 10;
    }
  }

  /** Undefined if the stamps have as many decimals at the end as before. */
  result(): Resolution | undefined {
    const [before, last] = this.decades.filter(({ stamps }) => stamps >= LEAST_STAMPS).slice(-2);
    if (last && last.digits <= before.digits && before.digits >= 4 && before.digits <= MOST_DIGITS && !this.isSingle)
      return (time) => 10 ** (decadeOf(time) + 1 - before.digits);
    return this.isSingle ? (time) => 2 ** (Math.floor(Math.log2(Math.abs(time))) - 23) : undefined;
  }
}
