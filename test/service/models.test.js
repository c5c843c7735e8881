// The list of models, and what a validation says of its file.
import { cpSync, existsSync, mkdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { completed } from '../../shared/basics/steps.ts';
import { conversion, unitsClash } from '../../shared/rig/units.ts';
import { withoutRemedy } from '../../shared/wording/reading.ts';
import { figuresOf, validationSummary } from '../../src-main/hosts/cli/fit-summary.ts';
import { keptOf } from '../../src-main/learning/judging/familiar.ts';
import { Random } from '../../src-main/numerics/random.ts';
import { exportFile } from '../../src-main/service/exporting.ts';
import { keepValidation, validateFile } from '../../src-main/service/fitting.ts';
import { readForFit } from '../../src-main/service/model-series.ts';
import { simulateFile } from '../../src-main/service/simulating.ts';
import { openSource, renameModel } from '../../src-main/service/sources.ts';
import { modelWith, straight } from '../support/exact-models.js';
import { scratchFolder } from '../support/folders.js';
import { times } from '../support/numbers.js';
import { startService } from '../support/service.js';

/** y = 2 u, with a sample every 100 ms. */
const doubler = (changes) =>
  modelWith({
    inputs: [{ name: 'u', unit: '1/min', min: 0, max: 10 }],
    outputs: [{ name: 'y', unit: 'bar', rest: 10 }],
    processes: [straight(0, [[0, 0, 2]], [[0, 10]])],
    ...changes,
  });

function write(name, content, folder = scratchFolder()) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  return join(folder, name);
}

function log({ rows = 400, periodMs = 100, seed = 11, fault = () => 0, names = 'u [rpm],y [bar]' } = {}) {
  const random = new Random(seed);
  const lines = times(rows, (k) => {
    const u = 5 + 4 * Math.sin((k * periodMs) / 3000);
    return [(k * periodMs) / 1000, u, 2 * u + 0.01 * random.normal() + fault(k)];
  });
  return write('log.csv', [`time [s],${names}`, ...lines].join('\n'));
}

const validated = (model, path, more) => completed(validateFile(model, { path, ...more }));

describe('after resampling', () => {
  test.each([20, 30, 100, 250])('the worst stretch is in the rows of a file at %i ms', (periodMs) => {
    const path = log({ rows: 2000, periodMs, fault: (k) => (k >= 1500 && k < 1560 ? 3 : 0) });
    const [{ worst, rows }] = validated(doubler(), path, { rows: { from: 300 } }).outputs;
    expect(Math.min(worst.to, 1560) - Math.max(worst.from, 1500)).toBeGreaterThan(50);
    expect(worst.to - worst.from).toBeLessThan(100);
    expect([rows[0], rows.at(-1)]).toEqual([300, expect.closeTo(1997, -1)]);
  });

  test('rows that a model was fitted to are known from any first row, and no others', () => {
    const path = log({ rows: 3000, periodMs: 30 });
    const request = { paths: [path], inputs: ['u'], outputs: ['y'], read: { samplePeriodMs: 100 } };
    const { logged } = completed(readForFit({ ...request, rows: { to: 2000 } }));
    const linear = { terms: [], slopes: [], offset: 0 };
    const fit = {
      validation: { outputs: [{ rows: [], measured: [] }] },
      resampled: [{ samples: [], logged: keptOf(logged[0]) }],
      outputs: [{ linear, bandScale: 1 }],
    };
    const fitted = (file, from) => validated({ ...doubler(), fit }, file, { rows: { from } }).fitted;
    expect([1, 1001, 1900, 2000].map((from) => fitted(path, from))).toEqual([true, true, true, undefined]);
    expect(fitted(log({ rows: 3000, periodMs: 30, seed: 12 }), 1)).toBeUndefined();
  });

  test("a campaign's readings are known in a faster log of the same run", () => {
    const path = log({ rows: 1000, periodMs: 20 });
    const rows = readFileSync(path, 'utf8')
      .split('\n')
      .slice(1)
      .map((line) => line.split(',').map(Number));
    const sampled = rows.filter((_, k) => k % 5 === 3);
    const learned = { points: sampled.map(([, u]) => [u]), targets: sampled.map(([, , y]) => y) };
    const model = doubler({ processes: [straight(0, [[0, 0, 2]], [[0, 10]], learned)] });
    expect(validated(model, path).fitted).toBe(true);
    expect(validated(model, log({ rows: 1000, periodMs: 20, seed: 12 })).fitted).toBeUndefined();
  });
});

test('the terminal and the report give the columns, the warm-up and the difference, and the report no flag', async () => {
  const file = write('rig.json', doubler());
  const source = openSource(file);
  const path = log({ periodMs: 50, fault: () => 1, names: 'u [rpm],p2 [bar]' });
  const check = await keepValidation(
    source,
    validated(source.model(), path, { map: { y: 'p2' }, warmup: 7 }),
  );
  expect(validationSummary(source.model(), check)).toContain('Columns: u, y from “p2”.\nWarm-up: 7 samples.');
  expect(figuresOf(source.model(), check)).toMatchObject({
    columns: { u: 'u', y: 'p2' },
    warmup: 7,
    outputs: { y: { difference: { offset: expect.closeTo(1, 1), gain: null } } },
  });
  await exportFile(file, 'report', `${file}.html`);
  const report = readFileSync(`${file}.html`, 'utf8');
  expect(report).toMatch(/y from “p2”.*7 samples.*resampled to 100 ms through an anti-alias filter\.</s);
  expect(report).not.toMatch(/--[a-z]/);
  expect(withoutRemedy('rows are resampled; --sample-period-ms sets the period')).toBe('rows are resampled.');
});

test('a validation neither undoes a new name, nor brings back a model, nor goes to its successor', async () => {
  const { call } = startService();
  const original = write('rig.json', doubler());
  const { id } = await call('addModel', { path: original });
  const source = openSource(id);
  const validation = validated(source.model(), log());
  await call('renameModel', { id, name: 'Left cell' });
  await keepValidation(source, validation);
  expect(openSource(id).model()).toMatchObject({ name: 'Left cell', checks: [{ source: 'log.csv' }] });
  await expect(call('renameModel', { id: original, name: 'x' })).rejects.toThrow('not among the model files');

  const running = call('validateModel', { id, path: log() });
  await call('deleteModel', { id });
  await running.catch(() => {});
  expect((await keepValidation(source, validation)).warnings[0]).toMatch(/not kept.*has been deleted/);
  expect(existsSync(id)).toBe(false);

  writeFileSync(id, JSON.stringify(doubler({ processes: [straight(0, [[0, 0, 3]], [[0, 10]])] })));
  expect((await keepValidation(source, validation)).warnings[0]).toMatch(/not kept.*another model/);
  expect(openSource(id).checks()).toEqual([]);
});

test('a card has outputs, source and error, and a date that no validation or new name changes', async () => {
  const { call, home } = startService();
  const old = join(home, 'models', 'old.json');
  cpSync('test/fixtures/format-1/fitted-model.json', old);
  utimesSync(old, new Date('2021-01-01'), new Date('2021-01-01'));
  const made = { version: '0.1.0', time: '2022-02-02T00:00:00.000Z' };
  const { id } = await call('addModel', { path: write('rig.json', doubler({ made }), join(home, 'left')) });
  await renameModel(old, 'Old');
  await keepValidation(openSource(id), validated(doubler(), log()));
  expect(await call('listModels')).toMatchObject([
    {
      outputs: ['y'],
      source: `Copy of ${join('left', 'rig.json')}`,
      dated: 'Made',
      time: made.time,
      error: { kind: 'RMSE in validation', text: expect.stringMatching(/^0\.0\d+ bar$/) },
    },
    {
      name: 'Old',
      dated: 'Saved',
      time: '2021-01-01T00:00:00.000Z',
      error: { kind: 'RMSE on held-back rows' },
    },
  ]);
  await exportFile(id, 'json', join(home, 'out.json'));
  expect(JSON.parse(readFileSync(join(home, 'out.json'), 'utf8'))).not.toHaveProperty('filed');
});

describe('units', () => {
  test.each([
    'rpm 1/min',
    'min⁻¹ U/min',
    'r/min RPM',
    '°C degC',
    'Nm N·m',
    'l/min L/min',
    'µm μm',
    'm³/h m3/h',
    'KW kW',
  ])('%s are one unit', (pair) => expect(unitsClash(...pair.split(' '))).toBe(false));

  test.each(['rpm 1/s', 'mV MV', 'K °C', 'bar MPa', 'Nm nm', 'bar V', 'psia psig'])('%s are not', (pair) =>
    expect(unitsClash(...pair.split(' '))).toBe(true),
  );

  test('simulate takes another spelling, converts what it can, and says so', () => {
    const file = write('rig.json', doubler());
    const simulated = (unit, value) => {
      const notes = [];
      const inputs = write('in.csv', `u [${unit}]\n${value}\n${value}\n`);
      const text = completed(simulateFile(file, inputs, { warn: (note) => notes.push(note) }));
      return [parseFloat(text.split('\n')[1]), notes.join()];
    };
    expect(conversion('1/s', '1/min').factor).toBeCloseTo(60, 9);
    expect(simulated('rpm', 3)).toEqual([expect.closeTo(6, 3), '']);
    expect(simulated('1/s', 0.05)).toEqual([
      expect.closeTo(6, 3),
      expect.stringContaining('converted from 1/s'),
    ]);
    expect(simulated('V', 3)).toEqual([expect.closeTo(6, 3), expect.stringContaining('taken as they are')]);
  });
});
