import { expect, test } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { checked } from '../../shared/settings/problems.ts';
import { ramp } from '../../shared/rig/ways.ts';
import { Gp } from '../../src-main/model/gp.ts';
import { Predictor } from '../../src-main/model/predictor.ts';
import { exceedance, sampledExceedance } from '../../src-main/numerics/exceedance.ts';
import { workingModelOf } from '../../src-main/learning/final/campaign-model.ts';
import { fisherInformation } from '../../src-main/planner/methods/fisher.ts';
import { Forecaster } from '../../src-main/planner/risk/forecast.ts';
import { historyOf } from '../../src-main/learning/online/history.ts';
import { jobFor } from '../../src-main/learning/online/job.ts';
import { trainProcesses } from '../../src-main/learning/online/retraining.ts';
import { hill, hillSettings, runInProcess, typedTerms } from '../support/campaigns.js';
import { expectClose, times } from '../support/numbers.js';

const run = (advanced, more, plant = hill()) =>
  runInProcess(hillSettings({ sections: 8, advanced, ...more }), plant);
const exploring = ({ sections }) => sections.filter(({ kind }) => kind === 'explore');
const trainings = ({ records }) => records.filter(({ type }) => type === 'hyperparameters');
const output = (more) => ({ outputs: [{ name: 'p', max: 18, ...more }] });

test('each criterion explores in its own way, within α, and the determinant finds the largest determinant', async () => {
  const runs = {};
  for (const criterion of ['varianceReduction', 'determinant', 'trace', 'eigenvalue', 'fisher'])
    runs[criterion] = await run({ criterion }, { sections: 12 });
  const all = Object.values(runs);
  expect(all.every(({ plans }) => plans.every(({ choice, risk }) => choice === 'best' && risk < 0.05))).toBe(
    true,
  );
  expect(new Set(all.map((one) => String(exploring(one).map(({ inputs }) => inputs)))).size).toBe(5);
  expect(Math.max(...all.map(({ plans }) => plans[0].logDeterminant[0]))).toBe(
    runs.determinant.plans[0].logDeterminant[0],
  );
});

test("a linear model's Fisher matrix is known in closed form", () => {
  const inputs = ['u', 'v'].map((name) => ({
    name,
    min: 0,
    max: 2,
    safe: 1,
    lags: [0],
    start: { min: 1, max: 1 },
  }));
  const campaign = campaignSchema.parse(hillSettings({ inputs }));
  const process = { output: 0, terms: typedTerms(campaign), priorMean: 0, guards: [] };
  const gp = new Gp({ family: 'matern52', lengthScales: [1, 1], signal: 1, noise: 1 }, [3, -1]).add(
    [[0, 0]],
    [0],
  );
  const forecaster = new Forecaster(campaign, [{ process, gp }], {
    recent: [[1, 1, 0]],
    committed: [],
    hold: false,
  });
  // Each slope times the range, times Σ (k/5)² = 2.2.
  expectClose(
    fisherInformation(forecaster, ramp([1, 1], [1.5, 0], 5)),
    [
      [79.2, -26.4],
      [-26.4, 8.8],
    ],
    1e-6,
  );
});

test('splines bend, and keep to the ranges and the largest step', async () => {
  const splines = await run({ shape: 'spline' });
  const bends = exploring(splines).map(({ inputs }) =>
    Math.abs(inputs[0][1] - 2 * inputs[2][1] + inputs[4][1]),
  );
  expect(Math.max(...bends)).toBeGreaterThan(0.2);
  const rows = splines.samples.map(({ demand }) => demand);
  expect(
    rows.every(
      ([a, b], k) => a >= 0 && a <= 10 && Math.abs(b) <= 1 && Math.abs(a - (rows[k - 1]?.[0] ?? 3)) <= 1,
    ),
  ).toBe(true);
});

test('Monte Carlo agrees with the integral, and is what a campaign then records', async () => {
  const box = {
    covariance: times(5, (i) => times(5, (j) => 0.7 ** Math.abs(i - j))),
    lower: times(5, () => -2.5),
    upper: times(5, () => 2),
  };
  expectClose(sampledExceedance(box, 100_000), exceedance(box), 0.005);
  const { plans } = await run(
    { safetyEstimate: 'monteCarlo', monteCarloDraws: 1000 },
    { method: 'paper', alpha: 0.3 },
  );
  expect(plans.some(({ risk }) => risk > 0)).toBe(true);
  expectClose(
    plans.map(({ risk }) => risk * 1000),
    plans.map(({ risk }) => Math.round(risk * 1000)),
    1e-9,
  );
});

test('λ, prior means, fixed and bounded hyperparameters and the retraining interval are obeyed', async () => {
  const model = { priorMean: 7, noise: { fixed: 0.2 }, lengthScale: { fixed: [0.5, 1, 2] } };
  const done = await run(
    { retrainEvery: 3 },
    {
      method: 'paper',
      ...output({ lambda: 10, model, safety: { priorMean: -1, signal: { min: 3, max: 4 } } }),
    },
  );
  // At sections 0, 3 and 6, and at the end.
  expect(trainings(done)).toHaveLength(4);
  const [f, g] = trainings(done).at(-1).processes;
  expectClose([f.priorMean, f.kernel.noise, ...f.kernel.lengthScales], [7, 0.2, 5, 2, 4], 1e-9);
  expect([g.indicator.decline, g.guards[0].priorMean]).toEqual([10, -1]);
  expectClose(g.kernel.signal, 3.5, 0.5 + 1e-9);
});

test('initial data can be left out of training', async () => {
  const { campaign, records } = await run({ trainOnInitial: false });
  const job = jobFor(historyOf(campaign, records));
  const spoilt = {
    ...job,
    examples: job.examples.map((e, i) => (e.initial ? { ...e, outputs: [i % 2] } : e)),
  };
  const trained = (own) => trainProcesses(own, job.findings.outputs);
  expect(trained(spoilt)).toEqual(trained(job));
  expect(trained({ ...spoilt, campaign: { ...campaign, advanced: {} } })).not.toEqual(trained(job));
});

test('without the constraint a simulator is taken past its limit, and never retreats', async () => {
  const { figures, sections, ending } = await run(
    { unconstrained: true },
    { sections: 15, bench: { driver: 'simulator', plant: 'stand-in' } },
  );
  expect([ending.outcome, figures.highest[0] > 21, figures.seenViolations > 2]).toEqual([
    'finished',
    true,
    true,
  ]);
  expect(sections.map(({ kind }) => kind)).not.toContain('retreat');
});

test('a tight tolerance keeps overshoots small even where α allows many', async () => {
  const peak = async (tolerance) =>
    (await run({ criterion: 'trace' }, { alpha: 0.8, sections: 25, ...output({ tolerance }) })).figures
      .highest[0];
  expect(await peak(0.2)).toBeLessThan(18.2);
  expect(await peak(50)).toBeGreaterThan(18.2);
});

test.each([
  [{ advanced: { unconstrained: true } }, /advanced\.unconstrained is for simulators only/],
  [{ advanced: { safetyEstimate: 'monteCarlo' }, alpha: 1e-4 }, /monteCarloDraws must be at least 100000/],
  [output({ lambda: 10 }), /lambda is not used by lookahead/],
  [output({ safety: { priorMean: 12 } }), /the unknown would pass for safe/],
  [output({ model: { lengthScale: { min: [1, 2] } } }), /one for each of the 3 lags/],
  [output({ model: { noise: { min: 2, max: 1 } } }), /noise\.max must not be below the least/],
])('%j is refused', (changes, message) => {
  expect(() => checked(campaignSchema, hillSettings(changes))).toThrow(message);
});

test('a point budget bounds the data, forgets no violation, and is never surer than all data', async () => {
  const plant = hill();
  const { campaign, records, ending } = await run({ pointBudget: 80 }, { sections: 60 }, (u) => [
    plant(u)[0] + (u[0] > 7 ? 3 : 0),
  ]);
  expect(ending.outcome).toBe('finished');
  const history = historyOf(campaign, records);
  const violations = history.examples.filter(({ violation }) => violation);
  expect(history.examples.length).toBeGreaterThan(300);
  expect(history.active.length).toBeLessThan(80 + 100);
  expect(violations.length).toBeGreaterThan(0);
  expect(violations.filter((example) => !history.active.includes(example))).toHaveLength(0);
  expect(history.final.processes[0].points.length).toBeLessThanOrEqual(80);

  const everything = historyOf(
    campaign,
    records.map((record) => ({ ...record, dropped: undefined })),
  );
  const inputs = times(200, (k) => [3 + 2.5 * Math.sin(k / 5), 0.8 * Math.sin(k / 3)]);
  const [bounded, exact] = [history, everything].map((known) =>
    new Predictor(workingModelOf(known)).simulate(inputs),
  );
  expect(bounded.sd.every(([sd], k) => sd >= exact.sd[k][0] - 1e-9)).toBe(true);
  expectClose(bounded.mean, exact.mean, 0.5);
});
