import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Tally } from '../../shared/figures/tally.ts';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { channelChanges } from '../../src-main/campaign/resuming.ts';
import { seedRecords } from '../../src-main/campaign/seeding.ts';
import { samplesCsv } from '../../src-main/export/csv.ts';
import { samplesMdf } from '../../src-main/export/mdf.ts';
import { summary } from '../../src-main/hosts/cli/summary.ts';
import { requireFit } from '../../src-main/journal/folder.ts';
import { JournalRecap } from '../../src-main/journal/recap.ts';
import { requireRealSamples } from '../../src-main/journal/simulated.ts';
import { simulationWarning } from '../../src-main/bench/group.ts';
import { historyOf } from '../../src-main/learning/online/history.ts';
import { jobFor, learnedBy } from '../../src-main/learning/online/job.ts';
import { readChannels } from '../../src-main/recordings/selection.ts';
import { completed } from '../../shared/basics/steps.ts';
import { hillSettings, runInProcess } from '../support/campaigns.js';
import { scratchFolder } from '../support/folders.js';
import { times } from '../support/numbers.js';

const feed = { name: 'feed', unit: 'bar', min: 3, max: 7 };
const [p, flow, drop] = [
  { name: 'p', max: 18 },
  { name: 'flow' },
  { name: 'drop', formula: 'p - back', max: 30 },
];
const settings = (changes) =>
  hillSettings({ disturbances: [feed], outputs: [p, flow, drop], monitors: [{ name: 'back' }], ...changes });
const cell = (changes) => campaignSchema.parse(settings(changes));

const reading = { inputs: [3, 0], outputs: [10, 1, 8], disturbances: [5] };
const start = (campaign) => ({
  type: 'start',
  time: '2026-01-01T00:00:00Z',
  clock: 'real',
  watchdog: true,
  ...reading,
  settings: campaign,
});
const sample = (t, more) => ({ type: 'sample', t, demand: [3, 0], ...reading, ...more });

const grown = cell({ monitors: [{ name: 'oil' }, { name: 'back' }] });
const twoRuns = [
  start(cell()),
  sample(1, { monitors: [2] }),
  start(grown),
  sample(2, { monitors: [60, 3], missing: ['flow'] }),
  sample(3, { monitors: [null, 4] }),
];

test('monitors, the envelope and the range of a disturbance may change between runs', () => {
  expect(
    channelChanges({ ...grown, envelope: ['a <= 8'], disturbances: [{ ...feed, max: 9 }] }, cell()),
  ).toEqual([]);
});

test.each([
  [{ disturbances: [] }, 'there are 0 disturbances, but there were 1'],
  [{ disturbances: [{ ...feed, unit: 'MPa' }] }, 'disturbances[0].unit is "MPa", but was "bar"'],
  [{ outputs: [p, flow, { ...drop, formula: 'p' }] }, 'outputs[2].formula is "p", but was "p - back"'],
  [{ monitors: [{ name: 'back', formula: 'a' }] }, 'monitors[0].formula is "a", but was not given'],
  [
    { inputs: settings().inputs.with(1, { ...settings().inputs[1], levels: [0, 1] }) },
    'inputs[1].levels is [0,1], but was not given',
  ],
])('a change of meaning is named: %j', (changes, words) => {
  expect(channelChanges(cell(changes), cell())).toEqual([words]);
});

test('a journal does not fit settings with other disturbances', () => {
  expect(() => requireFit('here', cell({ disturbances: [] }), twoRuns[1])).toThrow(
    /campaign\.json: disturbances: there are 0/,
  );
});

test('exports follow monitors by name, and leave empty what had no value', () => {
  expect(
    samplesCsv(grown, twoRuns)
      .split('\n')
      .map((line) => line.split(',').slice(3, 9).join()),
  ).toEqual(['feed,p,flow,drop,oil,back', '5,10,1,8,,2', '5,10,,8,60,3', '5,10,1,8,,4', '']);
  const file = join(scratchFolder(), 'samples.mf4');
  writeFileSync(file, samplesMdf(grown, twoRuns));
  const { tracks } = completed(readChannels(file, ['feed', 'oil', 'back']));
  expect(tracks.map(({ values }) => [...values])).toEqual([
    [5, 5, 5],
    [NaN, 60, NaN],
    [2, 3, 4],
  ]);
});

test('the summary gives the range of each disturbance and monitor', () => {
  const text = summary(grown, new Tally(grown, twoRuns).figures, {
    outcome: 'stopped',
    reason: '',
    safeConfirmed: true,
  });
  for (const line of [/feed +5 bar to 5 bar/, /oil +60 to 60/, /back +2 to 4/, /Missing values +in 1 sample/])
    expect(text).toMatch(line);
});

test.each([
  ['feed', 'the samples of feed were'],
  ['back', 'the samples of drop, back were'],
])('samples with a simulated %s do not drive a real bench', (name, words) => {
  const devices = [
    { driver: 'simulator', plant: 'stand-in', name: 'Model', inputs: {}, outputs: { [name]: {} } },
    cell().bench,
  ];
  const warning = { type: 'event', code: 'preflight', message: simulationWarning('Model') };
  const past = new JournalRecap([start(cell({ bench: { driver: 'group', devices } })), warning, sample(1)]);
  expect(() => requireRealSamples(cell(), { own: past.simulated }, { clock: 'real' })).toThrow(words);
});

const COLUMNS = {
  a: (k) => 3 + Math.sin(k / 5),
  b: (k) => Math.sin(k / 3) / 2,
  feed: () => 5,
  p: (k) => 10 + k / 10,
  flow: (k) => k,
  back: () => 2,
};

function seeded(names, changes, more) {
  const path = join(scratchFolder(), 'log.csv');
  const lines = times(40, (k) => [k / 50, ...names.map((name) => COLUMNS[name](k))]);
  writeFileSync(path, [['time [s]', ...names], ...lines].join('\n'));
  return cell({ seedData: [{ path, ...more }], ...changes });
}

test('earlier data carries disturbances, and what it lacks is computed', () => {
  const [seed] = seedRecords(seeded(Object.keys(COLUMNS)));
  expect(seed.missing).toBeUndefined();
  expect(seed.windows[0][0]).toEqual([3, 0, 5, 10, 0, 8]);
});

test('a rate in earlier data is learned only once its time has passed', () => {
  const [{ windows }] = seedRecords(
    seeded(['a', 'b', 'feed', 'p'], { outputs: [p, { name: 'rise', formula: 'rate(p, 100)' }] }),
  );
  expect(windows).toHaveLength(34);
  for (const row of windows.flat()) expect(row.at(-1)).toBeCloseTo(5);
});

test('an output that earlier data lacks is named, and only the others learn from it', async () => {
  const campaign = seeded(['a', 'b', 'p'], { disturbances: [], initialSections: 3, sections: 1 });
  const records = seedRecords(campaign);
  expect(records[0].missing).toEqual(['flow', 'drop']);
  expect(records[2].message).toContain('has no flow');
  const { examples } = historyOf(campaign, records);
  const learned = (output, channel) => learnedBy({ output, terms: [{ channel, lag: 1 }] }, examples).length;
  expect([learned(0, 2), learned(1, 0), learned(2, 0), learned(0, 3)]).toEqual([39, 0, 0, 0]);

  const run = await runInProcess(campaign, ([a]) => [8 + a, 100 + a, 2], records);
  expect(run.ending.reason).toBe('All sections are done.');
  expect(jobFor(historyOf(campaign, run.records)).scales[1].mean).toBeGreaterThan(100);
  for (const row of run.plans[0].mean) expect(Math.abs(row[1] - 103)).toBeLessThan(5);
});

test.each([
  [['a', 'b', 'p'], {}, 'feed'],
  [['a', 'b', 'feed'], {}, 'p'],
  [['a', 'b', 'feed', 'p'], { map: { flow: 'Q' } }, 'Q'],
])('earlier data with %j and %j is refused', (names, more, name) => {
  expect(() => seedRecords(seeded(names, {}, more))).toThrow(`no column is named "${name}"`);
});

test("a past campaign's monitor serves as a disturbance, and a changed formula is computed anew", () => {
  const path = scratchFolder();
  const past = cell({ disturbances: [], monitors: [{ name: 'back' }, { name: 'feed', unit: 'bar' }] });
  const records = [start(past), ...times(6, (k) => sample(k, { monitors: [2, k === 2 ? null : 4 + k] }))];
  writeFileSync(join(path, 'campaign.json'), JSON.stringify(past));
  writeFileSync(
    join(path, 'journal.jsonl'),
    records.map((one) => `${JSON.stringify({ ...one, disturbances: undefined })}\n`).join(''),
  );
  const [{ windows }] = seedRecords(
    cell({ seedData: [{ path }], outputs: [p, { ...drop, formula: 'p + back' }] }),
  );
  expect(windows.map((rows) => rows.map((row) => row[2]))).toEqual([
    [4, 5],
    [7, 8],
    [7, 8, 9],
  ]);
  expect(windows[0][0]).toEqual([3, 0, 4, 10, 12]);
});
