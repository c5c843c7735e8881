import iconv from 'iconv-lite';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSettings } from '../../src-main/journal/folder.ts';
import { hillSettings } from '../support/campaigns.js';
import { hillBench, hillFiles, tiptoe } from '../support/cli.js';

test.each([
  ['a wrong type', (c) => (c.sections = '20'), /line \d+: sections must be a number, not "20"/],
  ['a missing field', (c) => delete c.inputs[1].max, /inputs\[1\]\.max is missing/],
  ['a misspelt key', (c) => (c.outputs[0].mx = 17), /outputs\[0\]\.mx is not a known setting/],
  ['an unknown method', (c) => (c.method = 'fast'), /method must be one of "lookahead"/],
  ['an unknown driver', (c) => (c.bench.driver = 'profibus'), /bench\.driver must be one of "line"/],
  [
    'a start region outside the range',
    (c) => (c.inputs[0].start.max = 11),
    /inputs\[0\]\.start\.max 11 lies outside/,
  ],
  [
    'a safe point outside the start region',
    (c) => (c.inputs[0].safe = 7),
    /inputs\[0\]\.safe 7 lies outside the start region/,
  ],
  [
    'both alpha and a budget',
    (c) => Object.assign(c, { alpha: 0.1, riskBudget: 0.1 }),
    /riskBudget stands in place of alpha/,
  ],
  [
    'an output that feeds back without delay',
    (c) => (c.outputs[0].lags = [0]),
    /outputs\[0\]\.lags\[0\] must be at least 1/,
  ],
  [
    'a trip level within the limit',
    (c) => (c.outputs[0].trip = 17),
    /outputs\[0\]\.trip must lie beyond a limit/,
  ],
  ['one name for two channels', (c) => (c.outputs[0].name = 'a'), /outputs\[0\]\.name "a" already names/],
  ['a name that the bench lacks', (c) => (c.inputs[1].name = 'valve'), /settings\.json[^]*inputs\[1\]\.name/],
])('%s is refused, with nothing armed or written', async (_, spoil, message) => {
  const bench = await hillBench();
  const { file, out } = hillFiles(bench.address);
  const settings = JSON.parse(readFileSync(file, 'utf8'));
  spoil(settings);
  writeFileSync(file, JSON.stringify(settings, null, 2));
  const { code, stderr } = await tiptoe('run', file, '--out', out);
  expect(stderr).toMatch(message);
  expect(code).toBe(2);
  expect(bench.requests.filter(({ verb }) => verb !== 'HELLO')).toEqual([]);
  expect(existsSync(out)).toBe(false);
});

test('a plausible range that ends below the limit is warned of, and its campaign stays usable', async () => {
  const bench = await hillBench();
  const outputs = [{ name: 'p', unit: 'MPa', max: 18, plausible: { max: 17 } }];
  const { file, out } = hillFiles(bench.address, { outputs, initialSections: 1, sections: 0 });
  const { stdout, stderr } = await tiptoe('run', file, '--out', out);
  expect(stdout + stderr).toContain('Warning: The plausible range of p ends at 17.');
  expect((await tiptoe('safe', out)).code).toBe(0);
});

test('a folder that holds a campaign is left alone, by run and by export', async () => {
  const bench = await hillBench();
  const { file, out } = hillFiles(bench.address, { sections: 0 });
  await tiptoe('run', file, '--out', out);
  const journal = join(out, 'journal.jsonl');
  const [before, requests] = [readFileSync(journal, 'utf8'), bench.requests.length];
  expect(await tiptoe('run', file, '--out', out)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/--out .* already holds/),
  });
  expect((await tiptoe('export', out, '--format', 'csv', '--out', journal)).code).toBe(2);
  expect(readFileSync(journal, 'utf8')).toBe(before);
  expect(bench.requests).toHaveLength(requests);
});

test('wrong arguments and files that are no model end with status 2', async () => {
  const { file } = hillFiles('COM3');
  expect((await tiptoe('run', file)).code).toBe(2);
  expect(await tiptoe('simulate', file, file)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('not a Tiptoe model'),
  });
  expect(await tiptoe('resume', `${file}.missing`)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('no such folder'),
  });
});

const text = JSON.stringify(hillSettings({ name: 'Prüfstand' }), null, 2);
const settingsFrom = (bytes) => {
  const { file } = hillFiles('COM3');
  writeFileSync(file, bytes);
  return readSettings(file);
};

test.each([
  ['UTF-8 with a BOM', Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['UTF-16 without a BOM', Buffer.from(text, 'utf16le')],
  ['Windows-1252', Buffer.from(text, 'latin1')],
])('settings in %s are ordinary', (_, bytes) => {
  expect(settingsFrom(bytes)).toMatchObject({ name: 'Prüfstand', sections: 20 });
});

const inCodePage = (name, codePage) => iconv.encode(text.replace('Prüfstand', name), codePage);

test.each([
  'Ölgröße 20 °C, 5 mm³ ± 1 µm',
  'Modèle à pièce prêt, été',
  'Presión del año',
  'Pressão',
  'Første måling',
  'Velocità',
])('the name "%s" is read from Windows-1252', (name) =>
  expect(settingsFrom(inCodePage(name, 'windows-1252')).name).toBe(name),
);

test.each([
  ['Otáčky', 'windows-1250'],
  ['Měření', 'windows-1250'],
  ['Průtok', 'windows-1250'],
  ['Ciśnienie', 'windows-1250'],
  ['Przepływ', 'windows-1250'],
  ['Hőmérséklet', 'windows-1250'],
  ['Давление', 'windows-1251'],
  ['U, В', 'windows-1251'],
  ['Πίεση', 'windows-1253'],
  ['Basınç', 'windows-1254'],
  ['圧力表', 'shift_jis'],
  ['压力', 'gbk'],
  ['압력', 'euc-kr'],
  ['Prüfstand', 'cp850'],
  ['20 °C', 'cp850'],
])('the name "%s" in %s is refused and not garbled', (name, codePage) => {
  expect(() => settingsFrom(inCodePage(name, codePage))).toThrow(
    /\.json, line \d+: this is not UTF-8.*save the file as UTF-8/,
  );
});

test('broken JSON and a limit given twice are reported by line', () => {
  expect(() => settingsFrom(text.replace('"format": 1,', '"format": 1'))).toThrow(
    /line 3: this is not valid JSON \(comma expected\)/,
  );
  expect(() => settingsFrom(text.replace('"max": 18', '"max": 18, "max": 80'))).toThrow(
    /line \d+: outputs\[0\]\.max is given twice/,
  );
});
