// Every export says who made it, when, and the user's own texts, which stay text.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { Mdf } from 'mf4-rs';
import Papa from 'papaparse';
import protobuf from 'protobufjs';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { version } from '../../package.json';
import { samplesCsv } from '../../src-main/export/csv.ts';
import { wallClockOf } from '../../src-main/export/wall-clock.ts';
import { correctCampaign } from '../../src-main/journal/correcting.ts';
import { readCampaign } from '../../src-main/journal/folder.ts';
import { seedRecords } from '../../src-main/campaign/seeding.ts';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { exportFile } from '../../src-main/service/exporting.ts';
import { openSource } from '../../src-main/service/sources.ts';
import { hillSettings } from '../support/campaigns.js';
import { journalOf } from '../support/cli.js';
import { models } from '../support/export-models.js';
import { exported, pythonWith, STRICT_C, testWithGcc } from '../support/exports.js';
import { scratchFolder } from '../support/folders.js';
import { storeCampaign } from '../support/stored.js';
import { testWith } from '../support/tools.js';

const PAIRS = [
  ['serial', 'A17'],
  ['__proto__', '*/ #error no /* ??/'],
  ['"\'<b>&', '"""\nraise SystemExit(3)\r\n\'\'\' \\'],
  ['%{', '%{\n]]></e><script>alert(1)</script>'],
  ['time', '2026-01-02 03:04:05'],
  ['sum', '=cmd|1;2;3;4;5;6;7;8;9;10;11;12;13;14;15\t1,5'],
  ['Prüfer', '李 🙂 \u202e\0'],
];
const meta = Object.fromEntries(PAIRS);
const made = { version: '0.1.9+abc', time: '2026-03-04T05:06:07.000Z' };
const model = { ...models.nx, made, meta };
const flat = (text) => text.replace(/[\n\r\t\0\u202e]/g, ' ');
const FLAT = PAIRS.map((pair) => pair.map(flat));
const EXPORTED = new RegExp(`Tiptoe ${version} at \\d{4}-\\S+Z`);
const { python, test: testWithNumpy } = pythonWith('numpy');

function elementsIn(xml) {
  const [parser, elements] = [new SaxesParser(), []];
  parser.on('opentag', ({ name, attributes }) => elements.push({ tag: name, ...attributes, inner: '' }));
  parser.on('text', (text) => elements.length > 0 && (elements.at(-1).inner += text));
  parser.write(xml).close();
  return elements;
}

function expectHead(file) {
  const text = readFileSync(file, 'utf8');
  expect(text).toMatch(EXPORTED);
  for (const part of [`Made by: Tiptoe ${made.version} at ${made.time}`, 'serial: A17', 'Prüfer: 李 🙂'])
    expect(text).toContain(part);
}

function oldCampaign() {
  const folder = join(scratchFolder(), 'run');
  cpSync(new URL('../fixtures/format-1/campaign', import.meta.url), folder, { recursive: true });
  return folder;
}

async function written(folder, format, options) {
  const file = join(scratchFolder(), `out.${format === 'mdf' ? 'mf4' : format}`);
  const notes = await exportFile(folder, format, file, options);
  return { file, notes, bytes: readFileSync(file), text: readFileSync(file, 'utf8') };
}

testWithGcc('C compiles, and names its version', async () => {
  const { file, write, run } = await exported(model, 'c', 'rig.c');
  expectHead(file);
  write('main.c', '#include <stdio.h>\n#include "rig.c"\nint main(void) { puts(RIG_TIPTOE_VERSION); }\n');
  run('gcc', [...STRICT_C, '-O0', 'main.c', '-o', 'main', '-lm']);
  expect(run('./main', []).trim()).toBe(version);
});

testWithNumpy('Python gives the texts back', async () => {
  const { file, run } = await exported(model, 'python', 'rig.py');
  expectHead(file);
  const script = 'import json, rig; print(json.dumps([rig.TIPTOE_VERSION, list(rig.META.items())]))';
  expect(JSON.parse(run(python, ['-c', script]))).toEqual([version, PAIRS]);
});

testWith(['octave-cli', '--version'], 'octave')('Octave gives the texts back', async () => {
  const { file, run } = await exported(model, 'matlab', 'rig.m');
  expectHead(file);
  const script = "i = rig(); for t = reshape(i.meta.', 1, []), fwrite(stdout, [t{1}, '~']); end";
  expect(run('octave-cli', ['--norc', '--no-history', '--quiet', '--eval', script])).toBe(
    `${PAIRS.flat().join('~')}~`,
  );
});

testWithGcc('an FMU has them in its description, and the same GUID without them', async () => {
  const [stamped, plain] = await Promise.all(
    [model, models.nx].map((one) => exported(one, 'fmu', 'rig.fmu')),
  );
  const [files, others] = [stamped, plain].map(({ file }) => unzipSync(readFileSync(file)));
  const [elements, [other]] = [files, others].map((one) =>
    elementsIn(strFromU8(one['modelDescription.xml'])),
  );
  expect(elements[0]).toMatchObject({ generationTool: `Tiptoe ${version}`, guid: other.guid });
  expect(elements[0].generationDateAndTime).toMatch(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/);
  expect(elements.find(({ tag }) => tag === 'Made')).toMatchObject(made);
  expect(elements.flatMap(({ tag, name, text }) => (tag === 'Meta' ? [[name, text]] : []))).toEqual(FLAT);
  const source = strFromU8(files['sources/rig.c']);
  stamped.write('head.c', `${source.slice(0, source.search(/^#if /m))}int whole;\n`);
  expectHead(join(stamped.folder, 'head.c'));
  execFileSync('gcc', [...STRICT_C, '-fsyntax-only', 'head.c'], { cwd: stamped.folder });
});

test('ONNX, the model file and the report have them', async () => {
  const schema = `syntax = "proto2"; message Entry { optional string key = 1; optional string value = 2; }
    message Model { optional string version = 3; repeated Entry entries = 14; }`;
  const bytes = readFileSync((await exported(model, 'onnx', 'rig.onnx')).file);
  const onnx = protobuf.parse(schema).root.lookupType('Model').decode(bytes);
  const entry = (name) => JSON.parse(onnx.entries.find(({ key }) => key === name).value);
  expect([onnx.version, entry('made'), Object.entries(entry('meta'))]).toEqual([version, made, PAIRS]);

  const copy = openSource((await exported(model, 'json', 'copy.json')).file).model();
  expect([copy.made, copy.exported.version, Object.entries(copy.meta)]).toEqual([made, version, PAIRS]);

  const { file } = await exported(model, 'report', 'rig.html');
  const [, table] = /class="notes origin">(.*?)<\/div>/s.exec(readFileSync(file, 'utf8'));
  const cells = elementsIn(table.replace('\0', '')).filter(({ tag }) => !['table', 'tr'].includes(tag));
  expect(cells[1].inner).toMatch(EXPORTED);
  expect(cells.slice(4).map(({ inner }) => inner)).toEqual(
    PAIRS.flat().map((text) => text.replace(/[\r\0]/g, '')),
  );
});

test('a correction reaches the exports, the journal keeps what was there, and an old model gets no stamp', async () => {
  const folder = oldCampaign();
  await correctCampaign(folder, [{ key: 'meta', to: { serial: 'A71' } }]);
  await correctCampaign(folder, [{ key: 'meta', from: { serial: 'A71' }, to: meta }]);
  expect(journalOf(folder).at(-1).correction).toMatchObject({ version, before: { serial: 'A71' } });
  const copy = JSON.parse((await written(folder, 'json')).text);
  expect([copy.made, copy.exported.version, Object.entries(copy.meta)]).toEqual([undefined, version, PAIRS]);

  const { bytes } = await written(folder, 'mdf');
  const [comment] = /<HDcomment.*<\/HDcomment>/.exec(bytes.toString());
  expect(elementsIn(comment).flatMap(({ tag, name, inner }) => (tag === 'e' ? [[name, inner]] : []))).toEqual(
    FLAT,
  );
  expect(bytes.toString()).toContain(`<tool_version>${version}<`);

  const { campaign, records } = readCampaign(folder);
  const count = [...records].filter(({ type }) => type === 'sample').length;
  expect(Mdf.fromBytes(bytes).groups()).toMatchObject([{ recordCount: count }]);
  const csv = await written(folder, 'csv', { wallClock: true });
  const rows = Papa.parse(csv.text.trim(), { delimiter: ',' }).data;
  expect(csv.text.trim().split('\n')).toHaveLength(count + 1);
  expect(rows[0].slice(-PAIRS.length)).toEqual(FLAT.map(([name]) => `meta_${name}`));
  expect(rows[1].slice(-PAIRS.length - 1)).toEqual([
    expect.stringMatching(EXPORTED),
    ...FLAT.map(([, text]) => text.replace(/^=/, "'=")),
  ]);

  const bare = join(scratchFolder(), 'bare.csv');
  writeFileSync(bare, Papa.unparse(rows.map((row) => row.slice(0, rows[0].indexOf('wall_clock')))));
  const seeded = (path) => seedRecords({ ...campaign, seedData: [{ path }] })[0].windows;
  expect(seeded(bare).length).toBeGreaterThan(0);
  expect(seeded(csv.file)).toEqual(seeded(bare));
});

test('no label changes how the samples are read back', async () => {
  const { campaign, records } = readCampaign(oldCampaign());
  const samples = [...records];
  const file = join(scratchFolder(), 'samples.csv');
  const readBack = (meta) => {
    writeFileSync(file, samplesCsv({ ...campaign, meta }, samples));
    return seedRecords({ ...campaign, seedData: [{ path: file }] });
  };
  const plain = readBack();
  const texts = [
    '',
    '17',
    '1,5',
    '1.234,5',
    '2026-01-02',
    '12:30:00',
    '1|2|3',
    ' "a", "b" ',
    'x, "',
    '# a: b',
    '5 bar',
    'ü'.repeat(2000),
  ];
  for (const text of texts) {
    expect(readBack({ time: text, date: text, 't [ms]': text }), text).toEqual(plain);
    expect(readBack({ [`a${text.slice(0, 50)}`]: text }), text).toEqual(plain);
  }
});

const T0 = Date.parse('2026-05-01T08:00:00Z');
const at = (seconds) => new Date(T0 + 1000 * seconds).toISOString();
const READING = { inputs: [3, 0], outputs: [9] };
const start = (seconds, more) => ({
  type: 'start',
  time: at(seconds),
  clock: 'real',
  watchdog: true,
  ...READING,
  ...more,
});
const sample = (t, seconds) => ({
  type: 'sample',
  t,
  time: seconds && at(seconds),
  demand: [3, 0],
  ...READING,
});
const end = (seconds) => ({
  type: 'end',
  time: at(seconds),
  outcome: 'stopped',
  reason: '',
  safeConfirmed: true,
});
const secondsIn = (records) => wallClockOf(records).times.map((time) => time && (time - T0) / 1000);

test('samples keep their wall-clock times across a slip and a resumed run', async () => {
  const records = [
    start(0),
    sample(0.1, 30.1),
    sample(0.5, 30.5),
    end(31),
    start(900),
    sample(0.6, 960),
    end(961),
  ];
  const folder = storeCampaign(scratchFolder(), hillSettings(), records);
  const csv = await written(folder, 'csv', { wallClock: true });
  const { data } = Papa.parse(csv.text.trim(), { header: true });
  expect([data.map((row) => row.wall_clock), csv.notes]).toEqual([[30.1, 30.5, 960].map(at), []]);
  const mdf = Mdf.fromBytes((await written(folder, 'mdf', { wallClock: true })).bytes);
  expect(mdf.startTimeNs()).toBe(BigInt(T0 + 30_100) * 10n ** 6n);
  const { timestamps, values } = mdf.read('bench_time');
  expect([[...timestamps], [...values]]).toEqual([
    [0, 0.4, 929.9],
    [0.1, 0.5, 0.6],
  ]);
});

test('times that were not kept are worked out only where that is sound, and a simulation’s are explained', () => {
  const settings = campaignSchema.parse(hillSettings({ settleMs: 20_000 }));
  const old = [
    start(0, { settings }),
    sample(1),
    end(90),
    start(100),
    sample(2),
    end(102),
    start(200),
    sample(3),
    end(400),
  ];
  expect(secondsIn(old)).toEqual([21, 101, null]);
  expect(wallClockOf(old).notes).toEqual([
    expect.stringMatching(/^Runs 1, 2 .* worked out from/),
    expect.stringMatching(/^Run 3 .* cannot be worked out/),
  ]);
  const simulated = [
    start(0, { clock: 'step' }),
    sample(60),
    end(1),
    start(2, { clock: 'step' }),
    sample(61),
  ];
  expect(secondsIn(simulated)).toEqual([60, 61]);
  expect(wallClockOf(simulated).notes).toEqual([expect.stringContaining('simulated clock')]);
});
