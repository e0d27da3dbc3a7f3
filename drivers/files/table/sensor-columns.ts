import { InputError } from '../../../src/input/errors.js';
import { timeName, wordsOf } from '../labels.js';
import { quoted, type Reading } from '../track.js';
import { differences, type Table } from './table.js';
import { columnCalled, isCounterName } from './time-column.js';

/** Names of columns that can hardly hold anything but the source of each row. */
const SOURCE_NAME =
  /^((sensor|channel|ch|tag|point|\w*case|node|joint|device|station) (id|name|no|nr|number|label|code)|(sensor|node|device)id|node|joint|device|station|mac|address|output case|load case( combo)?|unique name)$/;
/** The same, if the column holds text. */
const SOURCE_IF_TEXT = /^(sensor|channel|topic)$/;
const MAYBE_SOURCE =
  /^(sensor|channel|ch|id|axis|component|direction|dof|location|point|floor|storey|story|variable|signal|tag|name|label|case|source)$/;
export const UNIT_NAME = /^units?$/i;
/** How many rows in a row one sensor may have, in a cycle through all sensors. */
const LONGEST_TURN = 32;

/** `possible` is text that has not changed yet, and may do so where the time starts again. */
type Verdict = 'source' | 'possible' | 'doubt' | undefined;

export interface SensorColumns {
  keys: number[];
  /** They tell sensors apart only if the time starts again where they change. */
  areTentative?: boolean;
}

/** The columns that say which sensor, joint or load case a row belongs to, as far as the first rows show. */
export function findSensorColumns(table: Table, time: number | undefined, reading: Reading): SensorColumns {
  const { sensorColumn } = reading.options;
  if (sensorColumn?.toLowerCase() === 'none') return { keys: [] };
  if (sensorColumn !== undefined)
    return { keys: sensorColumn.split(',').map((name) => columnCalled(table, name, '--sensor-column')) };
  const times = time === undefined ? undefined : table.head[time];
  const numeric = [...table.columns.keys()].filter((i) => i !== time && !table.columns[i].labels);
  const verdicts = table.columns.map((_, i) =>
    i === time || numeric.every((other) => other === i) ? undefined : judge(table, i, times, numeric),
  );
  const judged = (...kinds: Verdict[]): number[] => [...verdicts.keys()].filter((i) => kinds.includes(verdicts[i]));
  const isKey = (i: number): boolean =>
    verdicts[i] !== 'possible' || MAYBE_SOURCE.test(wordsOf(table.columns[i].name).join(' '));
  if (verdicts.includes('source')) return { keys: judged('source', 'doubt', 'possible').filter(isKey) };
  const doubted = verdicts.indexOf('doubt');
  if (doubted < 0) return { keys: judged('possible'), areTentative: true };
  const { name } = table.columns[doubted];
  throw new InputError(
    `${table.file}: column ${quoted(name)} goes round the same few numbers, as if the rows came from several sensors in turn. ` +
      `Give --sensor-column ${quoted(name)} if they do, or --sensor-column none if it is a channel.`,
  );
}

/** The column that times the rows, although it may repeat or start again for each sensor. */
export function likelyTimeColumn(table: Table, { options: { timeColumn } }: Reading): number | undefined {
  if (timeColumn !== undefined && timeColumn.toLowerCase() !== 'none')
    return columnCalled(table, timeColumn, '--time-column');
  const mostlyRises = (i: number): boolean => {
    const steps = differences(table.head[i]);
    return steps.filter((step) => step > 0).length > Math.max(4, 10 * steps.filter((step) => step < 0).length);
  };
  const candidates = [...table.columns.keys()].filter((i) => !table.columns[i].labels);
  const isNamed = (i: number): boolean => {
    const { name, isDate, isTime } = table.columns[i];
    return Boolean(isDate || isTime || timeName(name));
  };
  const rising = candidates.filter(mostlyRises);
  return (
    rising.find(isNamed) ??
    candidates.find(isNamed) ??
    rising.find((i) => i < 3 && !SOURCE_NAME.test(wordsOf(table.columns[i].name).join(' ')))
  );
}

function judge(
  { columns, head }: Table,
  column: number,
  times: Float64Array | undefined,
  numeric: readonly number[],
): Verdict {
  const { name, labels, isDate, unit, sharesUnit } = columns[column];
  const ids = head[column];
  if (
    isDate ||
    (unit !== undefined && !sharesUnit) ||
    UNIT_NAME.test(name) ||
    timeName(name) ||
    !ids.every(Number.isInteger)
  )
    return undefined;
  const count = new Set(ids).size;
  if (count > ids.length / 3) return undefined;
  const words = wordsOf(name).join(' ');
  if (SOURCE_NAME.test(words) || (labels && SOURCE_IF_TEXT.test(words))) return 'source';

  const isNamed = MAYBE_SOURCE.test(words);
  const switches = [...ids.keys()].filter((i) => i > 0 && ids[i] !== ids[i - 1]);
  if (switches.length === count - 1) {
    const restarts = times && count > 1 && switches.every((i) => times[i] < times[i - 1]);
    if (restarts || (isNamed && !times && count > 1)) return 'source';
    return times && (isNamed || (labels && count === 1)) ? 'possible' : undefined;
  }
  const turn = Math.round(ids.length / (switches.length + 1));
  const period = count * turn;
  const isCyclic =
    turn <= LONGEST_TURN &&
    ids.length >= 3 * period &&
    ids.filter((id, i) => id === ids[i - period]).length >= 0.8 * (ids.length - period);
  const sharesTimes = times !== undefined && new Set(times).size <= 0.75 * ids.length;
  const partsTimes = sharesTimes && new Set(Array.from(ids, (id, i) => `${id} ${times[i]}`)).size >= 0.98 * ids.length;
  const alternates =
    isCyclic &&
    turn === 1 &&
    numeric.some(
      (other) =>
        other !== column &&
        !isCycle(head[other], period) &&
        meanStep(head[other], period) < 0.8 * meanStep(head[other], 1),
    );
  if (labels) return partsTimes || (isCyclic && (isNamed || sharesTimes || turn === 1)) ? 'source' : undefined;
  if (isNamed && (isCyclic || (partsTimes && count <= LONGEST_TURN))) return 'source';
  return isCyclic && count <= LONGEST_TURN && !isCounterName(name) && (partsTimes || alternates) ? 'doubt' : undefined;
}

/** Rows that share each stamp in equal numbers, and whose values go round with them, come from several sensors. */
export function checkOneSensor(table: Table, time: number, columns: readonly number[], reading: Reading): void {
  const times = table.head[time];
  const count = Math.round(times.length / new Set(times).size);
  if (reading.options.sensorColumn !== undefined || count < 2 || count > LONGEST_TURN || times.length < 8 * count)
    return;
  const varying = columns.map((column) => table.head[column]).filter((values) => meanStep(values, 1) > 0);
  if (varying.length === 0 || !varying.every((values) => meanStep(values, count) < 0.5 * meanStep(values, 1))) return;
  throw new InputError(
    `${table.file}: every ${count} rows share a time, and their values seem to come from ${count} sensors in turn. ` +
      'Give each sensor a column, or add a column "sensor" that names them. If it is one series, give --sensor-column none.',
  );
}

function isCycle(values: Float64Array, period: number): boolean {
  return meanStep(values, period) < 1e-6 * meanStep(values, 1);
}

function meanStep(values: Float64Array, lag: number): number {
  let sum = 0;
  for (let i = lag; i < values.length; i++) sum += Math.abs(values[i] - values[i - lag]) || 0;
  return sum / (values.length - lag);
}
