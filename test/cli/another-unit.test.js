// A model is verified on another unit than the one that it was learned on.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { openSource } from '../../src-main/service/sources.ts';
import { hill, hillSettings, runInProcess } from '../support/campaigns.js';
import { hillBench, hillFiles, journalOf, startTiptoe, tiptoe } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { times } from '../support/numbers.js';
import { until } from '../support/real-time.js';
import { editSettings, storeCampaign } from '../support/stored.js';

const pressure = { name: 'p', unit: 'MPa', max: 18, targetRmse: 0.3 };
const REST = 9.44;

let learned;
beforeAll(async () => (learned = await runInProcess(hillSettings({ sections: 30 }), hill())));

function firstUnit() {
  const folder = storeCampaign(join(scratchFolder(), 'first'), learned.campaign, learned.records);
  const file = join(folder, '..', 'model.json');
  writeFileSync(file, JSON.stringify(openSource(folder).model()));
  return { folder, file };
}

/** `reading` makes this unit's of the hill's. */
async function secondUnit(reading = (p) => p, changes = {}) {
  const plant = hill(0.05, 12);
  const mock = await hillBench({ step: (u) => plant(u).map(reading) });
  const settings = { name: 'Second', meta: { serial: 'B-2' }, outputs: [pressure], ...changes };
  return { mock, ...hillFiles(mock.address, settings) };
}

async function verified(source, { file, out }, ...flags) {
  const { code, stdout, stderr } = await tiptoe(
    'verify',
    source,
    '--settings',
    file,
    '--out',
    out,
    '--json',
    ...flags,
  );
  return { code, stderr, ...JSON.parse(stdout || '{}') };
}

const BRIEF = ['--sections', '12', '--samples', '120'];

test('a like unit passes, and its folder is a campaign that does not take the model or the pass for its own', async () => {
  const [first, second] = [firstUnit(), await secondUnit()];
  const before = readFileSync(first.file, 'utf8');
  const { code, passed, outputs, covered, scoredRows } = await verified(first.file, second, ...BRIEF);
  expect([code, passed, outputs.p.targetRmse, outputs.p.difference.words]).toEqual([0, true, 0.3, null]);
  expect(covered.a.max - covered.a.min).toBeGreaterThan(2);
  expect(readFileSync(first.file, 'utf8')).toBe(before);

  const records = journalOf(second.out);
  expect(records[0].settings.meta).toEqual({ serial: 'B-2' });
  expect(records[0].cycle.foreign.model.processes).toEqual(JSON.parse(before).processes);
  const kinds = records.flatMap(({ kind }) => kind ?? []).join(' ');
  expect(kinds).toMatch(/^(initial ){6}(explore .*)verify/);
  // The small moves that came first do not water the error down.
  const cycle = records.slice(records.findIndex(({ kind }) => kind === 'verify'));
  expect(scoredRows).toBe(cycle.filter(({ type }) => type === 'sample').length);

  const own = openSource(second.out).model();
  expect([own.name, own.checks]).toEqual(['Second', undefined]);
  expect(own.cautions.join()).toContain('only what was learned while another unit’s was verified');
  expect(own.processes[0].targets).not.toEqual(JSON.parse(before).processes[0].targets);
  const report = join(second.folder, 'report.html');
  await tiptoe('export', second.out, '--format', 'report', '--out', report);
  expect(readFileSync(report, 'utf8')).toMatch(
    /Verification of another unit’s model, “Hill”.*Passed.*Covered: a /s,
  );

  const again = await tiptoe('verify', second.out);
  expect([again.code, again.stderr]).toEqual([2, expect.stringContaining('verify that model again')]);
  expect((await tiptoe('resume', second.out, '--sections', '2')).code).toBe(0);
  const later = await tiptoe('verify', second.out, '--samples', '40', '--json');
  expect([later.code, JSON.parse(later.stdout).model]).toEqual([0, undefined]);
  expect(
    openSource(second.out)
      .model()
      .checks.map(({ foreign }) => foreign),
  ).toEqual([undefined]);
});

test('a unit that runs 45% hotter stays safe, and misses with that gain', async () => {
  const [first, second] = [firstUnit(), await secondUnit((p) => REST + 1.45 * (p - REST))];
  const before = journalOf(first.folder);
  const { code, result, verdict, outputs } = await verified(first.folder, second, '--samples', '200');
  expect([code, result, outputs.p.difference.offset]).toEqual([3, 'missed', null]);
  expect(verdict).toMatch(/How p differs from the model: gain 1.4\d/);
  const readings = journalOf(second.out).flatMap((record) =>
    record.type === 'sample' ? record.outputs : [],
  );
  expect(Math.max(...readings)).toBeLessThan(18 + 0.15 * (18 - REST));
  expect(Math.max(...readings)).toBeGreaterThan(15);
  expect(journalOf(first.folder)).toEqual(before);
});

test('channels are matched by name, and figures are in the bench’s units', async () => {
  const inputs = hillSettings().inputs.toReversed();
  const outputs = [{ name: 'p', unit: 'bar', max: 180, targetRmse: 3 }];
  const second = await secondUnit((p) => 10 * (p - 1), { inputs, outputs });
  const { code, stderr, covered, ...found } = await verified(firstUnit().file, second, ...BRIEF);
  const { rmse, difference } = found.outputs.p;
  expect([code, Math.round(rmse), Math.round(difference.offset), difference.gain]).toEqual([
    3,
    10,
    -10,
    null,
  ]);
  expect(covered.a.model.max).toBeGreaterThan(5);
  expect(stderr).toContain('p is converted from bar to MPa');
});

test('a profile is run only where this unit has shown it to be safe, whatever earlier data the settings name', async () => {
  const first = firstUnit();
  const second = await secondUnit((p) => REST + 1.45 * (p - REST), { seedData: [{ path: first.folder }] });
  const profile = join(second.folder, 'drive.csv');
  // The first unit bears a = 7.5, and this one does not.
  const rows = [...times(45, (k) => 3 + k / 10), ...times(20, () => 7.5), ...times(45, (k) => 7.5 - k / 10)];
  writeFileSync(profile, ['a,b', ...rows.map((a) => `${a},0`)].join('\n'));
  const { skipped, scoredRows, stderr } = await verified(first.file, second, '--profile', profile);
  expect(skipped.some(({ from, to }) => from <= 45 && to >= 65)).toBe(true);
  expect(scoredRows).toBeGreaterThan(40);
  expect(stderr).toContain('is not used');
  expect(journalOf(second.out).filter(({ type }) => type === 'seed')).toEqual([]);
});

test('on a real clock it is the same run, and a stop before the cycle leaves no result', async () => {
  const { file: model } = firstUnit();
  const mock = await hillBench({ clock: 'real' });
  const files = hillFiles(mock.address, { outputs: [pressure] });
  const run = startTiptoe('verify', model, '--settings', files.file, '--out', files.out, '--json');
  await until(() => mock.samples.length > 10);
  run.child.kill('SIGINT');
  const { code, stdout } = await run.done;
  expect([code, JSON.parse(stdout).passed, JSON.parse(stdout).result, mock.armed]).toEqual([
    130,
    false,
    null,
    false,
  ]);

  const whole = await verified(model, { ...files, out: join(files.folder, 'again') }, ...BRIEF);
  expect([whole.outcome, whole.outputs.p.rmse < 0.3, whole.scoredRows >= 120]).toEqual([
    'finished',
    true,
    true,
  ]);
});

test('what was learned on a simulation meanwhile never drives a real bench', async () => {
  const second = await secondUnit();
  await verified(firstUnit().file, second, '--sections', '2', '--samples', '10');
  const real = await hillBench({ clock: 'real' });
  editSettings(second.out, ({ bench }) => (bench.address = real.address));
  const { code, stderr } = await tiptoe('resume', second.out);
  expect([code, stderr]).toEqual([2, expect.stringContaining('were taken on a simulation')]);
});

test.each([
  [{ samplePeriodMs: 50 }, 'the model has a sample every 20 ms, but the settings have one every 50 ms'],
  [{ outputs: [{ name: 'q', max: 18 }] }, "the model's outputs are p, but the settings have q"],
  [{ inputs: hillSettings().inputs.slice(0, 1) }, "the model's inputs are a, b, but the settings have a"],
  [{ outputs: [{ ...pressure, unit: '°C' }] }, 'no conversion between the two is known'],
])('settings that do not fit are refused before the bench is touched: %#', async (changes, cause) => {
  const second = await secondUnit(undefined, changes);
  const { code, stderr } = await verified(firstUnit().file, second);
  expect([code, stderr, second.mock.requests, existsSync(second.out)]).toEqual([
    2,
    expect.stringContaining(cause),
    [],
    false,
  ]);
});

test('a model file needs settings and a folder', async () => {
  const { file } = firstUnit();
  for (const flags of [[], ['--settings', file]]) {
    const { code, stderr } = await tiptoe('verify', file, ...flags);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/--settings.*--out/)]);
  }
});

const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));

/** Settings for a model that was fitted to a recording, and has neither limits nor a safe point. */
function settingsFor({ inputs, outputs, samplePeriodMs = 100 }) {
  return hillSettings({
    samplePeriodMs,
    inputs: inputs.map(({ name, unit, min, max }) => {
      const [safe, reach] = [(min + max) / 2, (max - min) / 8];
      return { name, unit, min, max, safe, start: { min: safe - reach, max: safe + reach } };
    }),
    outputs: outputs.map(({ name }) => ({ name })),
    initialSections: 25,
  });
}

test.each([
  ...[1, 2, 3, 4].map((format) => [`format-${format}/model.json`, `format-${format}/campaign/campaign.json`]),
  ...[1, 4].map((format) => [`format-${format}/fitted-model.json`, undefined]),
])('the stored %s is judged', async (name, stored) => {
  const read = (file) => JSON.parse(readFileSync(fixture(file), 'utf8'));
  const settings = stored ? read(stored) : settingsFor(read(name));
  const folder = scratchFolder();
  const files = { file: join(folder, 'settings.json'), out: join(folder, 'run') };
  writeFileSync(
    files.file,
    JSON.stringify({ ...settings, bench: { driver: 'simulator', plant: 'stand-in' } }),
  );
  const found = await verified(fixture(name), files, '--sections', '2', '--samples', '40');
  expect(found.outcome, found.stderr).toBe('finished');
  expect(found.scoredRows).toBeGreaterThanOrEqual(40);
  for (const output of settings.outputs) expect(found.outputs[output.name].rmse).toBeGreaterThan(0);
});
