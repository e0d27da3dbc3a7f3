import { sampleCount, sliceSamples, type Samples } from './samples.js';

/** Fewer equal samples than this may be chance. */
const SHORTEST_PADDING = 20;
/** A longer stillness is passed on, so that memory stays bounded. */
const MOST_HELD_SAMPLES = 2 ** 20;

/** How many samples at one end of a block repeat the given sample on every channel. */
function repeats({ data }: Samples, values: readonly number[], fromEnd: boolean): number {
  const length = data[0].length;
  let count = 0;
  while (count < length && data.every((own, c) => own[fromEnd ? length - 1 - count : count] === values[c])) count++;
  return count;
}

const sampleAt = ({ data }: Samples, index: number): number[] => data.map((values) => values.at(index)!);

/** Without the stretches at its two ends in which every channel stands still, as programs add to fill a length. */
export function trimPadding(record: Samples): Samples {
  const [head, tail] = [false, true].map((fromEnd) => {
    const count = repeats(record, sampleAt(record, fromEnd ? -1 : 0), fromEnd);
    return count < SHORTEST_PADDING || count === sampleCount(record) ? 0 : count;
  });
  return sliceSamples(record, head, sampleCount(record) - tail);
}

/** The same for the end of a stream. Stillness is held back until motion follows it. */
export async function* withoutTrailingPadding(
  blocks: AsyncIterable<Samples> | Iterable<Samples>,
): AsyncGenerator<Samples> {
  let held: Samples[] = [];
  let [heldCount, hasMoved] = [0, false];
  for await (const block of blocks) {
    const [count, last] = [sampleCount(block), sampleAt(block, -1)];
    const still = repeats(block, last, true);
    if (still < count || heldCount > MOST_HELD_SAMPLES || (held.length > 0 && repeats(held[0], last, false) === 0)) {
      yield* held;
      [held, heldCount, hasMoved] = [[], 0, true];
    }
    if (still < count) yield sliceSamples(block, 0, count - still);
    if (still > 0) held.push(sliceSamples(block, count - still, count));
    heldCount += still;
  }
  if (heldCount < SHORTEST_PADDING || !hasMoved) yield* held;
}
