import { InputError } from '../../../src/input/errors.js';
import { brief, checkRate, missingRate, quoted, type Reading, type Run, type Track } from '../track.js';
import { IGNORE_STAMPS, timedChunks } from './stamps.js';
import { pick, type Chunk, type Table } from './table.js';
import type { Clock } from './time-column.js';
import { surveyTiming, type Timing } from './timing.js';

const MOST_LISTED = 3;

/** Columns whose rows are timed by a column of stamps, which is read through once here. */
export async function timedTrack(table: Table, clock: Clock, columns: number[], reading: Reading): Promise<Track> {
  const { file, rowWord } = table;
  const epoch = clock.epoch ?? table.epoch ?? 0;
  let firstRepeat: number | undefined;
  let previous = NaN;
  async function* stamps(): AsyncIterable<Float64Array> {
    for await (const { data, rows } of timedChunks(table, clock, [], reading, reading.onProgress)) {
      data[0].forEach((time, i) => {
        if (time === previous) firstRepeat ??= rows[i];
        previous = time;
      });
      yield data[0];
    }
  }
  const timing = await surveyTiming(stamps, clock.isThinned);
  if (!timing) {
    return countedTrack(table, columns, reading, () => {
      const cause = firstRepeat
        ? 'the time stamps change too seldom to show a sample rate'
        : 'the record is too short to show a sample rate';
      return new InputError(`${file}: ${cause}. Check the file, or give --rate HZ.`);
    });
  }
  if (timing.repeats > Math.max(3, timing.stamps / 50)) {
    throw new InputError(
      `${file}: from ${rowWord} ${firstRepeat}, ${timing.repeats} rows repeat the time of the row before. ` +
        `Save the times with more digits, name the column that tells sensors apart with --sensor-column, ${IGNORE_STAMPS}.`,
    );
  }
  if (timing.repeats > 0) {
    reading.note(
      file,
      `${timing.repeats} row(s) repeat the time of the row before and are left out, the first at ${rowWord} ${firstRepeat}.`,
    );
  }
  const givenHz = table.rateHz ?? reading.options.rateHz;
  // Coarse stamps fix the rate only roughly, so a stated rate that they allow is the better figure.
  if (timing.kind === 'coarse' && givenHz && Math.abs(givenHz / timing.rateHz - 1) < 0.02) timing.rateHz = givenHz;
  const remark = describeTiming(timing);
  if (remark) reading.note(file, remark);
  if (
    table.rateHz &&
    !clock.isThinned &&
    timing.stretches.length === 0 &&
    Math.abs(table.rateHz / timing.rateHz - 1) > 0.02
  ) {
    reading.note(
      file,
      `the file states ${brief(table.rateHz)} Hz, but its times give ${brief(timing.rateHz)} Hz. The times are followed, unless --time-column none is given.`,
    );
  }
  return {
    file,
    channels: columns.map((column) => table.columns[column]),
    rateHz: checkRate(file, timing.rateHz),
    startTime: epoch + timing.startTime,
    endTime: epoch + timing.lastTime + 1 / timing.rateHz,
    isUneven: timing.kind === 'uneven',
    roundingSeconds: timing.kind === 'jittered' ? timing.spreadSeconds / 5 : timing.spreadSeconds,
    runs(channels, onProgress) {
      const wanted = channels.map((channel) => columns[channel]);
      const noteMissing = missingNoter(table, wanted, reading);
      async function* chunks(): AsyncIterable<Chunk> {
        for await (const chunk of timedChunks(table, clock, wanted, reading, onProgress)) {
          noteMissing(chunk.data.slice(1), chunk.rows);
          yield chunk;
        }
      }
      return splitAtGaps(chunks(), timing, epoch, (row, seconds) =>
        reading.note(
          file,
          `the time jumps by ${brief(seconds)} s at ${rowWord} ${row}. This and any later jump is a gap.`,
        ),
      );
    },
  };
}

/** Columns whose rows follow each other at a stated rate. */
export async function countedTrack(
  table: Table,
  columns: number[],
  reading: Reading,
  noRate = (): Error => missingRate(table.file, table.rateDoubt),
): Promise<Track> {
  const rateHz = table.rateHz ?? reading.options.rateHz;
  if (rateHz === undefined) throw noRate();
  const { file, epoch = 0 } = table;
  let length = 0;
  for await (const { rows } of table.chunks([], reading.onProgress)) length += rows.length;
  return {
    file,
    channels: columns.map((column) => table.columns[column]),
    rateHz: checkRate(file, rateHz),
    startTime: epoch,
    endTime: epoch + length / rateHz,
    async *runs(channels, onProgress) {
      const wanted = channels.map((channel) => columns[channel]);
      const noteMissing = missingNoter(table, wanted, reading);
      let count = 0;
      for await (const { data, rows } of table.chunks(wanted, onProgress)) {
        noteMissing(data, rows);
        if (rows.length > 0) yield { startTime: epoch + count / rateHz, data, continues: count > 0 };
        count += rows.length;
      }
    },
  };
}

function describeTiming({
  kind,
  rateHz,
  spreadSeconds,
  gapSeconds,
  stretches,
  resolution,
}: Timing): string | undefined {
  const rate = `${brief(rateHz)} Hz`;
  if (resolution) return `the time stamps run out of digits. The samples are taken as evenly spaced, at ${rate}.`;
  if (stretches.length > 0) {
    const changes = stretches
      .slice(1, MOST_LISTED + 1)
      .map(
        (own, i) =>
          `from ${brief(stretches[i].rateHz)} to ${brief(own.rateHz)} Hz at ${brief(own.startTime - stretches[0].startTime)} s`,
      );
    return (
      `the rate changes ${changes.join(', ')}${stretches.length > MOST_LISTED + 1 ? ', and again later' : ''}. ` +
      `For analysis the samples are interpolated to ${rate}; steps of more than ${brief(gapSeconds * 1000)} ms are gaps.`
    );
  }
  const stray = `${Number((spreadSeconds * 500).toPrecision(2))} ms`;
  return {
    even: undefined,
    jittered: `the time stamps stray by up to ${stray} from an even ${rate}. The samples are taken as evenly spaced.`,
    coarse: `the time stamps are too coarse to time each row. The samples are taken as evenly spaced, at ${rate}.`,
    uneven:
      `the samples are unevenly spaced. For analysis they are interpolated to ${rate}, ` +
      `across pauses of up to ${brief(gapSeconds * 1000)} ms; longer pauses are gaps.`,
  }[kind];
}

function missingNoter(table: Table, columns: readonly number[], reading: Reading) {
  const noted = new Set<number>();
  return (data: Float64Array[], rows: ArrayLike<number>): void => {
    columns.forEach((column, i) => {
      if (noted.has(column) || !data[i].includes(NaN)) return;
      noted.add(column);
      const place = `${table.rowWord} ${rows[data[i].findIndex(Number.isNaN)]}, column ${quoted(table.columns[column].name)}`;
      reading.note(
        table.file,
        `${place}: the value is empty or marked as missing. This and any like it is a missing sample.`,
      );
    });
  };
}

async function* splitAtGaps(
  chunks: AsyncIterable<Chunk>,
  timing: Timing,
  epoch: number,
  onFirstGap: (row: number, seconds: number) => void,
): AsyncIterable<Run> {
  const { rateHz, gapSeconds, kind, resolution } = timing;
  let previous = NaN;
  let runStart = timing.startTime;
  let count = 0;
  let gaps = 0;
  for await (const chunk of chunks) {
    const {
      data: [times, ...data],
      rows,
    } = timing.repeats > 0 ? withoutRepeats(chunk, previous) : chunk;
    let from = 0;
    for (let i = 0; i <= times.length; i++) {
      const step = times[i] - previous;
      const isGap = step > gapSeconds && step > gapSeconds + (resolution?.(times[i]) ?? 0);
      if ((isGap || i === times.length) && i > from) {
        yield {
          startTime: epoch + runStart + count / rateHz,
          data: data.map((values) => values.subarray(from, i)),
          continues: count > 0,
          times: kind === 'uneven' ? times.subarray(from, i).map((time) => epoch + time) : undefined,
        };
        count += i - from;
        from = i;
      }
      if (isGap) {
        if (gaps++ === 0) onFirstGap(rows[i], step);
        runStart = Math.max(times[i], runStart + (count + 1) / rateHz);
        count = 0;
      }
      if (i < times.length) previous = times[i];
    }
  }
}

function withoutRepeats({ data, rows }: Chunk, previous: number): Chunk {
  const [times] = data;
  const kept = [...times.keys()].filter((i) => times[i] !== (i > 0 ? times[i - 1] : previous));
  return { data: data.map((values) => pick(values, kept)), rows: pick(rows, kept) };
}
