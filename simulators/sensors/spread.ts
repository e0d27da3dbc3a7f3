import type { Motion } from '../motion.js';
import type { Scenario } from '../scenario-schema.js';

/** Of a long stretch between two events, only its head and some evenly spaced pieces are simulated. */
const HEAD_SECONDS = 120;
const PIECES = 16;
const PIECE_SECONDS = 30;
/** An endless run is taken to end this long after its last event. */
const ENDLESS_TAIL_SECONDS = 120;

/** The standard deviation of each channel over the whole run, found by rehearsing it on a fresh `motion`. */
export function rehearseSpread(motion: Motion, { rateHz, seconds, damage }: Scenario): number[] {
  const events = [
    ...motion.inputs.tracks.flatMap(({ from, to }) => [from, to]),
    ...damage.map(({ at }) => Math.floor(at * rateHz)),
  ].filter(Number.isFinite);
  const last = events.reduce((most, event) => Math.max(most, event), 0);
  const end = Math.round(seconds === Infinity ? last + ENDLESS_TAIL_SECONDS * rateHz : seconds * rateHz);
  const edges = [...new Set([...events.filter((event) => event < end), end])].sort((a, b) => a - b);
  const sums: number[] = [];
  const squares: number[] = [];
  const gather = (until: number, weight: number): void => {
    while (motion.position < until) {
      motion.next(Math.min(motion.blockSamples, until - motion.position)).forEach((values, channel) => {
        let [sum, square] = [0, 0];
        for (const value of values) {
          sum += value;
          square += value * value;
        }
        sums[channel] = (sums[channel] ?? 0) + weight * sum;
        squares[channel] = (squares[channel] ?? 0) + weight * square;
      });
    }
  };
  const piece = Math.ceil(PIECE_SECONDS * rateHz);
  for (const edge of edges) {
    gather(Math.min(edge, motion.position + Math.ceil(HEAD_SECONDS * rateHz)), 1);
    for (let left = PIECES; left > 0 && motion.position < edge; left--) {
      const stratum = Math.ceil((edge - motion.position) / left);
      const next = motion.position + stratum;
      gather(Math.min(next, motion.position + piece), Math.max(1, stratum / piece));
      motion.position = next;
    }
  }
  return sums.map((sum, channel) => Math.sqrt(Math.max(0, squares[channel] / end - (sum / end) ** 2)));
}
