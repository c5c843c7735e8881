import Ajv from 'ajv/dist/2020.js';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outputPlace } from '../shared/rig/channels.ts';
import { journalOf, tiptoe } from './support/cli.js';
import { scratchFolder } from './support/folders.js';
import { expectClose } from './support/numbers.js';

// What each format wrote. These files are never regenerated: every later version must open them as they are.
const fixture = (name, format = 1) => join('test', 'fixtures', `format-${format}`, name);
const json = (file) => JSON.parse(readFileSync(file, 'utf8'));
const numbers = (csv) =>
  csv
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));

/** `changed` matches the columns that may differ. */
async function expectPredictions(model, expected, format, changed = /^$/) {
  const { stdout } = await tiptoe('simulate', model, fixture('inputs.csv', format));
  const wanted = readFileSync(fixture(expected, format), 'utf8');
  const header = wanted.split('\n')[0];
  expect(stdout.split('\n')[0]).toBe(header.replace(/(,known)?$/, ',known'));
  // Where it is not known, a model keeps its means, and is less sure of the rest than it was.
  const [rows, before] = [numbers(stdout), numbers(wanted)];
  const holds = (name, k) => !changed.test(name) && (rows[k].at(-1) === 1 || !/_sd$|^p_safe$/.test(name));
  const kept = (row, k) => header.split(',').flatMap((name, c) => (holds(name, k) ? row[c] : []));
  expectClose(rows.map(kept), before.map(kept), 1e-6);
  expect(rows.filter((row) => row.at(-1) === 1).length).toBeGreaterThan(rows.length / 2);
}

test('format 1 models predict what they did', async () => {
  await expectPredictions(fixture('model.json'), 'model.csv');
  await expectPredictions(fixture('fitted-model.json'), 'fitted-model.csv');
});

test.each([2, 3, 4, 5])('a format %i model predicts what it did', (format) =>
  expectPredictions(fixture('model.json', format), 'model.csv', format),
);

test('a format 4 model with hidden states predicts what it did', () =>
  expectPredictions(fixture('fitted-model.json', 4), 'fitted-model.csv', 4));

test.each([1, 2, 3, 4, 5])(
  'a format %i campaign opens whole, gives its model, and can be taken further',
  async (format) => {
    const folder = scratchFolder();
    const [run, model, samples] = ['run', 'model.json', 'samples.csv'].map((name) => join(folder, name));
    cpSync(fixture('campaign', format), run, { recursive: true });
    await tiptoe('export', run, '--format', 'json', '--out', model);
    // The model file of format 3 has a process for its computed output, which a campaign now gives by its formula.
    await expectPredictions(model, 'model.csv', format, format === 3 ? /^rise|^p_safe/ : undefined);
    await tiptoe('export', run, '--format', 'csv', '--out', samples);
    const before = journalOf(run);
    const settings = json(join(run, 'campaign.json'));
    expect(numbers(readFileSync(samples, 'utf8')).map((row) => row[1 + outputPlace(settings)])).toEqual(
      before.flatMap((r) => (r.type === 'sample' ? r.outputs[0] : [])),
    );

    writeFileSync(
      join(run, 'campaign.json'),
      JSON.stringify({ ...settings, sections: settings.sections + 2 }),
    );
    expect((await tiptoe('resume', run)).stdout).toContain(`${settings.sections + 2} of`);
    expect(journalOf(run).slice(0, before.length)).toEqual(before);
    // Up to format 3 its sections all ended in a hold, and it goes on as it began.
    expect(Boolean(journalOf(run).findLast(({ type }) => type === 'start').settings.holdOnly)).toBe(
      format < 4,
    );
  },
);

test('a verified campaign and its exported model keep their verdict', async () => {
  const report = join(scratchFolder(), 'report.html');
  for (const source of ['campaign', 'model.json']) {
    await tiptoe('export', fixture(join('verified', source), 2), '--format', 'report', '--out', report);
    expect(readFileSync(report, 'utf8')).toMatch(/with the profile own.csv[^]*Passed: every target is met/);
  }
});

test("a format 3 campaign's report has every role", async () => {
  const report = join(scratchFolder(), 'report.html');
  await tiptoe('export', fixture('campaign', 3), '--format', 'report', '--out', report);
  expect(readFileSync(report, 'utf8')).toMatch(
    /Expected range[^]*40 to 60 °C[^]*Monitor[^]*only the levels 1, 2, 3[^]*computed as rate\(heat, 500\)[^]*Envelope/,
  );
});

test('the published schema is current, takes every example and refuses a misspelt key', async () => {
  const published = json('docs/campaign.schema.json');
  expect(JSON.parse((await tiptoe('schema')).stdout), 'run "npm run schema"').toEqual(published);
  const valid = new Ajv({ strict: false }).compile(published);
  const examples = readdirSync('examples', { recursive: true }).filter((name) => name.endsWith('.json'));
  expect(examples.filter((name) => !valid(json(join('examples', name))))).toEqual([]);
  expect(valid({ ...json('examples/rail.json'), alhpa: 0.1 })).toBe(false);
});
