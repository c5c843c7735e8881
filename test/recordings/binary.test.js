import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError } from '../../shared/errors.ts';
import { readRecording } from '../../src-main/recordings/read.ts';
import { testWith } from '../support/tools.js';
import { contentOf, fileOf, read, said } from './files.js';

const PYTHON = '/usr/bin/python3';
const withOpenpyxl = testWith([PYTHON, '-c', 'import openpyxl'], 'apt install python3-openpyxl');
const withScipy = testWith([PYTHON, '-c', 'import scipy'], 'apt install python3-scipy');

function written(name, script) {
  const file = fileOf('', name);
  execFileSync(PYTHON, ['-c', `import sys\nfile = sys.argv[1]\n${script}`, file]);
  return file;
}

withOpenpyxl('a workbook gives its sheets, dates and strings', () => {
  const file = written(
    'log.xlsx',
    `
import datetime as d, openpyxl
book = openpyxl.Workbook()
book.active.append(['Only a title'])
sheet = book.create_sheet('Run & rest')
for row in [['Rig 3'], [], [None, 'When', 'p <in> [bar]', 'Öl']]: sheet.append(row)
for k in range(3): sheet.append([None, d.datetime(1970, 1, 2, 0, 0, k, 250000), k / 8, None if k == 1 else -k])
other = book.create_sheet('Clock')
for row in [['at', 'u'], [d.time(1, 0, 0), 1e-9], [d.time(1, 0, 2), '2,5']]: other.append(row)
book.save(file)`,
  );
  const recording = readRecording(file);
  expect(contentOf(recording)).toEqual({
    When: [86400.25, 86401.25, 86402.25],
    'p <in>|bar': [0, 0.125, 0.25],
    Öl: [0, NaN, -2],
  });
  expect(said(recording)).toMatch(/2 tables.*"Run & rest".*"Clock"[^]*line 5: column "Öl"/);
  expect(contentOf(readRecording(file, { table: 2 }))).toEqual({ at: [3600, 3602], u: [1e-9, 2.5] });
});

const workbook = (more) =>
  Buffer.from(
    zipSync({
      'xl/workbook.xml': strToU8('<x:sheets><x:sheet name="a>b" r:id="r1"/></x:sheets>'),
      'xl/_rels/workbook.xml.rels': strToU8('<Relationship Id="r1" Target="worksheets/s.xml"/>'),
      'xl/sharedStrings.xml': strToU8('<sst><si><r><t>y</t></r><r><t>&#50;</t></r></si></sst>'),
      'xl/worksheets/s.xml': strToU8(
        '<x:row><x:c t="inlineStr"><x:is><x:t>u</x:t></x:is></x:c><x:c t="s"><x:v>0</x:v></x:c></x:row>' +
          '<x:row><x:c><x:f>1+1</x:f><x:v>2</x:v></x:c><x:c t="e"><x:v>#DIV/0!</x:v></x:c></x:row>',
      ),
      ...more,
    }),
  );

test('inline and formatted strings, formulas and errors are read', () => {
  expect(contentOf(read(workbook()))).toEqual({ u: [2], y2: [NaN] });
});

test('a workbook that would unpack beyond the limit is refused', () => {
  // The declared size must be one that the packed bytes could have.
  const bytes = workbook({ 'xl/styles.xml': randomBytes(2 ** 20) });
  bytes.writeUInt32LE(501 * 2 ** 20, bytes.lastIndexOf('PK\x01\x02') + 24);
  expect(() => read(bytes)).toThrow(/more than 500 MB/);
});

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
    const recording = readRecording(each);
    expect(contentOf(recording)).toEqual({
      ...Object.fromEntries('i1 u1 i2 u2 i4 u4 i8 u8 f4'.split(' ').map((kind) => [kind, [1, 2, 100]])),
      tall_1: [1, 3, 5],
      tall_2: [2, 4, 6],
      wide_1: [1, 2, 3],
      wide_2: [4, 5, 6],
      'rig.in.p': [-1, 0.5, NaN],
    });
    expect(said(recording)).toMatch(/gain = 2.5, note \(text\), z \(complex\)/);
    expect(contentOf(readRecording(each, { table: 2 }))).toEqual({ short: [7, 8] });
    expect(() => read(readFileSync(each).subarray(0, -9))).toThrow(/cut short/);
  }
  const [whole, broken] = [readFileSync(file), fileOf('')];
  fc.assert(
    fc.property(fc.integer({ min: 128, max: whole.length - 1 }), fc.nat(255), (at, byte) => {
      writeFileSync(broken, whole.with(at, byte));
      try {
        expect(readRecording(broken).rows).toBeGreaterThan(1);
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
