// Each nonlinear force is one more coordinate, which makes the model linear along the measured motion (D'Souza and
// Epureanu, 2008). A term of one member changes the matrices by rank one, so the fewest terms give the least rank.
import type { Matrix } from 'ml-matrix';
import { Cholesky } from '../../../numerics/cholesky.js';
import { inner } from '../../../numerics/dense/products.js';
import { combine } from '../../../numerics/eigen-sparse-basis.js';
import { standardDeviation } from '../../../numerics/statistics.js';
import { LEAST_GAIN, LONGEST_REACH } from '../../../updating/constants.js';
import type { LinkMotion } from './motions.js';

/** How far a slider gives before it slips, in rms stretches: tried by octaves, and then by bisection. */
const REACHES = Array.from({ length: 7 }, (_, octave) => LONGEST_REACH / 2 ** octave);
const REFINEMENTS = Array.from({ length: 4 }, (_, k) => Math.SQRT2 ** (1 / 2 ** k));

export type Law = 'linear' | 'viscous' | 'cubic' | 'friction';

export interface Term {
  link: number;
  law: Law;
  /** For friction: the stretch over which its force builds up. 0 is Coulomb's law. */
  reach?: number;
}

export interface Motion {
  links: readonly LinkMotion[];
  /** Takes member forces to the part of them that the DOFs feel: the identity in a determinate structure. */
  felt: Matrix;
  /** A linear map, such as a band of windowed spectra. The equations hold under any. */
  view: (history: Float64Array) => Float64Array;
}

/** The force of one unit of the term's coefficient. */
export function historyOf({ law, link, reach = 0 }: Term, { links }: Motion): Float64Array {
  const { stretch, rate } = links[link];
  if (law === 'linear') return stretch;
  if (law === 'viscous') return rate;
  if (law === 'cubic') return stretch.map((r) => r * r * r);
  if (reach === 0) return rate.map(Math.sign);
  let slip = stretch[0];
  return stretch.map((r) => {
    slip = Math.max(r - reach, Math.min(r + reach, slip));
    return (r - slip) / reach;
  });
}

export class AugmentedFit {
  private readonly forces: Float64Array[];
  private readonly columns = new Map<string, Float64Array>();

  constructor(private readonly motion: Motion) {
    this.forces = motion.links.map(({ force }) => motion.view(force));
  }

  /** @param weights For each entry of the view; 1 by default. */
  coefficients(terms: readonly Term[], weights?: Float64Array): Float64Array {
    const columns = terms.map((term) => this.columnOf(term));
    const normal = new Float64Array(terms.length ** 2);
    const works = terms.map(({ link }, a) => {
      const weighted = weights ? columns[a].map((value, i) => value * weights[i]) : columns[a];
      for (let b = 0; b <= a; b++) {
        const felt = this.motion.felt.get(link, terms[b].link);
        if (Math.abs(felt) > 1e-12) normal[a * terms.length + b] = felt * inner(weighted, columns[b]);
      }
      return inner(weighted, this.forces[link]);
    });
    return new Cholesky(normal, terms.length).solve(works);
  }

  /** For each link, the share of its force's power that the terms leave unexplained. */
  misfits(terms: readonly Term[]): number[] {
    const coefficients = this.coefficients(terms);
    const columns = terms.map((term) => this.columnOf(term));
    return this.forces.map((force, j) => {
      const weights = terms.map(({ link }, a) => -coefficients[a] * this.motion.felt.get(j, link));
      const left = combine([force, ...columns], [1, ...weights]);
      return inner(left, left) / (inner(force, force) || 1);
    });
  }

  /** A spring and a damper for each link, and those nonlinear terms that the motion calls for. */
  chooseTerms(): Term[] {
    const { links } = this.motion;
    let terms = links.flatMap((_, link) => (['linear', 'viscous'] as const).map((law): Term => ({ link, law })));
    let candidates = links.flatMap(({ stretch }, link): Term[] => [
      { link, law: 'cubic' },
      ...[0, ...REACHES].map((share): Term => ({ link, law: 'friction', reach: share * standardDeviation(stretch) })),
    ]);
    while (candidates.length > 0) {
      const before = this.misfits(terms);
      const gains = candidates.map((term) => 1 - this.misfits([...terms, term])[term.link] / before[term.link] || 0);
      const best = candidates[gains.indexOf(Math.max(...gains))];
      if (Math.max(...gains) < LEAST_GAIN) break;
      terms = [...terms, best];
      terms = terms.map((term) => this.refine(term, terms));
      candidates = candidates.filter(({ link, law }) => link !== best.link || law !== best.law);
    }
    return terms;
  }

  private refine(term: Term, terms: readonly Term[]): Term {
    if (!term.reach) return term;
    const others = terms.filter((own) => own !== term);
    return REFINEMENTS.reduce((best: Term, step) => {
      const trials = [1, step, 1 / step].map((factor) => ({ ...best, reach: factor * (best.reach ?? 0) }));
      const misfits = trials.map((trial) => this.misfits([...others, trial])[term.link]);
      return trials[misfits.indexOf(Math.min(...misfits))] ?? best;
    }, term);
  }

  private columnOf(term: Term): Float64Array {
    const key = `${term.link} ${term.law} ${term.reach}`;
    const column = this.columns.get(key) ?? this.motion.view(historyOf(term, this.motion));
    this.columns.set(key, column);
    return column;
  }
}
