import { strToU8, zipSync } from 'fflate';
import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { contentOf, read, readWhole, said, withPython, written } from './files.js';

const withOpenpyxl = withPython('openpyxl');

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
  const recording = readWhole(file);
  expect(contentOf(recording)).toEqual({
    When: [86400.25, 86401.25, 86402.25],
    'p <in>|bar': [0, 0.125, 0.25],
    Öl: [0, NaN, -2],
  });
  expect(said(recording)).toMatch(/2 tables.*"Run & rest".*"Clock"[^]*line 5: column "Öl"/);
  expect(contentOf(readWhole(file, { table: 2 }))).toEqual({ at: [3600, 3602], u: [1e-9, 2.5] });
});

const workbook = (more) =>
  Buffer.from(
    zipSync({
      'xl/workbook.xml': strToU8('<x:sheets><x:sheet name="a>b" r:id="r1"/></x:sheets>'),
      'xl/_rels/workbook.xml.rels': strToU8('<Relationship Id="r1" Target="worksheets/s.xml"/>'),
      'xl/sharedStrings.xml': strToU8('<sst><si><r><t>y</t></r><r><t>&#50;</t></r></si></sst>'),
      'xl/worksheets/s.xml': strToU8(
        '<x:sheetData><x:row><x:c t="inlineStr"><x:is><x:t>u</x:t></x:is></x:c><x:c t="s"><x:v>0</x:v></x:c></x:row>' +
          '<x:row><x:c><x:f>1+1</x:f><x:v>2</x:v></x:c><x:c t="e"><x:v>#DIV/0!</x:v></x:c></x:row></x:sheetData>',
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

test('a sheet that is not well-formed is refused', () => {
  expect(() =>
    read(workbook({ 'xl/worksheets/s.xml': strToU8('<sheetData><row><c><v>1</c></row>') })),
  ).toThrow(/workbook is damaged/);
});

test('a control character in a text is forgiven', () => {
  const strings = strToU8('<sst><si><t>y\x01&#2;</t></si></sst>');
  expect(read(workbook({ 'xl/sharedStrings.xml': strings })).columns[0]).toMatchObject({
    name: 'u',
    first: 2,
  });
});
