import { Cholesky } from '../cholesky.js';
import { rowOf, zeros, type Dense } from '../dense/matrix.js';
import { inner } from '../dense/products.js';
import { asRow, factorise, solveRows, withBlocks } from '../wasm/blocks.js';
import type { Fit } from './fit.js';
import { addUp } from './steps.js';
import { sweep } from './sweep.js';

/** Of an unknown's own information. With less left, the others explain it. */
const SMALLEST_PIVOT = 1e-10;

/**
 * The score test: for each set of held unknowns, the χ² that freeing it would gain beyond the free ones. It costs one
 * sweep for all the sets, where trying each would cost a fit.
 */
export function scoreOf({ problem, values, segments }: Fit, offers: readonly (readonly number[])[]): number[] {
  const all = [...new Set([...problem.free, ...offers.flat()])];
  const sums = segments.map((segment) => sweep({ ...problem, free: all }, segment, values, 'likelihood'));
  const hessian = addUp(sums.map((own) => own.hessian));
  const gradient = addUp(sums.map((own) => own.gradient));
  const part = (rows: readonly number[], columns: readonly number[]): Dense => {
    const out = zeros(rows.length, columns.length);
    rows.forEach((a, i) => columns.forEach((b, j) => (out.data[i * columns.length + j] = hessian[a * all.length + b])));
    return out;
  };
  // What the free unknowns can explain is taken out once, for all the offers.
  const free = [...problem.free.keys()];
  const factor = new Cholesky(part(free, free).data, free.length, SMALLEST_PIVOT);
  const explained = factor.forwardRows(part([...all.keys()], free));
  const whitened = factor.forward(gradient.slice(0, free.length));
  return offers.map((offer) => {
    const slots = offer.map((unknown) => all.indexOf(unknown));
    const rest = part(slots, slots);
    const scales = slots.map((slot) => 1 / Math.sqrt(hessian[slot * all.length + slot]));
    slots.forEach((a, i) =>
      slots.forEach((b, j) => {
        const at = i * slots.length + j;
        rest.data[at] = (rest.data[at] - inner(rowOf(explained, a), rowOf(explained, b))) * scales[i] * scales[j] || 0;
      }),
    );
    const pulls = Float64Array.from(
      slots,
      (slot, i) => (gradient[slot] - inner(rowOf(explained, slot), whitened)) * scales[i] || 0,
    );
    const gained = withBlocks([rest, asRow(pulls)], (own, row) =>
      solveRows(factorise(own, 0, SMALLEST_PIVOT), row),
    ).data;
    return 2 * inner(gained, gained);
  });
}
