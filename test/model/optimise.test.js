import fc from 'fast-check';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { LEAST_P_SAFE } from '../../shared/api/optimum.ts';
import { completed } from '../../shared/basics/steps.ts';
import { spaceOf } from '../../shared/settings/campaign.ts';
import { bestPoint } from '../../src-main/service/optimising.ts';
import { readProfile } from '../../src-main/service/profiles.ts';
import { openSource } from '../../src-main/service/sources.ts';
import { saveWayTo } from '../../src-main/service/way-to-point.ts';
import { startTiptoe, tiptoe } from '../support/cli.js';
import { modelWith, motor, straight } from '../support/exact-models.js';
import { models } from '../support/export-models.js';
import { scratchFolder } from '../support/folders.js';
import { times, expectClose } from '../support/numbers.js';
import { using } from '../support/predictors.js';
import { until } from '../support/real-time.js';
import { startService } from '../support/service.js';

const aimOf = ({ inputs }, goal, { at = {}, ...more } = {}) => ({
  direction: 'maximise',
  goal,
  conditions: [],
  fixed: inputs.map(({ name }) => at[name] ?? null),
  ...more,
});
const found = (model, goal, more) =>
  using(model, (predictor) => completed(bestPoint(predictor, aimOf(model, goal, more))));

function saved(model) {
  const file = join(scratchFolder(), 'model.json');
  writeFileSync(file, JSON.stringify(model));
  return file;
}

test('the most load lies just inside the limit, for any speed and coolant', () =>
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 8 }), fc.integer({ min: 22, max: 40 }), (speed, coolant) => {
      const { best, warnings } = found(motor(), 'load', { at: { speed, coolant } });
      const spare = (60 - speed - coolant) / 2 - best.value;
      expect([spare > 0.05, spare < 0.1, warnings]).toEqual([true, true, []]);
      expect(best).toMatchObject({ binding: [{ kind: 'limit', name: 'heat' }], atEdge: false });
    }),
    { seed: 11, numRuns: 4 },
  ));

test.each([
  [2, 2],
  [0.5, 1],
  [0.1, 0.3],
])('a band that calibration scales by %d keeps %d times the margin at rest', (bandScale, share) => {
  const outputs = times(2, () => ({ bandScale, seen: { min: 0, max: 160 } }));
  const spareOf = (model) => 13 - found(model, 'load', { at: { speed: 4, coolant: 30 } }).best.value;
  expectClose(spareOf({ ...motor(), fit: { outputs } }) / spareOf(motor()), share, 0.1);
});

test.each(['nx', 'trend_in_pa', 'computed', 'hidden_states', 'paper'])(
  'a free run that stays at the point calls it known, and as safe: %s',
  (name) => {
    const { best } = found(models[name], 'y + a / 10');
    const run = using(models[name], (predictor) =>
      predictor.simulate(times(predictor.resting, () => best.at)),
    );
    expect(run.known).not.toContain(false);
    expect(best.pSafe).toBeGreaterThanOrEqual(LEAST_P_SAFE);
    expect(run.pSafe.at(-1)).toBeGreaterThan(best.pSafe - 1e-4);
    expect(run.sd.at(-1)[0]).toBeCloseTo(best.outputs[0].sd, 3);
  },
);

test('it follows a condition and the envelope to where they meet, and names both', () => {
  const model = motor({ envelope: ['speed + load <= 9'] });
  const { best, warnings } = found(model, 'power', { conditions: ['heat <= 43'] });
  expectClose(best.value, 20, 0.15);
  expect(best.at[0] + best.at[1]).toBeLessThanOrEqual(9 + 1e-9);
  expect(best.outputs[0].value).toBeLessThanOrEqual(43 + 1e-9);
  expect(best.binding.map(({ name }) => name).sort()).toEqual(['heat <= 43', 'speed + load <= 9']);
  expect(warnings).toEqual([expect.stringMatching(/coolant was not given.* 30 °C/)]);
});

test('nothing holds a peak, a range holds the lowest, and the data hold the highest', () => {
  const peak = found(motor(), '-(speed - 3)^2 - (load - 5)^2').best;
  expect(peak).toMatchObject({ at: [expect.closeTo(3, 1), expect.closeTo(5, 1), 30], binding: [] });
  const least = found(motor(), 'load', { direction: 'minimise', at: { speed: 2 } }).best;
  expect(least).toMatchObject({ value: 0, binding: [{ kind: 'range', name: 'load' }], atEdge: false });
  const { best, warnings } = found(motor(), 'speed', { at: { load: 2 } });
  expect([best.value > 8, best.value < 8.8, best.atEdge]).toEqual([true, true, true]);
  expect(warnings[0]).toMatch(/more sections could find a better one/);
});

test('a limit that holds the point from far off is put down to the model', () => {
  const [process] = motor().processes;
  const wary = motor({ processes: [{ ...process, guards: [{ side: 'max', bound: 60, priorMean: 5 }] }] });
  const { warnings } = found(wary, 'load', { at: { speed: 2, coolant: 30 } });
  expect(warnings).toEqual([
    expect.stringMatching(/heat rests 5\.\d+ °C inside its limit, but the model cannot vouch/),
  ]);
});

test('an input keeps to its levels, and backlash is allowed for', () => {
  const withLoad = (changes) =>
    motor({ inputs: motor().inputs.with(1, { ...motor().inputs[1], ...changes }) });
  const levelled = withLoad({ levels: [0, 1, 12, 16, 20] });
  expect(found(levelled, 'load', { at: { speed: 2 } }).best).toMatchObject({
    value: 12,
    binding: [{ name: 'heat' }],
  });
  expect(() => found(levelled, 'speed', { at: { load: 5 } })).toThrow(/load = 5 is none of its levels/);
  expect(found(withLoad({ play: 1 }), 'load', { at: { speed: 2 } }).best.value).toBeCloseTo(12.93, 1);
});

test.each([
  [motor(), { at: { speed: 10 } }, /outside what the model knows/],
  [motor(), { at: { speed: 4, load: 18 } }, /This point may pass the limit of heat/],
  [motor(), { conditions: ['heat <= 25'] }, /breaks the condition heat <= 25/],
  [motor({ envelope: ['speed <= 4'] }), { at: { speed: 5 } }, /breaks the envelope/],
])('where there is no point, it says why: %#', (model, more, why) =>
  expect(found(model, 'load', more)).toMatchObject({ best: null, why: expect.stringMatching(why) }),
);

test('an integrator has no rest, nor has what swings for ever, and a model without limits calls nothing safe', () => {
  expect(found(models.integrator, 'z').why).toMatch(/y is an integrator.* no rest of its own/);
  const swinging = modelWith({
    inputs: [{ name: 'u', min: 0, max: 1 }],
    outputs: [{ name: 'y', rest: -0.5 }],
    processes: [
      straight(
        0,
        [
          [0, 0, 1],
          [1, 1, -1],
        ],
        [
          [0, 1],
          [-2, 2],
        ],
      ),
    ],
  });
  expect(found(swinging, 'u').why).toMatch(/does not come to rest/);
  expect(found(models.no_limit, 'y')).toMatchObject({
    best: { pSafe: null },
    warnings: [expect.stringMatching(/cannot say whether any point is safe/)],
  });
});

test('the profile leads to the point within the largest steps, levels and holds, and stays there', async () => {
  const [source, path] = [openSource('test/fixtures/format-3/campaign'), join(scratchFolder(), 'way.csv')];
  const { campaign } = source.stored;
  const { best } = found(source.model(), campaign.outputs[0].name);
  await saveWayTo(source, best.at, path);
  const { rows, notes } = readProfile(campaign, { path });
  const home = campaign.inputs.map(({ safe }) => safe);
  expect([notes, rows[0], spaceOf(campaign).faultIn({ at: home }, rows)]).toEqual([[], home, undefined]);
  for (const row of rows.slice(-99)) expect(row).toEqual(home.map((_, i) => expect.closeTo(best.at[i], 9)));
});

test('the command prints the point, and has a status for no point and for bad input', async () => {
  const run = (...flags) => tiptoe('optimise', saved(motor()), '--json', ...flags);
  const [good, none, bad] = await Promise.all([
    run('--maximise', 'load', '--at', 'speed=2,coolant=30', '--subject-to', 'power <= 20'),
    run('--minimise', 'heat', '--at', 'speed=10'),
    run('--maximise', 'laod'),
  ]);
  expect([good.code, none.code, bad.code]).toEqual([0, 3, 2]);
  expect(JSON.parse(good.stdout)).toMatchObject({
    at: { speed: 2, load: expect.closeTo(10, 1) },
    outputs: { heat: { value: expect.closeTo(52, 1), sd: expect.closeTo(0.115) } },
    pSafe: 1,
  });
  expect(JSON.parse(none.stdout)).toMatchObject({ at: null, why: expect.stringMatching(/outside/) });
  expect(bad.stderr).toMatch(/The formula "laod": at character 1/);
});

test('a sweep is a table that keeps the rows without a point, and names as text', async () => {
  const model = JSON.parse(JSON.stringify(motor()).replace('power', '=power'));
  const { code, stdout } = await tiptoe(
    'optimise',
    saved(model),
    '--maximise',
    'load',
    '--over',
    'speed=2:10:3,coolant=30:40:2',
  );
  const { data, meta } = Papa.parse(stdout.trim(), { header: true, dynamicTyping: true });
  expect([code, meta.fields]).toEqual([0, expect.arrayContaining(["'=power"])]);
  expect(
    data.map(({ speed, coolant, load, found }) => [speed, coolant, load && Math.round(load), found]),
  ).toEqual([
    [2, 30, 14, 1],
    [2, 40, 9, 1],
    [6, 30, 12, 1],
    [6, 40, 7, 1],
    [10, 30, null, 0],
    [10, 40, null, 0],
  ]);
  expect([data[0].note, data[5].note]).toEqual([
    'Held by the limit of heat.',
    expect.stringMatching(/outside/),
  ]);
  expect(data[5].exported_by).toMatch(/^Tiptoe \d/);
});

test('a sweep shows its progress and can be cancelled, in a terminal and in the service', async () => {
  const [path, out] = [saved(motor()), join(scratchFolder(), 'map.csv')];
  const sweeping = startTiptoe(
    'optimise',
    path,
    '--maximise',
    'load',
    '--over',
    'speed=0:8:101,coolant=20:40:101',
    '--out',
    out,
  );
  await until(() => /\d% Sweeping: point \d+ of 10201/.test(sweeping.output.stderr));
  sweeping.child.kill('SIGINT');
  expect([(await sweeping.done).code, existsSync(out)]).toEqual([130, false]);

  const { call, service } = startService();
  const [{ id }, aim] = [await call('addModel', { path }), aimOf(motor(), 'load')];
  const long = call('sweep', { id, aim, over: [0, 2].map((input) => ({ input, count: 101 })) });
  await new Promise((resolve) => service.listen((text) => text.includes('point 2 of') && resolve()));
  await call('cancelJob');
  expect(await long).toBeNull();
  await expect(call('sweep', { id, aim, over: [{ input: 0, to: 11 }] })).rejects.toThrow(
    /outside the model's range/,
  );
  const sweep = await call('sweep', { id, aim, over: [{ input: 0, count: 2 }] });
  await call('saveSweep', { id, sweep, path: out });
  expect(readFileSync(out, 'utf8')).toMatch(/^speed,load,coolant,heat,.*\n0,14\.9.*\n10,,/);
});
