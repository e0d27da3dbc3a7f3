import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { csvLine } from '../../drivers/files/write-csv.js';
import { writeModesFile } from '../../drivers/files/write-modes.js';
import { writeSamplesFile } from '../../drivers/files/write-samples.js';
import { InputError } from '../../src/input/errors.js';
import { scratchFolder } from '../support/cli.js';
import { hasScipy, python } from '../support/external.js';
import { anyDouble, columnsOf, forAll, inspect, range, read } from './support.js';

const { root, path, write } = scratchFolder();
const block = (channels, columns, startTime = 0, rateHz = 200) => ({
  channels,
  startTime,
  rateHz,
  data: columns.map((values) => Float64Array.from(values)),
});

describe.runIf(hasScipy())('files that NumPy and SciPy write', () => {
  const columns = range(3, (k) => range(5000, (i) => ((i * (k + 7)) % 101) - 50));
  beforeAll(() => {
    python(
      `
import os, scipy.io as io
os.chdir(given)
x = (np.arange(5000)[:, None] * np.arange(7, 10)) % 101 - 50
t = np.arange(5000) / 128
for name, array in dict(double=x * 1.0, big=x.astype('>f4'), short=x.astype('<i2'), fortran=np.asfortranarray(x), wide=x.T.copy(),
        wideFortran=x.T, timed=np.c_[t, x], fields=np.rec.fromarrays([t, *x.T], dtype='f8,i2,>f4,i8').astype([('time', 'f8'), ('a', 'i2'), ('b', '>f4'), ('c', 'i8')]),
        complex=x * 1j, cube=np.zeros((4, 4, 4)), small=x[:20]).items():
    np.save(name, array)
cells = np.empty(3, object); cells[:] = list(x.T * 1.0)
np.savez('rate.npz', x=x, fs=128, channels=['base', 'mid', 'toit é'], note=np.array([{}]))
np.savez_compressed('step.npz', x=x.T.astype('f4'), dt=np.float32(1 / 128))
np.savez('vectors.npz', a=x[:, 0], b=x[:, 1], c=x[:, 2], time=t)
io.savemat('plain.mat', dict(x=x * 1.0, Fs=128, modes=[1.5, 4.2]))
io.savemat('compressed.mat', dict(x=x.T.astype('i2'), dt=1 / 128), do_compression=True)
io.savemat('vectors.mat', dict(a=x[:, 0], b=x[:, 1], c=x[:, 2], t=t))
io.savemat('struct.mat', dict(run=dict(time=t, acc=x.astype('f4'), names=['base', 'mid', 'roof'])))
io.savemat('cells.mat', dict(data=cells, fs=128.0), do_compression=True)
io.savemat('small.mat', dict(s=dict(x=x[:9], fs=128, names=np.array(['a', 'b', 'c'], object))))
`,
      root,
    );
  });

  it.each(['double', 'big', 'short', 'fortran', 'wide', 'wideFortran', 'timed', 'fields'])(
    'reads %s.npy',
    async (name) => {
      expect(await read(path(`${name}.npy`), /timed|fields/.test(name) ? {} : { rateHz: 128 })).toMatchObject({
        rateHz: 128,
        data: columns,
      });
    },
  );

  it.each([
    ['plain', ['1', '2', '3']],
    ['compressed', ['1', '2', '3']],
    ['vectors', ['a', 'b', 'c']],
    ['struct', ['base', 'mid', 'roof']],
    ['cells', ['data.1', 'data.2', 'data.3']],
  ])('reads %s.mat', async (name, channels) => {
    expect(await read(path(`${name}.mat`))).toMatchObject({ rateHz: 128, channels, data: columns });
  });

  it.each([
    ['rate', ['base', 'mid', 'toit é']],
    ['step', ['1', '2', '3']],
    ['vectors', ['a', 'b', 'c']],
  ])('reads %s.npz', async (name, channels) => {
    expect(await read(path(`${name}.npz`))).toMatchObject({ rateHz: 128, channels, data: columns });
  });

  it('refuses arrays that are no time history, or are cut short', async () => {
    await expect(read(path('complex.npy'))).rejects.toThrow('<c16');
    await expect(read(path('cube.npy'))).rejects.toThrow('(4, 4, 4)');
    for (const name of ['double.npy', 'plain.mat', 'compressed.mat']) {
      await expect(read(write('cut', readFileSync(path(name)).subarray(0, 400)))).rejects.toThrow('cut short');
    }
  });

  it.each(['small.npy', 'small.mat'])('reads a corrupted %s or refuses it, but never fails otherwise', (name) => {
    const bytes = readFileSync(path(name));
    return forAll(
      fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.nat(255)),
      async ([at, value]) => {
        const corrupted = Buffer.from(bytes).fill(value, at, at + 1);
        await inspect(write('corrupt', corrupted), { rateHz: 1 }).catch((error) =>
          expect(error).toBeInstanceOf(InputError),
        );
      },
      100,
    );
  });

  it('writes a .mat file that SciPy reads', async () => {
    await writeSamplesFile(
      path('out.mat'),
      ['base', 'étage 1'],
      [
        block(
          ['étage 1', 'base'],
          [
            [1, 2],
            [3, 4],
          ],
          10,
        ),
        block(['étage 1', 'base'], [[5], [6]], 11),
      ],
    );
    const script = `import scipy.io\nm = scipy.io.loadmat(given, simplify_cells=True)\nresult = [m[key] for key in ('time_s', 'data', 'channels', 'rateHz')]`;
    expect(python(script, path('out.mat'))).toEqual([
      [10, 10.005, 11],
      [
        [3, 1],
        [4, 2],
        [6, 5],
      ],
      ['base', 'étage 1'],
      200,
    ]);
  });
});

describe('writing', () => {
  it.each(['csv', 'mat'])('reads back the samples that it wrote as .%s', (extension) => {
    const clock = fc.tuple(fc.constantFrom(0, 1766200000.125), fc.constantFrom(100, 120, 256, 31.25));
    return forAll(fc.tuple(columnsOf(anyDouble, 4), clock), async ([columns, [startTime, rateHz]]) => {
      const channels = ['=1+1', 'a,"b"', 'x;y', '17'].slice(0, columns.length);
      const later = startTime + (columns[0].length + 3) / rateHz;
      await writeSamplesFile(path(`back.${extension}`), channels, [
        block(channels, columns, startTime, rateHz),
        block(channels, columns, later, rateHz),
      ]);
      const data = columns.map((values) => [...values, NaN, NaN, NaN, ...values]);
      expect(await read(path(`back.${extension}`))).toMatchObject({ channels, startTime, rateHz, data });
    });
  });

  it('keeps text from acting as a formula', () => {
    expect(csvLine(['=A1', ' @x', '-2', -2, 'a "b"', NaN, null, true])).toBe(`'=A1,' @x,'-2,-2,"a ""b""",,,true`);
  });

  it('leaves the earlier file, and nothing else, when the samples fail', async () => {
    function* failing() {
      yield block(['a'], [[1, 2]]);
      throw new Error('lost');
    }
    await expect(writeSamplesFile(write('kept.csv', 'good'), ['a'], failing())).rejects.toThrow('lost');
    expect(readFileSync(path('kept.csv'), 'utf8')).toBe('good');
    expect(readdirSync(root).filter((name) => name.includes('kept'))).toEqual(['kept.csv']);
    await expect(writeSamplesFile(path('nowhere/a.csv'), ['a'], [])).rejects.toThrow(InputError);
  });

  const modes = [{ frequencyHz: 4.25, dampingRatio: 0.02, shape: [-0.5, 1] }];
  it('writes modes as CSV', async () => {
    await writeModesFile(path('modes.csv'), ['floor1', 'floor2'], modes);
    expect(readFileSync(path('modes.csv'), 'utf8')).toBe(
      'mode,frequency_hz,damping_ratio,floor1,floor2\n1,4.25,0.02,-0.5,1\n',
    );
  });

  it('writes modes in the columns of UFF 55, on the nodes that the channels name', async () => {
    await writeModesFile(path('modes.unv'), ['7+X', '7-Z'], modes);
    expect(readFileSync(path('modes.unv'), 'utf8').split('\n')).toEqual([
      ...['    -1', '    55', 'Shakebench mode 1', '7X=7+X 7Z=7-Z', 'NONE', 'NONE', 'NONE'],
      '         1         2         2        12         2         3',
      '         2         4         1         1',
      '  4.25000E+00  0.00000E+00  2.00000E-02  0.00000E+00',
      '         7',
      ' -5.00000E-01  0.00000E+00 -1.00000E+00',
      '    -1',
      '',
    ]);
  });
});
