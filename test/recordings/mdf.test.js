import fc from 'fast-check';
import { Mdf, MdfWriter } from 'mf4-rs';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { samplesMdf } from '../../src-main/export/mdf.ts';
import { times } from '../support/numbers.js';
import { contentOf, fileOf, fixture, read, readWhole, said, seriesIn } from './files.js';
import {
  block,
  bytesOf,
  channel,
  conversion,
  dataGroup,
  deflated,
  group,
  join,
  listed,
  mdf4,
  plain,
  tx,
  virtualTime,
} from './writers.js';

const close = (values) => values.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, 9)));
const single = (channels, size, bytes, more) =>
  mdf4([
    dataGroup(
      [group('g', channels, { size, count: bytes.length / (size + (more?.flagBytes ?? 0)), ...more })],
      plain(bytes),
    ),
  ]);

test.each(['version-3.30.mdf', 'version-4.10-transposed.mf4', 'version-4.20-columns.mf4'])(
  "asammdf's %s gives its channels, converted",
  (name) => {
    const recording = readWhole(fixture(name));
    expect(contentOf(recording)).toMatchObject({
      'speed|1/min': times(100, (k) => 75 + k / 2),
      rational: close(times(100, (k) => (k * k + 3) / (k + 2))),
      formula: close(times(100, (k) => 2 * k + Math.sqrt(k))),
      table: close(times(100, (k) => Math.min(9, Math.max(1, k / 5 - 1)))),
      state: times(100, (k) => k % 2),
      'pressure|bar': times(10, (k) => (k === 3 && name.includes('4.10') ? NaN : k / 4)),
    });
    expect(recording).toMatchObject({ rows: 100, samplePeriodMs: 10 });
    expect(recording.columns.at(-1)).toMatchObject({ name: 'pressure', rows: 10, samplePeriodMs: 100 });
    const { stretches, samplePeriodMs } = seriesIn(recording, ['speed', 'pressure']);
    expect(samplePeriodMs).toBe(100);
    expect(stretches[0].rows.slice(0, 3)).toEqual([
      close([75.25, 0]),
      close([80.25, 0.25]),
      close([85.25, 0.5]),
    ]);
  },
);

test('a file that mf4-rs writes is read', () => {
  const writer = new MdfWriter();
  writer.initMdfFile();
  const id = writer.addChannelGroup('rig');
  writer.setTimeChannel(writer.addTimeChannel(id, 'Time'));
  writer.addFloatChannel(id, 'p');
  writer.startDataBlock(id);
  for (let k = 0; k < 50; k++) writer.writeRecord(id, [k / 4, k - 7.5]);
  writer.finishDataBlock(id);
  expect(contentOf(read(writer.finalize()))).toEqual({
    'Time|s': times(50, (k) => k / 4),
    p: times(50, (k) => k - 7.5),
  });
});

test('whole numbers are read at any bit, of any width and in either byte order', () => {
  const file = fileOf('');
  const field = fc.record({
    bits: fc.integer({ min: 1, max: 64 }),
    shift: fc.nat(7),
    type: fc.nat(3),
    raw: fc.bigInt(0n, 2n ** 72n - 1n),
  });
  fc.assert(
    fc.property(field, ({ bits, shift, type, raw }) => {
      const size = Math.ceil((bits + shift) / 8);
      const bytes = times(size, (i) => Number((raw >> BigInt(8 * i)) & 255n));
      writeFileSync(
        file,
        single(
          [channel('x', { type, bits, shift, offset: 1 })],
          size + 1,
          join([[255], type % 2 ? bytes.reverse() : bytes]),
        ),
      );
      const expected = (type > 1 ? BigInt.asIntN : BigInt.asUintN)(bits, raw >> BigInt(shift));
      expect(contentOf(readWhole(file))).toEqual({ x: [Number(expected)] });
    }),
    { numRuns: 200 },
  );
});

test('records are whole however blocks part them, sorted or not', () => {
  const file = fileOf('');
  const storage = fc.record({
    size: fc.integer({ min: 1, max: 90 }),
    pack: fc.constantFrom(plain, deflated, (bytes) => deflated(bytes, 5)),
    idBytes: fc.constantFrom(0, 1, 2, 4, 8),
  });
  fc.assert(
    fc.property(storage, ({ size, pack, idBytes }) => {
      const id = (n) => bytesOf('u64', [n]).subarray(0, idBytes);
      const fast = times(30, (k) => join(id(1), bytesOf('f32', [k / 2])));
      const slow = times(10, (k) => join(id(2), bytesOf('i16', [-k - 1])));
      const note = join(id(3), bytesOf('u32', [3]), 'abc');
      const groups = [
        group('fast', [virtualTime(0.01), channel('u', { type: 4, bits: 32 })], {
          id: 1,
          count: 30,
          size: 4,
        }),
        group('slow', [virtualTime(0.03), channel('y', { type: 2, bits: 16 })], {
          id: 2,
          count: 10,
          size: 2,
        }),
      ];
      const mixed = join(fast.flatMap((record, k) => (k % 3 ? [record] : [record, note, slow[k / 3]])));
      const dataGroups = idBytes
        ? [
            dataGroup(
              [...groups, group('', [], { id: 3, count: 10, size: 0, flags: 1 })],
              listed(mixed, size, pack),
              idBytes,
            ),
          ]
        : [fast, slow].map((records, i) => dataGroup([groups[i]], listed(join(records), size, pack)));
      writeFileSync(file, mdf4(dataGroups));
      const recording = readWhole(file);
      expect(contentOf(recording)).toEqual({
        'fast/t|s': close(times(30, (k) => k * 0.01)),
        u: times(30, (k) => k / 2),
        'slow/t|s': close(times(10, (k) => k * 0.03)),
        y: times(10, (k) => -k - 1),
      });
      expect(recording.warnings).toEqual([]);
    }),
    { numRuns: 80 },
  );
});

test.each([
  ['the nearest entry', conversion(5, [1, 10, 3, 30]), [10, 10, 10, 30, 30]],
  ['ranges, whose tops count for whole numbers', conversion(6, [0, 1, 7, 3, 3, 8, -1]), [7, 7, -1, 8, -1]],
  [
    'a text for a fault among scaled values',
    conversion(7, [4], [tx('open circuit'), conversion(1, [1, 2])]),
    [1, 3, 5, 7, NaN],
  ],
  ['texts for ranges', conversion(8, [0, 1, 2, 4], [tx('low'), tx('high'), 0]), [0, 1, 2, 3, 4]],
  ['a formula', conversion(3, [], [tx('(X1 >> 1) - X^2 / 2')]), [0, -0.5, -1, -3.5, -6]],
  ['a division by zero', conversion(2, [0, 0, 12, 0, 1, 0]), [NaN, 12, 6, 4, 3]],
  ['a formula that is a program', conversion(3, [], [tx('process.exit(1)')]), 'text'],
  ['an unknown rule', conversion(77, []), 'text'],
])('a conversion by %s', (_, convert, values) => {
  const recording = read(
    single([channel('x', { convert }), channel('raw', {})], 1, Buffer.from([0, 1, 2, 3, 4])),
  );
  expect(contentOf(recording).x).toEqual(values);
  expect(/"x" holds raw values/.test(said(recording))).toBe(values === 'text');
});

test('structures, arrays, units in XML and invalidation bits are understood', () => {
  const array = block(
    'CA',
    [0],
    join(bytesOf('u16', [0, 1]), bytesOf('u32', [0, 1, 0]), bytesOf('u64', [2])),
  );
  const channels = [
    channel('frame', {
      type: 10,
      bits: 16,
      inner: [channel('frame.id', { bits: 4 }), channel('frame.half', { type: 4, bits: 16, offset: 1 })],
    }),
    channel('knock', { offset: 3, inner: array, unit: tx('<CNunit><TX>&#181;V</TX></CNunit>', 'MD') }),
    channel('p\\ETK:1', { offset: 5, invalid: 9, convert: conversion(0, [], [], 'bar') }),
    channel('note', { type: 7, offset: 5 }),
  ];
  const recording = read(
    single(channels, 6, Buffer.from([0xf1, 0, 0xbe, 5, 6, 7, 0xff, 0xfd, 2, 0, 0x38, 8, 9, 10, 0, 2]), {
      flagBytes: 2,
    }),
  );
  expect(contentOf(recording)).toEqual({
    'frame.id': [1, 2],
    'frame.half': [-1.5, 0.5],
    'knock[0]|µV': [5, 8],
    'knock[1]|µV': [6, 9],
    'p\\ETK:1|bar': [7, NaN],
    note: 'text',
  });
  expect(seriesIn(recording, ['p']).stretches).toEqual([{ firstRow: 0, rows: [[7]] }]);
});

test('a name that two groups use must be given with its group, or the group be chosen', () => {
  const part = (name, value) =>
    dataGroup([group(name, [channel('p', {})], { count: 1, size: 1 })], plain(Buffer.from([value])));
  const bytes = mdf4([part('A', 1), part('B', 2)]);
  expect(() => seriesIn(read(bytes), ['p'])).toThrow(/"p" could be "A\/p", "B\/p"/);
  expect(seriesIn(read(bytes), ['B/p']).stretches[0].rows).toEqual([[2]]);
  expect(contentOf(read(bytes, { table: 2 }))).toEqual({ p: [2] });
});

const counter = (data, count = 100) => [
  dataGroup([group('g', [virtualTime(1), channel('k', { bits: 16 })], { count, size: 2 })], data),
];
const COUNTS = bytesOf(
  'u16',
  times(100, (k) => k),
);

test.each([
  ['is cut within its data', mdf4(counter(plain(COUNTS))).subarray(0, -51), 74, /cut short[^]*74 of 100/],
  ['is cut within a list', mdf4(counter(listed(COUNTS, 80, plain))).subarray(0, -70), 77, /77 of 100/],
  [
    'is cut within a transposed block',
    mdf4(counter(listed(COUNTS, 80, (bytes) => deflated(bytes, 2)))).subarray(0, -9),
    80,
    /80 of 100/,
  ],
  ['was never closed', mdf4(counter(plain(COUNTS), 0), 5), 100, /did not close/],
])('a file that %s gives what it has', (_, bytes, rows, warning) => {
  const recording = read(bytes);
  expect(contentOf(recording).k).toEqual(times(rows, (k) => k));
  expect(said(recording)).toMatch(warning);
});

test('links that loop and lengths that lie are refused with their place', () => {
  const [[data], zipped, list] = [counter(plain(COUNTS)), deflated(COUNTS), listed(COUNTS, 80, plain)];
  const changed = (dataGroups, place, value) => {
    const bytes = mdf4(dataGroups);
    bytes.writeBigUInt64LE(BigInt(value()), place());
    return () => read(bytes);
  };
  const first = data.links[1].links[1];
  expect(
    changed(
      [data],
      () => data.at + 24,
      () => data.at,
    ),
  ).toThrow(/log.csv: .*byte \d+: .*DG block again, in a loop/);
  expect(
    changed(
      [data],
      () => first.links[0].at + 24,
      () => first.at,
    ),
  ).toThrow(/CN block again, in a loop/);
  expect(
    changed(
      [data],
      () => first.at + 8,
      () => 2 ** 40,
    ),
  ).toThrow(/limit is 128 MB/);
  expect(
    changed(
      [data],
      () => first.at + 8,
      () => 1e6,
    ),
  ).toThrow(/would run into the block/);
  expect(
    changed(
      [data],
      () => first.at + 16,
      () => 2 ** 50,
    ),
  ).toThrow(/cannot be 160 bytes long/);
  expect(
    changed(
      [data],
      () => first.links[0].at + 92,
      () => 2 ** 36 + 9,
    ),
  ).toThrow(/"k" ends at byte 11 of a record of 2/);
  expect(
    changed(
      counter(zipped),
      () => zipped.at + 32,
      () => 2 ** 33,
    ),
  ).toThrow(/unpack to 8589934592/);
  expect(
    changed(
      counter(zipped),
      () => zipped.at + 32,
      () => 100,
    ),
  ).toThrow(/does not unpack to the 100 bytes/);
  expect(
    changed(
      counter(list),
      () => list.links[0].links[1].at + 8,
      () => 24 + 78,
    ),
  ).toThrow(/80 bytes, but it has 78/);
  const circle = conversion(7, [], [0]);
  circle.links[4] = circle;
  expect(() => read(single([channel('x', { convert: circle })], 1, Buffer.from([1])))).toThrow(/in a loop/);
  const old = readFileSync(fixture('version-3.30.mdf'));
  old.writeUInt32LE(old.readUInt32LE(68), old.readUInt32LE(68) + 4);
  expect(() => read(old)).toThrow(/DG block again, in a loop/);
});

test("a campaign's samples are the same to another reader, and to ours", () => {
  const campaign = {
    name: '<Prüfstand>',
    inputs: [{ name: 'Drehzahl', unit: '1/min' }],
    outputs: [{ name: 'Öl & <p>', unit: '°C', max: 1.5 }],
  };
  const sample = (k) => ({ type: 'sample', t: k / 20, inputs: [k + 0.1], outputs: [k], demand: [-k - 1] });
  const start = [
    { type: 'start', time: '2025-01-02T03:04:05Z' },
    { type: 'section', kind: 'initial' },
  ];
  const bytes = samplesMdf(campaign, [...start, sample(0), sample(1), ...start, sample(2)]);
  const other = Mdf.fromBytes(bytes);
  expect(other.groups()).toMatchObject([{ name: '<Prüfstand>', recordCount: 3 }]);
  expect(other.startTimeNs()).toBe(1735787045n * 10n ** 9n);
  const { unit, timestamps, values } = other.read('Öl & <p>');
  expect([unit, [...timestamps], [...values]]).toEqual(['°C', [0, 0.05, 0.1], [0, 1, 2]]);
  expect(other.read('Drehzahl_demand')).toMatchObject({ unit: '1/min', values: [-1, -2, -3] });
  expect(other.read('kind').values).toEqual(['initial', 'initial', 'initial']);
  expect([...other.values('unsafe')]).toEqual([0, 0, 1]);
  expect(seriesIn(read(bytes), ['Drehzahl']).stretches.map(({ rows }) => rows.flat())).toEqual([
    [0.1, 1.1],
    [2.1],
  ]);
});
