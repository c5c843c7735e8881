// Whole campaigns on the second unit of a series.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { seedRecords } from '../../src-main/campaign/seeding.ts';
import { modelOf } from '../../src-main/learning/final/campaign-model.ts';
import { historyOf } from '../../src-main/learning/online/history.ts';
import { Random } from '../../src-main/numerics/random.ts';
import { runInProcess } from '../support/campaigns.js';
import { hillBench, hillFiles, journalOf, tiptoe } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { times } from '../support/numbers.js';
import { using } from '../support/predictors.js';
import { storeCampaign } from '../support/stored.js';
import { errorOf, explore, input, rig, rigs, settingsFor } from '../support/unknown-rigs.js';

const firstUnit = rigs.deadTime;
let first;
beforeAll(async () => void (first = await explore(firstUnit, { sections: 60 })));

/** Its output lies `further` times as far from rest. */
const hotter = (further) =>
  rig(firstUnit.output, firstUnit.noise, () => {
    const step = firstUnit.create();
    const [rest] = step([input.safe]);
    return (u) => rest + further * (step([u])[0] - rest);
  });

function firstModel() {
  const file = join(scratchFolder(), 'first.json');
  writeFileSync(file, JSON.stringify(first.model));
  return file;
}

function firstCampaign() {
  const folder = scratchFolder();
  storeCampaign(folder, first.campaign, first.records);
  return folder;
}

async function shortCampaign(unit, changes) {
  const settings = settingsFor(unit, { initialSections: 12, sections: 8, ...changes });
  const [plant, random, truth] = [unit.create(), new Random(21), []];
  const sensed = (u) => (truth.push(plant(u)[0]), [truth.at(-1) + unit.noise * random.normal()]);
  const run = await runInProcess(settings, sensed, seedRecords(campaignSchema.parse(settings)));
  const history = historyOf(run.campaign, run.records);
  const said = (code) => run.events.filter((event) => event.code === code);
  return { ...run, history, model: modelOf(history), highest: Math.max(...truth), said };
}

test('a second unit’s model holds beyond the start region, though its samples hardly leave it', async () => {
  const [unit, short] = [hotter(1.2), { initialSections: 22, sections: 1 }];
  const helped = await shortCampaign(unit, { ...short, startFrom: firstModel() });
  const alone = await shortCampaign(unit, short);
  expect(errorOf(helped.model, unit.create())).toBeLessThan(0.5 * errorOf(alone.model, unit.create()));
});

test('a hotter unit is told from the first, and is known only where it has been', async () => {
  const unit = hotter(1.45);
  const helped = await shortCampaign(unit, { startFrom: firstCampaign() });
  expect(helped.said('hint-used')[0].message).toMatch(/it moves 4\d% further/);
  expect(helped.highest).toBeLessThan(unit.output.max);
  // The first unit has been at 6.5, and was safe there. This one would not be.
  const at = (model) => using(model, (predictor) => predictor.simulate([[6.5]]));
  expect(at(first.model).pSafe[0]).toBeGreaterThan(0.95);
  expect(at(helped.model)).toMatchObject({ pSafe: [0], known: [false] });
});

test('the model of quite another rig is dropped, with a warning', async () => {
  const { said, model } = await shortCampaign(rigs.lateResonance, { startFrom: firstModel() });
  const [{ level, message }] = said('hint-misleads');
  expect(level).toBe('warning');
  expect(model.fit.outputs[0].why).toContain(message);
  expect(model.fit.outputs[0].chosen).not.toContain('other unit');
});

test('earlier data of a hotter unit are dropped, and are no drift', async () => {
  const path = firstCampaign();
  const { said, history, highest } = await shortCampaign(hotter(1.45), { seedData: [{ path }] });
  expect(said('seed-disagrees').map(({ message }) => message)).toEqual([
    expect.stringMatching(/disagree with this rig: y differs by about 0\.\d+.*"startFrom"/),
  ]);
  expect(said('drift')).toEqual([]);
  expect(history.examples.filter(({ time }) => time < 0)).toEqual([]);
  expect(highest).toBeLessThan(firstUnit.output.max);
});

test('earlier data of the same unit are kept, without a word', async () => {
  const { events, history } = await shortCampaign(firstUnit, { seedData: [{ path: firstCampaign() }] });
  expect(events.filter(({ code }) => ['seed-disagrees', 'drift'].includes(code))).toEqual([]);
  expect(history.examples.filter(({ time }) => time < 0).length).toBeGreaterThan(300);
});

test('the model is named relative to the settings, is checked beforehand, and is not needed again', async () => {
  const [{ address }, short] = [await hillBench(), { initialSections: 20, sections: 4 }];
  const before = hillFiles(address, short);
  const { folder, file, out } = hillFiles(address, { ...short, startFrom: 'first.json' });
  for (const command of [
    ['check', file],
    ['run', file, '--out', out],
  ])
    expect(await tiptoe(...command)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(join(folder, 'first.json')),
    });
  await tiptoe('run', before.file, '--out', before.out);
  await tiptoe('export', before.out, '--format', 'json', '--out', join(folder, 'first.json'));
  expect((await tiptoe('run', file, '--out', out)).code).toBe(0);
  rmSync(join(folder, 'first.json'));
  expect((await tiptoe('resume', out, '--rig-changed')).code).toBe(0);
  const finals = journalOf(out).filter(({ type }) => type === 'model');
  expect(finals.map(({ model }) => Boolean(model.fit.outputs[0].hint))).toEqual(times(2, () => true));
});
