/** A substitute is a value or limit of our own, or a closed form, where the source prints none. */
export type Kind = 'published' | 'substitute';

/** One figure of a reference case. It passes when |ours − expected| ≤ tolerance, or on the good side of a bound. */
export interface Check {
  quantity: string;
  expected: number;
  ours: number;
  /** Absolute. */
  tolerance: number;
  /** Where `expected` is a limit, not a value to match. */
  bound?: 'at most' | 'at least';
  /** Where `expected` comes from. It is a substitute unless marked. */
  kind?: Kind;
}

/** A case that `verify` reruns. It is seeded, reads no files, and takes a few seconds at most. */
export interface ReferenceCase {
  /** The method that the case checks; `verify METHOD` selects by it. */
  method: string;
  name: string;
  /** A short citation, or the closed form that gives the expected values. */
  source: string;
  /** A substitute stands in where the source's own model or data are not public. */
  kind: Kind;
  /** Set where the records go in as they do for `assess`. Any other case calls a method's inner steps. */
  through?: 'assess';
  run(): Check[] | Promise<Check[]>;
}

/** Marks a check whose expected value is printed in the source. */
export function published(check: Check): Check {
  return { ...check, kind: 'published' };
}

export function passes({ expected, ours, tolerance, bound }: Check): boolean {
  if (bound === 'at most') return ours <= expected + tolerance;
  if (bound === 'at least') return ours >= expected - tolerance;
  return Math.abs(ours - expected) <= tolerance;
}
