import { ByteReader, decodeNumbers, NUMBER_TYPES, type NumberType } from '../binary.js';
import { buffered, type InputFile } from '../input-file.js';
import { arrayTable, numberedColumns } from '../table/table.js';
import { countedTrack } from '../table/timed-track.js';
import { checkColumnCount } from '../table/tracks.js';
import type { ProbedFile } from '../text/lines.js';
import { damaged, NotARecordError, type Reading, type Track } from '../track.js';

const [PCM, IEEE_FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
/** What a writer puts for a size that it does not know yet. */
const OPEN_SIZES = [0, 0x7ffff000, 0x7fffffff, 0xffffffff];
const MAX_CHUNKS = 1000;

const { i2, i4, u2, f4, f8 } = NUMBER_TYPES;
/** By the format's code and the bytes in a sample. Samples of one byte are stored with 128 added. */
const sampleTypes: Record<string, NumberType | undefined> = {
  [`${PCM} 1`]: { bytes: 1, get: (view, at) => view.getUint8(at) - 128 },
  [`${PCM} 2`]: i2,
  [`${PCM} 3`]: {
    bytes: 3,
    get: (view, at, little) =>
      view.getInt8(little ? at + 2 : at) * 65536 + view.getUint16(little ? at : at + 1, little),
  },
  [`${PCM} 4`]: i4,
  [`${IEEE_FLOAT} 4`]: f4,
  [`${IEEE_FLOAT} 8`]: f8,
};

export function isWav({ head }: ProbedFile): boolean {
  return /^(RIFF|RIFX|RF64).{4}WAVE/s.test(head.toString('latin1', 0, 12));
}

/** Uncompressed WAV. Samples are read from the file as they are needed. */
export async function readWav(file: ProbedFile, reading: Reading): Promise<Track[]> {
  const littleEndian = file.head.toString('latin1', 0, 4) !== 'RIFX';
  const { format, start, bytes } = await findChunks(buffered(file), littleEndian, reading);
  const [tag, count, rateHz, , frameBytes] = [
    format.number(u2),
    format.number(u2),
    format.uint32(),
    format.uint32(),
    format.number(u2),
  ];
  if (tag === EXTENSIBLE) format.bytes(10);
  const code = tag === EXTENSIBLE ? format.uint32() : tag;
  if (count === 0 || bytes < frameBytes) throw damaged(file.name, 'the WAV file holds no samples');
  checkColumnCount(file.name, count);
  const type = sampleTypes[`${code} ${frameBytes / count}`];
  if (!type) {
    throw new NotARecordError(
      `${file.name}: this is a WAV file in a compressed encoding (code ${code}), which is not read. Save it as PCM.`,
    );
  }
  const columns = numberedColumns(count).map((column) => ({ ...column, unit: code === PCM ? 'counts' : undefined }));
  const table = await arrayTable(file.name, columns, Math.floor(bytes / frameBytes), async (wanted, from, to) => {
    if (wanted.length === 0) return [];
    const frames = await file.read(start + from * frameBytes, (to - from) * frameBytes);
    return wanted.map((column) => decodeNumbers(frames.subarray(column * type.bytes), type, littleEndian, frameBytes));
  });
  return [await countedTrack({ ...table, rateHz }, [...columns.keys()], reading)];
}

async function findChunks(
  file: InputFile,
  littleEndian: boolean,
  reading: Reading,
): Promise<{ format: ByteReader; start: number; bytes: number }> {
  const reader = async (at: number, length: number): Promise<ByteReader> =>
    new ByteReader(file.name, await file.read(at, length), littleEndian);
  let format: ByteReader | undefined;
  let longSize: number | undefined;
  for (let position = 12, chunks = 0; chunks < MAX_CHUNKS; chunks++) {
    const lead = await reader(position, 8);
    const [id, size, start] = [lead.bytes(4).toString('latin1'), lead.uint32(), position + 8];
    if (id === 'fmt ') format = await reader(start, Math.min(size, 40));
    if (id === 'ds64') longSize = (await reader(start + 8, 8)).uint64();
    if (id === 'data' && format) {
      const [bytes, left] = [longSize ?? size, file.size - start];
      if (bytes > 0 && bytes <= left) return { format, start, bytes };
      if (!OPEN_SIZES.includes(bytes))
        throw damaged(file.name, `the WAV header promises ${bytes} bytes of samples, but ${left} follow`);
      reading.note(file.name, 'the writer did not close the file. Its samples are read as far as they go.');
      return { format, start, bytes: left };
    }
    position = start + size + (size % 2);
  }
  throw damaged(file.name, `the first ${MAX_CHUNKS} chunks of the WAV file hold no samples`);
}
