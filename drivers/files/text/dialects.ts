import type { Table } from '../table/table.js';
import { isWhole } from '../table/unit-doubt.js';
import { brief, quoted, type Reading } from '../track.js';
import { parseDate } from './dates.js';

interface Dialect {
  /** Whether the table is this maker's, by the names of its columns or the text above them. */
  matches: (names: readonly string[], preamble: string) => boolean;
  /** The units that the maker leaves unsaid, by the column's name. */
  units: [RegExp, string][];
}

const XSENS_CLOCK = /^SampleTimeFine$/i;
const GULF_COAST = /^\W*Headers +time\b/im;
/** The length of the vector of the three axes, which is no motion of its own. */
const MAGNITUDE = /^(TgF|gFTotal|aT)$/;
/** enDAQ calls an accelerometer by its range: `X (16g)`. */
const RANGE_IN_G = /\(±?(\d+) ?g\)$/;

const dialects: Dialect[] = [
  // Xsens's larger sensors give the same name to a slower clock.
  {
    matches: (names, preamble) => isXsens(names) && /\bMT( Manager|i|w)\b/.test(preamble),
    units: [[XSENS_CLOCK, '0.1 ms']],
  },
  {
    matches: isXsens,
    units: [
      [XSENS_CLOCK, 'us'],
      [/^(Free)?Acc_[XYZ]$/i, 'm/s2'],
      [/^Gyr_[XYZ]$/i, 'deg/s'],
      [/^Euler_[XYZ]$/i, 'deg'],
      [/^dv\[\d\]$/i, 'm/s'],
      [/^(Mag_|Quat_|dq_|Status$)/i, 'a.u.'],
    ],
  },
  // Physics Toolbox Sensor Suite.
  {
    matches: (names) => names.some((name) => /^gF[xyz]$/i.test(name)),
    units: [
      [/^(gF[xyz]|TgF|gFTotal)$/i, 'g'],
      [/^a[xyzT]$/, 'm/s2'],
      [/^w[xyz]$/, 'rad/s'],
      [/^B[xyzT]$/, 'µT'],
      [/^(azimuth|yaw|pitch|roll|latitude|longitude)$/i, 'deg'],
    ],
  },
  // The counts in one g depend on the model and its gain, and the file does not give them.
  { matches: (_, preamble) => GULF_COAST.test(preamble), units: [[/^[AGM][xyz]$/i, 'counts']] },
  {
    matches: (_, preamble) => /\bPicoQuake\b/.test(preamble),
    units: [
      [/^a_[xyz]$/, 'g'],
      [/^g_[xyz]$/, 'deg/s'],
    ],
  },
];

export function isXsens(names: readonly string[]): boolean {
  return names.some((name) => XSENS_CLOCK.test(name));
}

/** MicroStrain's SensorConnect writes the month first. */
export function writesMonthFirst(preamble: string): boolean {
  return /^DATA_START$/m.test(preamble);
}

/** Fills in what the makers of loggers, apps and programs leave to their manuals. */
export function applyDialects(table: Table, preamble: string, reading: Reading): void {
  const { columns, head } = table;
  const names = columns.map(({ name }) => name);
  const units = dialects.filter(({ matches }) => matches(names, preamble)).flatMap((dialect) => dialect.units);
  const isTimeHistory = columns.some(({ name, labels }) => /^Step ?Type$/i.test(name) && labels?.[0] === 'Time');
  for (const [i, column] of columns.entries()) {
    column.unit ??= units.find(([name]) => name.test(column.name))?.[1];
    if (MAGNITUDE.test(column.name)) column.isAuxiliary = true;
    // SAP2000 and ETABS list the time as the number of the step.
    if (isTimeHistory && /^Step ?Num(ber)?$/i.test(column.name)) [column.isTime, column.unit] = [true, 's'];
    const range = Number(RANGE_IN_G.exec(column.name)?.[1]);
    const fitsRange = range > 0 && !isWhole(head[i]) && !head[i].some((value) => Math.abs(value) > 1.5 * range);
    if (fitsRange && column.unit === undefined && reading.options.unit === undefined) {
      column.unit = 'g';
      reading.note(
        table.file,
        `${quoted(column.name)} names a range of ${brief(range)} g, so it is read in g (--unit says otherwise).`,
      );
    }
  }
  const start = GULF_COAST.test(preamble) ? /Start_time (\S+ \S+)/.exec(preamble)?.[1] : undefined;
  // Later models write Unix times, which need no start.
  if (start && head[0][0] < 1e8) table.epoch = parseDate(start) || undefined;
}

/** An Xsens DOT writes zeros before its first measurement. */
export function startsWithPlaceholder({ file, columns, head }: Table, reading: Reading): boolean {
  const accelerations = head.filter((_, i) => /Acc_/i.test(columns[i].name));
  const isPlaceholder =
    isXsens(columns.map(({ name }) => name)) &&
    accelerations.length > 0 &&
    accelerations.every((values) => values[0] === 0 && values.length > 1);
  if (isPlaceholder) reading.note(file, "the first row holds the sensor's start-up zeros and is not analysed.");
  return isPlaceholder;
}
