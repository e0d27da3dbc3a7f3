import { pack } from './builders.js';
import { range } from './support.js';

/** Fields of one width, so many to a line. */
export const wrap = (texts, perLine, width = 0) =>
  range(Math.ceil(texts.length / perLine), (line) =>
    texts
      .slice(line * perLine, (line + 1) * perLine)
      .map((text) => String(text).padStart(width))
      .join(''),
  ).join('\n');

const filled = (length, blank, given) => range(length, (i) => given[i] ?? blank);

export function knet(counts, { direction = 'E-W', seconds = counts.length / 10 } = {}) {
  const fields = {
    'Origin Time': '2030/01/02 12:00:00',
    'Station Code': 'TSTH01',
    'Record Time': '2030/01/02 12:00:45',
    'Sampling Freq(Hz)': '10Hz',
    'Duration Time(s)': seconds,
    'Dir.': direction,
    'Scale Factor': '2000(gal)/8000',
    'Memo.': '',
  };
  const header = Object.entries(fields).map(([key, value]) => key.padEnd(18) + value);
  return `${header.join('\n')}\n${wrap(counts, 8, 9)}\n`;
}

export function cosmos(values, { stage = 2, quantity = 1, number = 1, count = values.length, reals = {} } = {}) {
  const integers = filled(100, -999, { 0: stage, 1: quantity, 39: 2030, 41: 1, 42: 2, 43: 3, 44: 0 });
  const [unit, format, fields] =
    stage === 0
      ? ['counts (50)', '10I8', wrap(values, 10, 8)]
      : [
          quantity === 1 ? 'cm/sec2(04)' : 'cm/sec (05)',
          '8F10.4',
          wrap(
            values.map((value) => value.toFixed(4)),
            8,
            10,
          ),
        ];
  return [
    'Acceleration              (Format v01.20 with 13 text lines)',
    ...filled(12, '', { 7: `Sta Chan ${number}: 90 deg (Rcrdr Chan 1) Location: Roof` }),
    ' 100 Integer-header values follow on  10 lines, Format= (10I8)',
    wrap(integers, 10, 8),
    ' 100 Real-header values follow on  20 lines, Format= (5F15.6)',
    wrap(
      filled(100, -999, { 29: 30, 61: 5, ...reals }).map((value) => value.toFixed(6)),
      5,
      15,
    ),
    '   1 Comment line(s) follow, each starting with a "|":',
    '| None',
    `${count} acceleration pts, approx 1 secs, units=${unit},Format=(${format})`,
    fields,
    'End-of-data for this channel\n',
  ].join('\n');
}

export function geonet(values, component, { count = values.length } = {}) {
  const text = {
    0: 'Uncorrected accelerogram 20300102_030000_TEST_20',
    1: 'Site TEST',
    9: `Number of points ${count}    Duration 1.00 s`,
    10: 'Raw readings in units of 1.00 mm/s/s  at intervals of 0.005 s',
    12: `Component ${component}`,
  };
  return [
    ...filled(16, 'text', text),
    wrap(filled(40, 0, { 8: 2030, 9: 1, 18: 2, 19: 3, 38: 0, 39: 30000 }), 10, 8),
    wrap(filled(60, '0.0', {}), 10, 8),
    `${wrap(
      values.map((value) => value.toFixed(2)),
      10,
      8,
    )}\n`,
  ].join('\n');
}

export function esm(values, { kind = 'ACCELERATION', count = values.length } = {}) {
  const header = [
    'EVENT_NAME: TEST',
    'DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS: 20300102_030030.000',
    'SAMPLING_INTERVAL_S: 0.005000',
    `NDATA: ${count}`,
    'STREAM: HNZ',
    'UNITS: cm/s^2',
    `DATA_TYPE: ${kind}`,
  ];
  return `${[...header, ...values].join('\n')}\n`;
}

export function slist(values, { second = 30, pairs = false, count = values.length } = {}) {
  const start = `2030-01-02T03:00:${second}.000000`;
  const header = `TIMESERIES XX_TEST_00_HNZ_D, ${count} samples, 20 sps, ${start}, ${pairs ? 'TSPAIR' : 'SLIST'}, FLOAT, M/S**2`;
  return `${header}\n${pairs ? values.map((value) => `${start}  ${value}`).join('\n') : wrap(values, 6, 12)}\n`;
}

export function sac(values, { form = 'little', count = values.length, times = undefined, fileType = 1 } = {}) {
  const reals = filled(70, -12345, { 0: 0.005, 5: times ? 0 : 10 });
  const integers = filled(40, -12345, {
    ...[2030, 2, 3, 0, times ? 30 : 20, 0, 6],
    9: count,
    15: fileType,
    35: times ? 0 : 1,
  });
  const names = filled(24, '-12345', { 0: 'TEST', 20: 'HNZ', 21: 'XX' }).map((name) => name.padEnd(8));
  const data = [...values, ...(times ?? [])];
  if (form === 'text') return [wrap(reals, 5, 15), wrap(integers, 5, 10), wrap(names, 3), wrap(data, 5, 15)].join('\n');
  const little = form === 'little';
  return Buffer.concat([
    pack('Float32', reals, little),
    pack('Int32', integers, little),
    Buffer.from(names.join('')),
    pack('Float32', data, little),
  ]);
}

export function wav(columns, { type = 'Int16', extensible = false, size = undefined, code = undefined } = {}) {
  const samples = columns[0].flatMap((_, i) => columns.map((values) => values[i]));
  const data =
    type === 'Int24'
      ? Buffer.concat(samples.map((value) => pack('Int32', [value]).subarray(0, 3)))
      : pack(type, samples);
  const [frame, tag] = [data.length / columns[0].length, code ?? (type.startsWith('Float') ? 3 : 1)];
  const format = Buffer.concat([
    pack('Uint16', [extensible ? 0xfffe : tag, columns.length]),
    pack('Uint32', [200, 200 * frame]),
    pack('Uint16', [frame, (8 * frame) / columns.length, ...(extensible ? filled(12, 0, { 0: 22, 4: tag }) : [])]),
  ]);
  const chunk = (id, bytes, stated = bytes.length) => [Buffer.from(id), pack('Uint32', [stated]), bytes];
  const chunks = [...chunk('fmt ', format), ...chunk('LIST', Buffer.from('odd\0'), 3), ...chunk('data', data, size)];
  return Buffer.concat(chunk('RIFF', Buffer.concat([Buffer.from('WAVE'), ...chunks])));
}
