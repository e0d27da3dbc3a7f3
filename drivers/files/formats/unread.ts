import { InputError } from '../../../src/input/errors.js';
import type { ProbedFile } from '../text/lines.js';
import { NotARecordError } from '../track.js';
import { isGeonet } from './geonet.js';
import { isOpenEew } from './openeew.js';

type Matcher = (file: ProbedFile) => boolean;

export const startsWith =
  (magic: string, at = 0): Matcher =>
  ({ head }) =>
    head.toString('latin1', at, at + magic.length) === magic;
const opensWith =
  (title: RegExp): Matcher =>
  ({ headLines }) =>
    title.test(headLines[0]);

const TO_MINISEED = 'Convert it to miniSEED 2 or SAC';
const TO_CSV = 'Export the samples as CSV';

/** Records that a folder must not be read without, and the way to a form that is read. */
const toConvert: [Matcher, string][] = [
  [startsWith('\xd0\xcf\x11\xe0'), 'an Excel 97 workbook, or one with a password. Save it as .xlsx or CSV'],
  [startsWith('MS\x03'), 'miniSEED 3. Convert it to miniSEED 2'],
];

/** What is passed over in a folder, where it mostly lies beside its own export. */
const toPassOver: [Matcher, string][] = [
  [
    (file) => /^\s*(\{|\[\s*([[{]|$))/.test(file.headLines[0]) && !isOpenEew(file),
    `JSON, but not OpenEEW messages, one to a line. ${TO_CSV}`,
  ],
  [startsWith('TDSh'), 'the index of a TDMS file. Name the .tdms file beside it'],
  [
    opensWith(/^\s*response and fourier/i),
    'a CSMIP Volume 3 file, which holds spectra and no time history. Name the .V2 file',
  ],
  [
    (file) => /^\s*uncorrected accelerogram/i.test(file.headLines[0]) && !isGeonet(file),
    'a CSMIP Volume 1 file, or one laid out like it, which is uncorrected. Name the .V2 file',
  ],
  [opensWith(/^\* VOL\d/), `a record of Iran's BHRC network, which is not read. ${TO_MINISEED}`],
  [
    ({ headLines }) => headLines.slice(0, 10).some((line) => /^WID[12] +\d{4}/.test(line)),
    `a GSE file, which is not read. ${TO_MINISEED}`,
  ],
  [startsWith('KMI', 16), `a Kinemetrics event file, which is not read. ${TO_MINISEED}`],
  [startsWith('\xc3\x40\xf1\x40'), `a SEG-Y file, which is not read. ${TO_MINISEED}`],
  [startsWith('\x55\x3a\x01\0'), `a SEG-2 file, which is not read. ${TO_MINISEED}`],
  [opensWith(/^"TOB[123]"/), 'a Campbell binary table (TOB), which is not read. Convert it to TOA5 with CardConvert'],
  [startsWith('\x94\x13'), 'a catman binary file, which is not read. Export it as ASCII or MATLAB'],
  [startsWith('MULTI_STREAM_FILE'), 'a Dewesoft file, which is not read. Export it as MATLAB, UFF or CSV'],
  [startsWith('|CF,'), `an imc FAMOS file, which is not read. ${TO_CSV}`],
  [startsWith('MDF     '), `an ASAM MDF file, which is not read. ${TO_CSV}`],
  [startsWith('\x1a\x45\xdf\xa3'), `an EBML file, such as an enDAQ recording (.ide), which is not read. ${TO_CSV}`],
  [startsWith('PAR1\x15'), `a Parquet file, which is not read. ${TO_CSV}`],
  [startsWith('SQLite format 3'), `an SQLite database. ${TO_CSV}`],
  [
    (file) => ['CDF\x01', 'CDF\x02', 'CDF\x05'].some((magic) => startsWith(magic)(file)),
    'a classic netCDF file, which is not read. Convert it to netCDF-4',
  ],
  [
    (file) => ['fLaC', 'OggS', 'ID3\x03', 'ID3\x04'].some((magic) => startsWith(magic)(file)),
    'compressed sound (FLAC, Ogg or MP3), which is not read. Convert it to WAV',
  ],
  [
    (file) =>
      ['7z\xbc\xaf', 'Rar!\x1a', '\xfd7zXZ', '\x28\xb5\x2f\xfd'].some((magic) => startsWith(magic)(file)) ||
      startsWith('1AY&SY', 4)(file) ||
      startsWith('ustar', 257)(file),
    'an archive of a kind that is not opened (tar, 7z, RAR, bzip2, xz or Zstandard). Unpack it first',
  ],
];

/** Refuses by its name a format that is known but not read. */
export function refuseUnread(file: ProbedFile): void {
  const unread = toConvert.find(([matches]) => matches(file));
  if (unread) throw new InputError(`${file.name}: this is ${unread[1]}.`);
  const other = toPassOver.find(([matches]) => matches(file));
  if (other) throw new NotARecordError(`${file.name}: this is ${other[1]}.`);
}
