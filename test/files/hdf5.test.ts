import { File, ready } from 'h5wasm/node';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { GRAVITY } from '../../src/signal/units.js';
import { scratchFolder, shakebench } from '../support/cli.js';
import { zip } from './builders.js';
import { inspect, range, read } from './support.js';

const { path, write } = scratchFolder();
// Longer than the slab that is read at once.
const length = 70_000;
const columns = range(2, (k) => range(length, (i) => ((i * (k + 7)) % 101) - 50));
const byColumn = Float64Array.from(columns.flat());
const byRow = Int16Array.from(range(2 * length, (i) => columns[i % 2][i >> 1]));
const sums = (data) => data.map((values) => values.reduce((sum, value, i) => sum + value * i, 0));

function hdf5(name, fill) {
  const file = new File(path(name), 'w');
  fill(file);
  file.close();
  return path(name);
}

function dataset(group, name, data, shape, attributes = {}, more = {}) {
  const created = group.create_dataset({ name, data, shape, ...more });
  for (const [key, value] of Object.entries(attributes)) created.create_attribute(key, value);
  return created;
}

beforeAll(() => ready);

describe('HDF5', () => {
  it.each([
    ['in columns, compressed', byRow, [length, 2], { chunks: [1000, 2], compression: 'gzip' }],
    ['in rows', byColumn, [2, length], {}],
  ])('reads channels %s, with the rate and names in attributes', async (_, data, shape, storage) => {
    const file = hdf5('plain.h5', (root) => {
      root.create_attribute('sample_rate', 128);
      dataset(root.create_group('run'), 'acc', data, shape, { channels: ['base', 'roof'] }, storage);
    });
    const result = await read(file);
    expect([result.rateHz, result.channels, sums(result.data)]).toEqual([128, ['base', 'roof'], sums(columns)]);
  });

  it('gives each dataset its own rate and unit, and follows no link to another file', async () => {
    const other = hdf5('other.h5', (root) => dataset(root, 'x', byRow, [length, 2]));
    const file = hdf5('two.h5', (root) => {
      dataset(root, 'a', Float32Array.from(columns[0]), [length], { fs: 100, units: 'g' });
      dataset(root, 'b', Float32Array.from(columns[1]), [length], { dt: 0.005, units: 'kN' });
      root.create_external_link(other, '/x', 'far');
    });
    expect((await inspect(file)).channels).toMatchObject([
      { name: 'a', rateHz: 100, peak: 50 * GRAVITY },
      { name: 'b', rateHz: 200, peak: 50_000 },
    ]);
  });

  it('reads MATLAB v7.3, with its text and cells', async () => {
    const inner = hdf5('inner.h5', (root) => {
      const hidden = root.create_group('#refs#');
      const text = (value) =>
        dataset(hidden, value, Uint16Array.from(Buffer.from(value)), [value.length, 1], { MATLAB_class: 'char' });
      dataset(
        root,
        'channels',
        ['base', 'roof'].map((name) => text(name).create_reference()),
        [2, 1],
        { MATLAB_class: 'cell' },
      );
      dataset(root, 'acc', byColumn, [2, length], { MATLAB_class: 'double' });
      dataset(root, 'Fs', Float64Array.of(128), [1, 1], { MATLAB_class: 'double' });
      dataset(root, 'tab', Uint32Array.from(range(6)), [1, 6], { MATLAB_class: 'table', MATLAB_object_decode: 3 });
    });
    const result = await read(
      write('v73.mat', Buffer.concat([Buffer.from('MATLAB 7.3 MAT-file'.padEnd(512)), readFileSync(inner)])),
    );
    expect([result.record.format, result.rateHz, result.channels, sums(result.data)]).toEqual([
      'mat',
      128,
      ['base', 'roof'],
      sums(columns),
    ]);
    expect(result.notes).toMatch(/"tab" is not a channel.*table/);
  });

  it('refuses a size that the file cannot hold, a file that is cut, and one in an archive', async () => {
    const huge = hdf5('huge.h5', (root) =>
      dataset(root, 'x', Float64Array.of(1, 2), [2], { fs: 1 }, { maxshape: [null], chunks: [2] }).resize([2e9]),
    );
    await expect(read(huge)).rejects.toThrow('claims 2000000000 values');
    const whole = readFileSync(hdf5('whole.h5', (root) => dataset(root, 'x', byRow, [length, 2], { fs: 1 })));
    await expect(read(write('cut.h5', whole.subarray(0, 9000)))).rejects.toThrow(/HDF5.*cut short/);
    await expect(read(write('packed.zip', zip({ 'whole.h5': whole })))).rejects.toThrow(/HDF5.*Unpack/);
  });

  it('loads its library for no other format', async () => {
    const loads = async (file) => {
      const { code, stderr } = await shakebench(['inspect', file], { env: { ...process.env, NODE_DEBUG: 'esm' } });
      return [code, stderr.includes('node_modules/h5wasm')];
    };
    expect(await loads(write('plain.csv', 'time_s,a\n0,1\n0.1,2\n0.2,1\n'))).toEqual([0, false]);
    expect(
      await loads(hdf5('small.h5', (root) => dataset(root, 'x', Float64Array.of(1, 3, 2), [3], { fs: 1 }))),
    ).toEqual([0, true]);
  });
});
