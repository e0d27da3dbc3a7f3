import { InputError } from '../../../src/input/errors.js';
import { isUnit, timeName } from '../labels.js';
import { BLOCK_SAMPLES, MAX_CHANNELS, quoted, type Reading } from '../track.js';
import { findSensorColumns, likelyTimeColumn, UNIT_NAME } from './sensor-columns.js';
import { pickColumns, pickRows, type Table } from './table.js';
import { findTimeColumns } from './time-column.js';

/** Up to this many values, the rows are sorted out once, in memory. Beyond it, the file is read again for each sensor. */
const MOST_VALUES_HELD = 4e6;
const MOST_SENSORS_STREAMED = 32;
/** A name on fewer rows than this is a slip, or a line that was garbled. */
const LEAST_ROWS = 4;

interface Sensor {
  ids: number[];
  /** Its values by column and then the numbers of its rows: all of them, or the first if the table is too large. */
  data: number[][];
}

interface Census {
  sensors: Sensor[];
  isWhole: boolean;
  /** The time starts again with another sensor, or there is none. */
  restarts: boolean;
  /** Some sensor's rows come again after another's. */
  alternates: boolean;
}

/** Tables of numbers alone: one for each sensor where a column says whose each row is, or else one for all. */
export async function sensorTables(table: Table, reading: Reading): Promise<Table[]> {
  const time = likelyTimeColumn(table, reading);
  const { keys: candidates, areTentative } = findSensorColumns(table, time, reading);
  const isWorthCensus =
    candidates.length > 0 && (!areTentative || (time !== undefined && (await goesBack(table, time))));
  const census = isWorthCensus ? await takeCensus(table, candidates, time, reading) : undefined;
  const isGiven = reading.options.sensorColumn !== undefined;
  const keys = census && (isGiven || census.restarts || (census.alternates && !areTentative)) ? candidates : [];
  for (const [i, { name, labels }] of table.columns.entries()) {
    if (labels && !keys.includes(i)) reading.leaveOut(table.file, name, `holds text, such as ${quoted(labels[0])}`);
  }
  if (!census || keys.length === 0) return [withoutText(table, [])];

  const labelOf = ({ ids }: Sensor, naming = [...keys.keys()]): string =>
    naming.map((k) => table.columns[keys[k]].labels?.[ids[k]] ?? ids[k]).join('.');
  const most = Math.max(...census.sensors.map(({ data }) => data[0].length));
  const sensors = census.sensors.filter((sensor) => {
    const rows = sensor.data[table.columns.length];
    if (rows.length >= Math.min(LEAST_ROWS, most)) return true;
    reading.leaveOut(table.file, labelOf(sensor), `has only ${rows.length} row(s), from ${table.rowWord} ${rows[0]}`);
    return false;
  });
  const naming = tellingKeys(sensors);
  reading.note(
    table.file,
    `the rows are parted by column ${naming.map((k) => quoted(table.columns[keys[k]].name)).join(' and ')} into ` +
      `${sensors.length} series (--sensor-column none reads them as one).`,
  );
  const clocks = [...findTimeColumns(table).counters, ...(time === undefined ? [] : [time])].map(
    (i) => table.columns[i].name,
  );
  return sensors.map((sensor) => {
    const label = labelOf(sensor, naming);
    return named(withoutText(tableOf(table, keys, sensor, census.isWhole), keys), label.replaceAll(',', '_'), clocks);
  });
}

async function goesBack(table: Table, time: number): Promise<boolean> {
  let last = -Infinity;
  for await (const { data } of table.chunks([time])) {
    if (data[0].some((value, i, values) => value < (i > 0 ? values[i - 1] : last))) return true;
    last = data[0].at(-1) ?? last;
  }
  return false;
}

async function takeCensus(table: Table, keys: number[], time: number | undefined, reading: Reading): Promise<Census> {
  const all = [...table.columns.keys()];
  const sensors = new Map<string, Sensor>();
  const channelsEach = Math.max(
    1,
    table.columns.filter(({ labels }, i) => !labels && i !== time && !keys.includes(i)).length,
  );
  let [values, switches, lastTime] = [0, 0, NaN];
  let last: Sensor | undefined;
  let restarts = time === undefined;
  for await (const { data, rows } of table.chunks(all, reading.onProgress)) {
    for (let i = 0; i < rows.length; i++) {
      let sensor = last;
      if (!sensor?.ids.every((id, k) => id === data[keys[k]][i])) {
        const ids = keys.map((key) => data[key][i]);
        sensor = sensors.get(ids.join()) ?? { ids, data: [...all, 0].map(() => []) };
        sensors.set(ids.join(), sensor);
        if (ids.includes(NaN) || (sensors.size > 1 && sensors.size * channelsEach > MAX_CHANNELS)) {
          const column = quoted(table.columns[keys[Math.max(0, ids.findIndex(Number.isNaN))]].name);
          const fault = ids.includes(NaN)
            ? 'names no sensor. Fill it in'
            : `makes more than ${MAX_CHANNELS} channels. Export fewer`;
          throw new InputError(
            `${table.file}: ${table.rowWord} ${rows[i]}, column ${column} ${fault}, or give --sensor-column none if it does not tell sensors apart.`,
          );
        }
        if (last) switches++;
        restarts ||= time !== undefined && data[time][i] < lastTime;
      }
      if ((values += all.length) <= MOST_VALUES_HELD || sensor.data[0].length < BLOCK_SAMPLES) {
        for (const column of all) sensor.data[column].push(data[column][i]);
        sensor.data[all.length].push(rows[i]);
      }
      last = sensor;
      if (time !== undefined) lastTime = data[time][i];
    }
    if (values > MOST_VALUES_HELD && sensors.size > MOST_SENSORS_STREAMED) {
      throw new InputError(
        `${table.file}: a table with a row for each of more than ${MOST_SENSORS_STREAMED} sensors may hold at most ` +
          `${MOST_VALUES_HELD / 1e6} million values. Export fewer sensors, or give each a column.`,
      );
    }
  }
  return {
    sensors: [...sensors.values()],
    isWhole: values <= MOST_VALUES_HELD,
    restarts: sensors.size > 1 && restarts,
    alternates: switches >= sensors.size,
  };
}

/** Those of the keys that tell more sensors apart than the ones before them. */
function tellingKeys(sensors: readonly Sensor[]): number[] {
  const told = (keys: number): number => new Set(sensors.map(({ ids }) => ids.slice(0, keys).join())).size;
  const telling = [...sensors[0].ids.keys()].filter((k) => told(k + 1) > told(k));
  return telling.length > 0 ? telling : [0];
}

function tableOf(table: Table, keys: number[], { ids, data }: Sensor, isWhole: boolean): Table {
  const slice = (column: number, from: number): Float64Array =>
    Float64Array.from(data[column].slice(from, from + BLOCK_SAMPLES));
  const head = table.columns.map((_, column) => slice(column, 0));
  const columns = table.columns.map((column, i) => ({ ...column, isEmpty: head[i].every(Number.isNaN) }));
  if (!isWhole) {
    const own = pickRows(table, keys, () => (values, i) => ids.every((id, k) => id === values[k][i]));
    return { ...own, columns, head };
  }
  return {
    ...table,
    columns,
    head,
    *chunks(wanted) {
      for (let from = 0; from < data[0].length; from += BLOCK_SAMPLES)
        yield { data: wanted.map((column) => slice(column, from)), rows: slice(columns.length, from) };
    },
  };
}

/** A column called "unit" that keeps to one unit gives it to the column of values before it. */
function withoutText(table: Table, keys: readonly number[]): Table {
  const kept = [...table.columns.keys()].filter((i) => !table.columns[i].labels && !keys.includes(i));
  const numbers = pickColumns(table, kept);
  for (const [i, { name, labels, position = 0 }] of table.columns.entries()) {
    const [id, ...others] = new Set(table.head[i]);
    const unit = UNIT_NAME.test(name) && others.length === 0 ? labels?.[id] : undefined;
    const values = numbers.columns.find((column) => column.position === position - 1);
    if (values && unit && isUnit(unit) && !timeName(values.name)) values.unit ??= unit;
  }
  return numbers;
}

/** A sensor's only channel is called as the sensor is, and several are called `sensor.column`. */
function named(table: Table, label: string, clocks: readonly string[]): Table {
  const { times, counters } = findTimeColumns(table);
  const channels = table.columns.filter(
    ({ name }, i) => !clocks.includes(name) && !times.includes(i) && !counters.includes(i),
  );
  for (const column of channels) {
    column.aliases = [`${label}.${column.name}`];
    column.name = channels.length > 1 ? column.aliases[0] : label;
    column.isUnnamed = false;
  }
  return table;
}
