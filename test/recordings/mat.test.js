import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError } from '../../shared/basics/errors.ts';
import { times } from '../support/numbers.js';
import { contentOf, fileOf, fixture, read, readWhole, said, seriesIn, withPython, written } from './files.js';

const [withScipy, withH5py] = ['scipy', 'h5py'].map(withPython);

withScipy('MAT files give their vectors, matrices and structs, compressed or not', () => {
  const file = written(
    'log.mat',
    `
import numpy as n, scipy.io
data = {kind: n.array([1, 2, 100], kind) for kind in ['i1', 'u1', 'i2', 'u2', 'i4', 'u4', 'i8', 'u8', 'f4']}
data.update(tall=[[1., 2], [3, 4], [5, 6]], wide=[[1., 2, 3], [4, 5, 6]], rig={'in': {'p': [-1, .5, n.inf]}},
  gain=2.5, note='hello', z=[1j, 2, 3], short=[7., 8])
scipy.io.savemat(file, data)
scipy.io.savemat(file + '.mat', data, do_compression=True)`,
  );
  for (const each of [file, `${file}.mat`]) {
    const recording = readWhole(each);
    expect(contentOf(recording)).toEqual({
      ...Object.fromEntries('i1 u1 i2 u2 i4 u4 i8 u8 f4'.split(' ').map((kind) => [kind, [1, 2, 100]])),
      tall_1: [1, 3, 5],
      tall_2: [2, 4, 6],
      wide_1: [1, 2, 3],
      wide_2: [4, 5, 6],
      'rig.in.p': [-1, 0.5, NaN],
    });
    expect(said(recording)).toMatch(/gain = 2.5, note \(text\), z \(complex\)/);
    expect(contentOf(readWhole(each, { table: 2 }))).toEqual({ short: [7, 8] });
    const cut = read(readFileSync(each).subarray(0, -9));
    expect([contentOf(cut), said(cut)]).toEqual([contentOf(recording), expect.stringContaining('cut short')]);
  }
  const [whole, broken] = [readFileSync(file), fileOf('')];
  fc.assert(
    fc.property(fc.integer({ min: 128, max: whole.length - 1 }), fc.nat(255), (at, byte) => {
      writeFileSync(broken, whole.with(at, byte));
      try {
        expect(readWhole(broken).rows).toBeGreaterThan(1);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { numRuns: 150 },
  );
});

test('a big-endian MAT file is read, with doubles stored as short integers', () => {
  const words = [14, 48, 6, 8, 6, 0, 5, 8, 2, 1, 0x10001, 0x75000000, 0x40003, 0xfffe0100];
  const bytes = Buffer.concat([
    Buffer.from(`${'MATLAB 5.0 MAT-file'.padEnd(124)}\x01\0MI`),
    Buffer.from(words.map((word) => word.toString(16).padStart(8, '0')).join(''), 'hex'),
  ]);
  expect(contentOf(read(bytes))).toEqual({ u: [-2, 256] });
});

const STRUCTS = `
import numpy as n, scipy.io
def structs(fields, *rows): return n.array([list(rows)], dtype=[(field, 'O') for field in fields.split()])
fast, slow = n.arange(40) / 100, n.arange(10) / 25
`;

/** Each channel holds its own time. */
function expectTogether(recording, names) {
  expect(seriesIn(recording, names)).toMatchObject({
    samplePeriodMs: 40,
    stretches: [{ rows: times(10, (k) => names.map(() => expect.closeTo(k / 25, 9))) }],
  });
}

withScipy('each struct has the times that it holds', () => {
  const recording = readWhole(
    written(
      'log.mat',
      `${STRUCTS}scipy.io.savemat(file, {'a': {'time': fast, 'u': fast}, 'b': {'t': slow, 'in': {'y': slow}}, 'gains': [1., 2]})`,
    ),
  );
  expect(recording.columns.map(({ name, rows }) => `${name} ${rows}`)).toEqual([
    'a.time 40',
    'a.u 40',
    'b.t 10',
    'b.in.y 10',
  ]);
  expectTogether(recording, ['a.u', 'b.in.y']);
});

withScipy(
  "a solver's long steps are no gaps, and Simulink's signals keep the names of their fields too",
  () => {
    const script = `${STRUCTS}t = n.array([0, .001, .002, .003, .004, 1, 2])
scipy.io.savemat(file, {'out': {'time': t, 'signals': structs('values label blockName', (n.c_[t, -t], '<bus>', ''), (t, '', 'rig/Pump'))}})`;
    const recording = readWhole(written('log.mat', script));
    expect(recording.columns.map(({ name }) => name)).toEqual(['out.time', 'bus_1', 'bus_2', 'Pump']);
    const { stretches } = seriesIn(recording, ['out.signals(2).values'], { samplePeriodMs: 1 });
    expect(stretches.map(({ rows }) => rows.length)).toEqual([2001]);
  },
);

withScipy("ControlDesk's channels have their names, units and rasters", () => {
  const script = `${STRUCTS}scipy.io.savemat(file, {'rec': {
  'X': structs('Name Data Unit Raster', ('', slow, 's', 'Slow'), ('', fast, 's', 'Fast')),
  'Y': structs('Name Data Unit Raster Path', ('Out1', fast, 'V', 'Fast', 'Model Root/Gain'), ('Out1', slow, 'bar', 'Slow', 'Model Root/Rail'))}})`;
  const recording = readWhole(written('log.mat', script));
  expect(recording.columns.filter(({ kind }) => kind === 'number')).toMatchObject([
    { name: 'Gain/Out1', unit: 'V', samplePeriodMs: 10 },
    { name: 'Rail/Out1', unit: 'bar', samplePeriodMs: 40 },
  ]);
  expectTogether(recording, ['Gain/Out1', 'Rail/Out1']);
});

for (const storage of ['binTrans', 'binNormal'])
  withScipy(`Modelica results in ${storage} have their names, signs and units`, () => {
    const script = `${STRUCTS}turn = lambda a: a.T if '${storage}' == 'binTrans' else a
text = lambda *rows: n.array([list(row.ljust(30)) for row in rows])
words = lambda letters: n.array([''.join(row) for row in letters])
scipy.io.savemat(file, {'Aclass': words(text('Atrajectory', '1.1', '', '${storage}')),
  'name': words(turn(text('Time', 'm[1,2]', 'port.flow', 'k'))),
  'description': words(turn(text('Time in [s]', 'Mass flow [kg/s|t/h]', '', 'Gain [1]'))),
  'dataInfo': turn(n.array([[0, 1, 0, -1], [2, 2, 0, -1], [2, -2, 0, -1], [1, 2, 0, 0]], 'i4')),
  'data_1': turn(n.array([[0., 7], [2, 7]])), 'data_2': turn(n.array([[0, 1], [1, 2], [2, 3]], 'f4'))}, format='4')`;
    const file = written('result.mat', script);
    expect(contentOf(readWhole(file))).toEqual({
      'Time|s': [0, 1, 2],
      'm[1,2]|kg/s': [1, 2, 3],
      'port.flow': [-1, -2, -3],
      'k|1': [7, 7],
    });
    const cut = read(readFileSync(file).subarray(0, -2));
    expect([contentOf(cut)['port.flow'].slice(0, 2), said(cut)]).toEqual([
      [-1, -2],

      expect.stringContaining('cut short'),
    ]);
  });

withH5py('version 7.3 has matrices, text and arrays of structs as the older versions do', () => {
  const script = `
import h5py, numpy as n
def put(group, name, value, kind='double'):
    data = group.create_dataset(name, data=n.atleast_2d(value).T, compression='gzip')
    data.attrs['MATLAB_class'] = n.bytes_(kind)
    return data.ref
with h5py.File(file, 'w', userblock_size=512) as root:
    refs, signals = root.create_group('#refs#'), root.create_group('log/signals')
    put(root['log'], 'time', [0., .5, 1])
    put(root, 'm', n.array([[1, 2], [3, 4], [5, 6]], 'i8'), 'int64')
    put(root, 'stamps', n.array([1, 2, 3], 'u4'), 'datetime')
    signals['values'] = n.array([[put(refs, name, [k, 0., 1])] for k, name in enumerate('ab')], h5py.ref_dtype)
    signals['label'] = n.array([[put(refs, name, n.array([ord(c) for c in name], 'u2'), 'char')] for name in ['Öl', 'pump']], h5py.ref_dtype)
open(file, 'r+b').write(b'MATLAB 7.3 MAT-file')`;
  const recording = readWhole(written('log.mat', script));
  expect(contentOf(recording)).toEqual({
    'log.time|s': [0, 0.5, 1],
    Öl: [0, 0, 1],
    pump: [1, 0, 1],
    m_1: [1, 3, 5],
    m_2: [2, 4, 6],
  });
  expect(said(recording)).toMatch(/stamps \(an object\)/);
});

test('a file of version 7.3 that is cut short is refused as that', () => {
  expect(() => read(readFileSync(fixture('layouts/version-7.3.mat')).subarray(0, 6000))).toThrow(
    /log.csv: .*cut short \(truncated file/,
  );
});
