// The sums are taken chunk by chunk. Chunks of a sliding window lie on fixed samples and are summed as recorded, so
// the next window finds most of them done. A result is the same to the last bit whether or not they were remembered.
import { LRUCache } from 'lru-cache';
import { nextPowerOfTwo, twiddleFactors } from '../numerics/fft.js';
import { doubles, inWorkspace, kernels, put, reserve, reserveZeros, take } from '../numerics/wasm/workspace.js';
import type { Signals, Stretch } from './signals.js';

/** A channel as the sums see it: sample t is `values[first + t]`, and it has as many lags as `rows`. */
interface Lagged {
  values: Float64Array;
  first: number;
  rows: readonly number[];
}

/** Sums of the samples less their channel's first one, which keeps an offset from cancelling. */
interface Chunk {
  samples: readonly Float64Array[];
  products: Float64Array;
  /** Σ_t b[t + k], by channel and lag. */
  totals: Float64Array;
}

const CHUNK_SAMPLES = 2048;

const remembered = new LRUCache<string, Chunk>({ maxSize: 24 * 2 ** 20, sizeCalculation: sizeOf });

/** Σ_t a[t] b[t + k] over the `starts`, for each channel a, each channel b and each k < `span`, in that order. */
export function lagSums(
  { sliding }: Signals,
  channels: readonly Lagged[],
  starts: readonly Stretch[],
  span: number,
): Float64Array {
  const sources = channels.map(({ values }) => {
    const own = sliding?.channels.find((channel) => channel.values === values);
    return own?.recorded ? { ...own, values: own.recorded } : { values, centre: 0, scale: 1 };
  });
  const turns = twiddleFactors(Math.max(64, nextPowerOfTwo(3 * span)));
  const sums = new Float64Array(channels.length ** 2 * span);
  for (const { from, to } of starts.flatMap((stretch) => cutIntoChunks(stretch, sliding?.firstIndex ?? 0))) {
    const samples = channels.map(({ first, rows }, c) =>
      sources[c].values.subarray(from + first, to + first + rows.length - 1),
    );
    const work = (): Chunk => sumChunk(samples, to - from, span, turns);
    const { products, totals } = sliding && to - from === CHUNK_SAMPLES ? recall(samples, span, work) : work();
    const offsets = samples.map((own, c) => own[0] - sources[c].centre);
    for (let a = 0, at = 0; a < channels.length; a++) {
      for (let b = 0; b < channels.length; b++) {
        const constant = offsets[b] * (totals[a * span] + (to - from) * offsets[a]);
        const scale = 1 / (sources[a].scale * sources[b].scale);
        for (let k = 0; k < span; k++, at++)
          sums[at] += (products[at] + offsets[a] * totals[b * span + k] + constant) * scale;
      }
    }
  }
  return sums;
}

function cutIntoChunks({ from, to }: Stretch, firstIndex: number): Stretch[] {
  const chunks: Stretch[] = [];
  for (let start = from; start < to; start = chunks.at(-1)!.to) {
    const next = (Math.floor((firstIndex + start) / CHUNK_SAMPLES) + 1) * CHUNK_SAMPLES - firstIndex;
    chunks.push({ from: start, to: Math.min(to, next) });
  }
  return chunks;
}

function sumChunk(samples: readonly Float64Array[], count: number, span: number, turns: Float64Array): Chunk {
  return inWorkspace(() => {
    const length = count + span - 1;
    const [given, out] = [reserveZeros(samples.length * length), reserve(samples.length ** 2 * span)];
    const totals = new Float64Array(samples.length * span);
    samples.forEach((own, c) => {
      const [heap, at, offset] = [doubles(), (given >> 3) + c * length, own[0]];
      let total = 0;
      for (let t = 0; t < count; t++) total += heap[at + t] = own[t] - offset;
      for (let t = count; t < own.length; t++) heap[at + t] = own[t] - offset;
      for (let k = 0; k < span; k++) {
        totals[c * span + k] = total;
        if (k + 1 < span) total += heap[at + count + k] - heap[at + k];
      }
    });
    kernels().lagProducts(given, samples.length, count, span, put(turns), turns.length / 2, out);
    return { samples, totals, products: take(out, samples.length ** 2 * span) };
  });
}

function recall(samples: readonly Float64Array[], span: number, work: () => Chunk): Chunk {
  const key = [span, ...samples.flatMap((own) => [own.length, own[0]])].join();
  const known = remembered.get(key);
  if (known?.samples.every((own, c) => bytesOf(own).equals(bytesOf(samples[c])))) return known;
  const chunk = { ...work(), samples: samples.map((own) => own.slice()) };
  remembered.set(key, chunk);
  return chunk;
}

function bytesOf({ buffer, byteOffset, byteLength }: Float64Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

function sizeOf({ samples, products }: Chunk): number {
  return samples.reduce((total, own) => total + own.byteLength, products.byteLength);
}
