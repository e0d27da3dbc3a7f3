import type { RecordOptions } from '../record.js';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const DATE = String.raw`(\d{1,4})([-/.])(\d\d?|[a-z]{3})\2(\d{1,4})`;
const TIME = String.raw`(?:(\d{1,3}):)?(\d\d?):((?:\d\d|(?<=:\d+:)\d)(?:[.,]\d+)?)(?:[:_](\d{3}|(?<=:\d+:\d+:)\d\d?))?`;
const ZONE = String.raw`(?: ?([ap])m)?(?: ?(?:z|utc|gmt))?(?: ?([-+])(\d\d):?(\d\d)?)?`;
const STAMP = new RegExp(`^(?:${DATE}(?:(?:t|_|,? +)(?=\\d)|$))?(?:${TIME}${ZONE})?$`, 'i');

/**
 * A date, a time of day or both, in seconds since 1970 or since midnight. A date with no zone is taken as UTC.
 * NaN if the text is none of these.
 */
export function parseDate(text: string, order: RecordOptions['dateOrder'] = 'dmy'): number {
  const match = STAMP.exec(text.trim()) ?? STAMP.exec(withShortMonth(text.trim()));
  if (!match?.[0]) return NaN;
  const [
    ,
    first,
    ,
    second,
    third,
    hours,
    minutes = 0,
    seconds = '0',
    millis = 0,
    half,
    sign,
    zoneHours = 0,
    zoneMinutes = 0,
  ] = match;
  // After a date, two fields are hours and minutes. Alone, they are minutes and seconds, as spreadsheets show them.
  const fields = [hours ?? 0, minutes, seconds.replace(',', '.')].map(Number);
  const [hour, minute, secondOfMinute] = first && !hours ? [fields[1], fields[2], 0] : fields;
  if (minute > 59 || secondOfMinute >= 61) return NaN;
  const clockHour = half ? (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour;
  const zone = (sign === '-' ? -60 : 60) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  const day = first ? midnight(first, second, third, order) : 0;
  return day + clockHour * 3600 + minute * 60 - zone + (secondOfMinute + Number(millis) / 1000);
}

/** The order of day and month that these dates prove; `unknown` if it matters and they fit both. */
export function dateOrderOf(texts: readonly string[]): 'dmy' | 'mdy' | 'unknown' {
  const dates = texts.flatMap((text) => {
    const match = /^(\d\d?)[-/](\d\d?)[-/]/.exec(text.trim());
    return match ? [[Number(match[1]), Number(match[2])]] : [];
  });
  if (dates.some(([, second]) => second > 12)) return 'mdy';
  return dates.length === 0 || dates.some(([first]) => first > 12) ? 'dmy' : 'unknown';
}

/** Whether a field after the seconds never has three digits, so that it may count hundredths or frames and not milliseconds. */
export function hasShortFraction(texts: readonly string[]): boolean {
  const fields = texts.map((text) => /\d:\d+:\d+:(\d+)/.exec(text)?.[1] ?? '');
  return fields.some((field) => Number(field) > 0) && fields.every((field) => field.length < 3);
}

export function fullYear(year: number): number {
  return year >= 100 ? year : year + (year < 60 ? 2000 : 1900);
}

/** `6 March 2025` and `March 6, 2025` become `6-Mar-2025`. */
function withShortMonth(text: string): string {
  return text
    .replace(/^(\d\d?)\.? ([a-z]{3})[a-z]*\.?,? (\d{4})/i, '$1-$2-$3')
    .replace(/^([a-z]{3})[a-z]*\.? (\d\d?),? (\d{4})/i, '$2-$1-$3');
}

function midnight(first: string, second: string, third: string, order: RecordOptions['dateOrder']): number {
  const named = MONTHS.indexOf(second.toLowerCase()) + 1;
  const [a, b, c] = [Number(first), named || Number(second), Number(third)];
  const [year, month, day] = first.length === 4 ? [a, b, c] : order === 'mdy' && !named ? [c, a, b] : [c, b, a];
  // 1.2.3 is a version.
  if (first.length !== 4 && third.length % 2 === 1) return NaN;
  return month >= 1 && month <= 12 && day >= 1 && day <= 31 ? Date.UTC(fullYear(year), month - 1, day) / 1000 : NaN;
}
