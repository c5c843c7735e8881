import fc from 'fast-check';
import iconv from 'iconv-lite';
import { truncateSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError } from '../../shared/basics/errors.ts';
import { contentOf, fileOf, read, readWhole, said } from './files.js';

const plain = { u: [1.5, 2], y: [-3, 4.25] };
const withUnits = { 'u|V': [1.5, 2], 'y|°C': [-3, 4.25] };

test.each([
  ['trailing commas', '"u","y",\n1.5,-3,\n2,4.25,\n\n', plain, /^$/],
  ['spaces after commas', '"u", "y"\n1.5, -3\n2, 4.25', plain, /^$/],
  ['aligned text', 'u [V]   y [°C]\n-----   -----\n  1,5   -3,0\n  2,0   4,25\n', withUnits, /line 2/],
  ['spaces in aligned names', 'oil in   oil out\n1 2\n3 4', { 'oil in': [1, 3], 'oil out': [2, 4] }, /^$/],
  ['names in a comment', '# u y\n1.5 -3\n2 4.25\n', plain, /^$/],
  ['units in names', 'u (V)\ty / °C\n1.5\t−3\n2\t4.25', withUnits, /^$/],
  [
    'a units row',
    '"Rig; A"\n""\n"u ";"y "\n"V";"°C"\n"1,5";"-3"\n"2";"4,25"',
    withUnits,
    /line 1: .*preamble/,
  ],
  [
    'settings above the names',
    'Operator;AB\nRate;100\nGain;2\n\nu;y\n1,5;-3\n2;4,25',
    plain,
    /lines 1, 2, 3/,
  ],
  ['a date above the names', '2024-05-06\nu,y\n1.5,-3\n2,4.25', plain, /line 1: .*preamble/],
  ['a declared separator', 'sep=|\nu|y\n1.5|-3\n2|4.25', plain, /line 1/],
  ['numbers as names', 'u;4711\nV;mm\n1;2\n3;4', { 'u|V': [1, 3], '4711|mm': [2, 4] }, /^$/],
  ['no names', '1,2.5\n3,4', { column1: [1, 3], column2: [2.5, 4] }, /--names-line/],
  ['one column', 'u\n1,5\n2,25\n', { u: [1.5, 2.25] }, /^$/],
  ['one row', 'u,y\n1,2', { u: [1], y: [2] }, /^$/],
  ['thousands', 'u;y\n1.234,5;2\n3;4', { u: [1234.5, 3], y: [2, 4] }, /^$/],
  ['a doubtful mark', 'u;y\n1,234;2\n3;4', { u: [1.234, 3], y: [2, 4] }, /line 2: .*1234, set --decimal/],
  ['labels first', 'step,u\nidle,1\nload,2', { step: 'text', u: [1, 2] }, /"step" holds text/],
  ['a break in a cell', 'u,note\n1,"a\nb"\n,c', { u: [1, NaN], note: 'text' }, /line 4: column "u"/],
  ['a stray quote', 'u,note\n1,"a\n2,b\n3,c', { u: [1, 2, 3], note: 'text' }, /holds text/],
  ['a fault', 'u,y\n1,2\n3,OVER\n5,6', { u: [1, 3, 5], y: [2, NaN, 6] }, /line 3: "OVER" in column "y"/],
  ['a fault first', 'u,y\nOVER,2\n3,4\n5,6', { u: [NaN, 3, 5], y: [2, 4, 6] }, /line 2: "OVER"/],
  [
    'a fault in a sparse first row',
    'u,y,z\nOVER,,2\n3,4,\n5,6,',
    { u: [NaN, 3, 5], y: [NaN, 4, 6], z: [2, NaN, NaN] },
    /line 2: "OVER"/,
  ],
  ['NaN first', 'u,y\nNaN,NaN\n3,4', { u: [NaN, 3], y: [NaN, 4] }, /line 2/],
  ['a cell too many', 'u,y\n1,2\n3,4,5\n6,7', { u: [1, NaN, 6], y: [2, NaN, 7] }, /line 3: more than 2/],
  ['a summary', 'u,y\n1.5,-3\n\n2,4.25\nMean,0.6', plain, /line 3: empty[^]*line 5: text/],
  [
    'a table of gains above the names',
    'Signal,Unit,Gain\nu,V,1\ny,bar,2\n\nu,y\n1.5,-3\n2,4.25',
    { 'u|V': plain.u, 'y|bar': plain.y },
    /preamble/,
  ],
  [
    'a few notes',
    `u,note,n\n1,a,5\n2,b,6\n3,c,7\n${'4,,\n'.repeat(4)}`,
    { u: [1, 2, 3, 4, 4, 4, 4], note: 'text', n: [5, 6, 7, NaN, NaN, NaN, NaN] },
    /"note" holds text/,
  ],
  [
    'a key before each value',
    'T = 1 V\nT = 2 V',
    { column1: 'text', column2: 'text', column3: [1, 2], column4: 'text' },
    /no line of names/,
  ],
  ['a name twice', 'u,u\n1,2', { u: [1], u_2: [2] }, /more than one column/],
])('a table with %s', (_, text, content, warning) => {
  const recording = read(text);
  expect(contentOf(recording)).toEqual(content);
  expect(said(recording)).toMatch(warning);
  expect(contentOf(read(text, recording.options))).toEqual(content);
});

test('numbers come back exactly, however the table is spelled', () => {
  const file = fileOf('');
  const number = fc.oneof(
    // The very ends of the range are marks for "no value".
    fc.integer({ min: -2e9, max: 2e9 }),
    fc.integer().map((n) => n / 1e5),
    fc.double({ noNaN: true, min: -1e30, max: 1e30 }).map((x) => x + 0),
  );
  const spelling = fc.record({
    marks: fc.constantFrom(',.', ';.', ';,', '\t.', '\t,', ' .', ' ,', '|.'),
    end: fc.constantFrom('\n', '\r\n', '\r'),
    encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'windows-1252'),
    addBOM: fc.boolean(),
    quote: fc.constantFrom('', '"'),
    title: fc.boolean(),
    trailing: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(fc.tuple(number, number, number), { minLength: 1 }), spelling, (rows, how) => {
      const [separator, decimal] = how.marks;
      const line = (cells) =>
        cells.map((cell) => how.quote + cell + how.quote).join(separator) + (how.trailing ? separator : '');
      const data = rows.map((row) => row.map((value) => `${value}`.replace('.', decimal)));
      const lines = [
        ...(how.title ? ['Prüfstand', ''] : []),
        ...[['Öl', 'p', 'n'], ['°C', 'bar', '1/min'], ...data].map(line),
      ];
      writeFileSync(file, iconv.encode(lines.join(how.end), how.encoding, how));
      const [a, b, c] = [0, 1, 2].map((i) => rows.map((row) => row[i]));
      expect(contentOf(readWhole(file))).toEqual({ 'Öl|°C': a, 'p|bar': b, 'n|1/min': c });
    }),
    { numRuns: 150 },
  );
});

test('a decimal comma is found after many whole numbers', () => {
  expect(read(`u;y\n${'0;0\n'.repeat(2000)}0,5;1`).columns[0].values.at(-1)).toBe(0.5);
});

test('one damaged byte spoils no other character', () => {
  const recording = read(Buffer.concat([Buffer.from('Öl [°C],note\n1,'), Buffer.from([0xff])]));
  expect(contentOf(recording)['Öl|°C']).toEqual([1]);
  expect(said(recording)).toMatch(/line 2 has bytes/);
});

test('a second table is reported and can be chosen', () => {
  const text = 'u,y\n1.5,-3\n2,4.25\n\nSecond run\na,b,c\n1,2,3\n4,5,6\n7,8,9\n';
  expect(contentOf(read(text))).toEqual(plain);
  expect(said(read(text))).toMatch(/2 tables.*--table.*lines 6 to 9/);
  expect(contentOf(read(text, { table: 2 }))).toEqual({ a: [1, 4, 7], b: [2, 5, 8], c: [3, 6, 9] });
  expect(() => read(text, { table: 3 })).toThrow(/no table 3/);
});

test('options overrule guesses', () => {
  const options = { namesLine: 1, unitsLine: 2, firstDataLine: 4, decimal: '.', encoding: 'windows-1251' };
  const bytes = iconv.encode('Ток;2\nамп;x\n0;0\n1,234;5', 'windows-1251');
  expect(contentOf(read(bytes, options))).toEqual({ 'Ток|амп': [1234], '2|x': [5] });
  expect(() => read(bytes, { namesLine: 4, firstDataLine: 3 })).toThrow(/--names-line 4/);
  expect(() => read(bytes, { encoding: 'runes' })).toThrow(/"runes" is unknown/);
});

test('LVM takes its times from Delta_X, and each segment is a table', () => {
  const segment = (start) =>
    `\t\nChannels\t1\t\nY_Unit_Label\tVolts\t\nX0\t${start}\t\nDelta_X\t2,5E-1\t\n***End_of_Header***\nX_Value\tu\tComment\n\t1,500\n\t2,000\n`;
  const text = `LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\n${segment(0)}${segment(8)}`;
  expect(contentOf(read(text))).toEqual({ 'X_Value|s': [0, 0.25], 'u|Volts': [1.5, 2] });
  expect([...read(text, { table: 2 }).times]).toEqual([8, 8.25]);
});

test('catman has its names far above the data', () => {
  const text =
    'HBM_CATMAN_DATAFILE_40\n\nSEPARATOR: 59\nMAXLINES: 3\n\nTime;F\ns;µm/m\n2020-01-02-10:00;2020-01-02-10:00\n0 Tare;0 Tare\n\n0.0;7\n0.5;8\n';
  const recording = read(Buffer.from(text, 'latin1'));
  expect(contentOf(recording)).toEqual({ 'Time|s': [0, 0.5], 'F|µm/m': [7, 8] });
  expect(said(recording)).toMatch(/promises 3 rows, but there are 2/);
});

test.each([
  ['', /empty/],
  ['u,y\n', /no rows of numbers/],
  ['\xd0\xcf\x11\xe0\xa1\xb1', /old Excel/],
  ['MATLAB 7.3 MAT-file', /MAT 7.3 file is damaged/],
  ['PK\x03\x04 and no more', /damaged/],
  ['\x7fELF\x02\x01\x01\x03\x04\x05', /binary file/],
])('what cannot be read is refused with its cause (%#)', (content, cause) => {
  const attempt = () => read(Buffer.from(content, 'latin1'));
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(cause);
});

test('a file beyond the limit is refused', () => {
  const file = fileOf('u\n1\n');
  truncateSync(file, 257 * 2 ** 20);
  expect(() => readWhole(file)).toThrow(/limit is 256 MB/);
});
