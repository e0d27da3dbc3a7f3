import { cellKind } from './cells.js';
import { splitLine } from './delimiter.js';

const STAMP = /^(\d\d?:\d\d:\d\d[.,]\d{3}) -> ?/;
/** `x:0.02` or `x = 0.02`, as sketches write for the Serial Plotter. */
const LABEL = /([\p{L}_][\p{L}\d_]*) ?[:=] *(?=[-+]?\.?\d|nan)/giu;

/** Whether most lines start with the stamp that the Arduino IDE's serial monitor puts before them. */
export function isMonitorLog(lines: readonly string[]): boolean {
  return lines.filter((line) => STAMP.test(line)).length > lines.filter((line) => line.trim()).length / 2;
}

/** The values that the board sent in a line. */
export function payloadOf(line: string): string {
  return line.replace(STAMP, '').replace(LABEL, '');
}

/** The line as a row of a table: its stamp, then its values. Over a line of names, the stamp's place is called "time". */
export function monitorRow(line: string, delimiter: string): string {
  const [stamp, payload] = [STAMP.exec(line)?.[1], payloadOf(line)];
  if (!stamp || payload.trim() === '') return payload;
  const cells = splitLine(payload, delimiter) ?? [];
  if (cells.some((cell) => cellKind(cell) === 'number')) return stamp.replace(',', '.') + delimiter + payload;
  return `time${delimiter}${payload}`;
}

/** The labels of the values, if the board sends them in every line. */
export function monitorLabels(lines: readonly string[]): string[] | undefined {
  const labelsOf = (line: string): string[] => [...line.replace(STAMP, '').matchAll(LABEL)].map(([, label]) => label);
  const last = lines
    .filter((line) => STAMP.test(line))
    .slice(-21, -1)
    .map(labelsOf);
  return last[0]?.length > 0 && last.every((labels) => labels.join() === last[0].join())
    ? ['time', ...last[0]]
    : undefined;
}
