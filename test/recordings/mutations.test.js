// Whatever is done to a file, a reader gives values or names a cause. It never fails in a way of its own.
import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError } from '../../shared/basics/errors.ts';
import { times } from '../support/numbers.js';
import { fileOf, fixture, readWhole, seriesIn } from './files.js';
import {
  bytesOf,
  channel,
  conversion,
  dataGroup,
  group,
  join,
  listed,
  mdf4,
  plain,
  segment,
  tx,
  virtualTime,
} from './writers.js';

const RUNS = Number(process.env.MUTATIONS ?? 300);

const stored = (name) => [name, readFileSync(fixture(name))];
const wave = (name, more) => ({
  path: `/'g'/'${name}'`,
  count: 4,
  properties: { wf_increment: 0.5, unit_string: 'V' },
  ...more,
});
const LINEAR = {
  'NI_Scale[1]_Scale_Type': 'Linear',
  'NI_Scale[1]_Linear_Slope': 2,
  'NI_Scale[1]_Linear_Y_Intercept': 0,
};
const bytes = Buffer.from(times(96, (k) => k));
const unsorted = (open) =>
  mdf4(
    [
      dataGroup(
        [1, 2].map((id) =>
          group(
            `g${id}`,
            [
              virtualTime(id),
              channel(`x${id}`, {
                bits: 12,
                invalid: 1,
                convert: conversion(7, [4], [tx('off'), conversion(1, [1, 2])]),
              }),
            ],
            { id, count: 10, size: 2, flagBytes: 1 },
          ),
        ),
        listed(Buffer.from(times(20, (k) => [1 + (k % 2), k, 0, 0]).flat()), open ? 80 : 30, plain),
        1,
      ),
    ],
    open,
  );

const SAMPLES = [
  ...['version-3.30.mdf', 'version-4.10-transposed.mf4', 'version-4.20-columns.mf4'].map(stored),
  ...[
    'layouts/version-4.mat',
    'layouts/simulink-structure-with-time.mat',
    'layouts/plc-time-value-pairs.csv',
    'layouts/diagnosis-groups.csv',
  ].map(stored),
  ['unsorted MDF', unsorted()],
  ['unfinished MDF', unsorted(5)],
  [
    'TDMS',
    join(
      segment({ objects: [wave('a', { type: 'f64' }), wave('b', { type: 'i32' })], data: bytes }),
      segment({ data: bytes, interleaved: true, little: false }),
      segment({
        objects: [wave('c', { widths: [4], scalers: [[3, 0, 2, 0]], properties: LINEAR })],
        data: bytes,
      }),
    ),
  ],
];

const place = fc.noBias(fc.nat(2 ** 30));
const extreme = fc.constantFrom(0, 1, 8, 24, 255, 2 ** 16 - 1, 2 ** 24, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1);
/** Each changes a copy of the file. A link is made from another word of the file, which is how loops come about. */
const mutation = fc.oneof(
  fc.tuple(place, fc.nat(255)).map(
    ([at, byte]) =>
      (file) =>
        file.fill(byte, at % file.length, (at % file.length) + 1),
  ),
  fc.tuple(place, extreme).map(
    ([at, value]) =>
      (file) => (bytesOf('u32', [value]).copy(file, (at % file.length) & ~1), file),
  ),
  fc.tuple(place, place).map(
    ([at, from]) =>
      (file) => (
        file.copy(file, (at % file.length) & ~7, (from % file.length) & ~7, ((from % file.length) & ~7) + 8),
        file
      ),
  ),
  place.map((at) => (file) => file.subarray(0, 1 + (at % file.length))),
);

test.each(SAMPLES)('%s is read or refused, however it is damaged', (_, whole) => {
  const file = fileOf('');
  const outcomes = { read: 0, refused: 0 };
  fc.assert(
    fc.property(fc.array(mutation, { minLength: 1, maxLength: 3 }), (changes) => {
      writeFileSync(
        file,
        changes.reduce((changed, change) => change(changed), Buffer.from(whole)),
      );
      try {
        const recording = readWhole(file);
        outcomes.read++;
        const names = recording.columns.filter(({ kind }) => kind === 'number').map(({ name }) => name);
        const { stretches } =
          names.length > 0 ? seriesIn(recording, [names[0], names.at(-1)]) : { stretches: [] };
        expect(stretches.every(({ rows }) => rows.every((row) => !row.some(Number.isNaN)))).toBe(true);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/log\.csv: \S+ \S+/);
        outcomes.refused++;
      }
    }),
    { numRuns: RUNS },
  );
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(0);
});
