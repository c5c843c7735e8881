import { expect, test } from 'vitest';
import { findingsInWords } from '../../shared/formats/findings.ts';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { finalModel, workingModelOf } from '../../src-main/learning/final/campaign-model.ts';
import { isIntegrator } from '../../src-main/learning/structure/integrator.ts';
import { linearLags } from '../../src-main/learning/structure/lags.ts';
import { Learner } from '../../src-main/learning/online/learner.ts';
import { responseOf } from '../../src-main/learning/structure/response.ts';
import { retrain } from '../../src-main/learning/online/retraining.ts';
import { tasksFor } from '../../src-main/learning/samples/task.ts';
import { integration } from '../../src-main/learning/structure/survey.ts';
import { Predictor } from '../../src-main/model/predictor.ts';
import { Random } from '../../src-main/numerics/random.ts';
import { hillSettings } from '../support/campaigns.js';
import { times } from '../support/numbers.js';
import { alone } from '../../src-main/learning/final/crew.ts';

/** Each of these makes a function from one sample's input to its output. */
const lag =
  (samples, y = 0) =>
  (u) =>
    (y += (u - y) / samples);
const adding =
  (rate, y = 0) =>
  (u) =>
    (y += rate(u, y));
const late =
  (samples, line = times(samples, () => 0)) =>
  (u) => (line.push(u), line.shift());
const swinging =
  (stiffness, damping, x = 0, v = 0) =>
  (u) =>
    (x += v += stiffness * (u - x) - damping * v);
const drifting =
  (pace, k = 0) =>
  (y) =>
    y + pace * k++;
const chain =
  (...parts) =>
  (u) =>
    parts.reduce((value, part) => part(value), u);
const deadBand = (u) => Math.sign(u) * Math.max(0, Math.abs(u) - 0.4);
const cylinder = () =>
  chain(
    lag(2),
    adding((u) => u),
  );

/** Rows of input and reading: holds on either side of 0 in turn, and at 0. */
function rowsOf(plant, length, noise, seed = 11) {
  const random = new Random(seed);
  const inputs = [];
  for (let side = 1; inputs.length < length; side = -side) {
    const height = side * random.between(0.6, 1);
    inputs.push(...times(Math.ceil(random.between(2, 16)), () => height));
    if (random.uniform() < 0.4) inputs.push(...times(6, () => 0));
  }
  return inputs.slice(0, length).map((u) => [u, plant(u) + noise * random.normal()]);
}

function integrates(rows) {
  const spans = [{ rows, from: 1, to: rows.length, origin: 0 }];
  const [task] = tasksFor(['u', 'y'], 1, spans, { feedback: 'auto', linearTerm: 'auto' });
  return Boolean(integration(task, spans, linearLags(task, spans, 12)));
}

const verdicts = (make, noise) =>
  [11, 12, 13].flatMap((seed) => [125, 500].map((length) => integrates(rowsOf(make(), length, noise, seed))));

test.each([
  ['without noise', () => adding((u) => u), 0],
  ['whose noise is larger than its change', () => adding((u) => u), 1.2],
  ['behind a dead band', () => adding(deadBand), 0.05],
  ['behind a slow lag', () => chain(lag(9), cylinder()), 0.05],
  ['behind a dead time', () => chain(late(6), cylinder()), 0.05],
  ['behind a resonance', () => chain(swinging(0.3, 0.25), cylinder()), 0.05],
  ['whose rate depends on its level', () => adding((u, y) => u * Math.exp(-y / 40)), 0.05],
  ['that rests at another input than the middle', () => adding((u) => u - 0.3), 0.05],
])('an integrator %s is recognised', (_, make, noise) => {
  expect(verdicts(make, noise)).not.toContain(false);
});

test.each([
  ['a gain', () => (u) => u + u * u, 0.02],
  ['a quick lag', () => lag(1.5), 0.02],
  ['a quick lag without noise', () => lag(1.5), 0],
  ['a slow lag', () => lag(60), 0.001],
  ['two slow lags', () => chain(lag(25), lag(8)), 0.003],
  ['a lightly damped resonance', () => swinging(0.2, 0.005), 0.02],
  ['a slow resonance', () => swinging(0.01, 0.004), 0.02],
  ['a quick lag that drifts', () => chain(lag(2), drifting(0.01)), 0.02],
  ['noise', () => () => 0, 1],
])('%s is no integrator', (_, make, noise) => {
  expect(verdicts(make, noise)).not.toContain(true);
});

test.each([3, 6])(
  'an output that is flat and then rises by e^%ix is no integrator, though the regressions take it for one',
  (steepness) => {
    const [random, rows] = [new Random(51), []];
    for (let u = times(5, () => 0); rows.length < 280;) {
      const pace = u.map((value) => random.between(-0.1, 0.1) - value / 20);
      for (let k = 0; k < 5; k++) {
        u = u.map((value, i) => value + pace[i]);
        rows.push([
          ...u,
          Math.exp(steepness * (u[0] + 0.6 * u[1] - 0.4 * u[2] - 0.8)) + 0.05 * random.normal(),
        ]);
      }
    }
    const spans = [{ rows, from: 1, to: rows.length, origin: 0 }];
    const [task] = tasksFor([...'abcdey'], 5, spans, { feedback: 'auto', linearTerm: 'auto' });
    const lags = linearLags(task, spans, 12);
    expect([isIntegrator(task, spans, lags), integration(task, spans, lags)]).toEqual([true, undefined]);
  },
);

const campaignWith = (changes) =>
  campaignSchema.parse(
    hillSettings({
      samplePeriodMs: 100,
      inputs: [{ name: 'valve', min: -8, max: 8, safe: 0, start: { min: -1, max: 1 } }],
      outputs: [{ name: 'position', min: -100, max: 200 }],
      ...changes,
    }),
  );

/** A learner that has been through `rows`, of which the first 125 are the initial sections, and the remarks of its looks. */
async function taught(rows, { looks = [rows.length], ...changes } = {}) {
  const learner = new Learner(campaignWith(changes), async (job) => retrain(job));
  const { history } = learner;
  history.take({ type: 'start', clock: 'step', inputs: [0], outputs: [rows[0][1]] });
  for (const [k, [u, y]] of rows.entries()) {
    if (k % 5 === 0) history.take({ type: 'section', kind: k < 125 ? 'initial' : 'explore', inputs: [] });
    history.take({ type: 'sample', t: k / 10, demand: [u], inputs: [u], outputs: [y] });
    if (!looks.includes(k + 1)) continue;
    learner.relearn();
    await learner.keepTrained(false);
  }
  const events = learner.takeNotes().filter(({ type }) => type === 'event');
  return { learner, history, codes: events.map(({ code }) => code) };
}

const raised = (rows) => rows.map(([u, y]) => [u, y + 50]);

test('the initial sections of an integrator say so, and are not too short', async () => {
  const { history, codes } = await taught(raised(rowsOf(cylinder(), 125, 0.05)));
  expect(codes).toEqual(['structure', 'integrator']);
  expect(history.findings.outputs[0].rates[0]).toBeCloseTo(1, 1);
  expect(findingsInWords(history.campaign, history.findings)[0]).toMatch(
    /^position does not come back by itself: valve sets its rate; the rate settles in 0.[3-6] s$/,
  );
});

test('the working model stays where it is left, at any level, and fears the limits where it has no data', async () => {
  const { learner, history } = await taught(raised(rowsOf(cylinder(), 125, 0.05)));
  const predictor = new Predictor(workingModelOf(history), learner.beliefs);
  for (const level of [-50, 50, 150]) {
    const { mean, sd } = predictor.simulate(
      times(40, () => [0]),
      [[0, level]],
    );
    expect(Math.abs(mean.at(-1)[0] - level)).toBeLessThan(2);
    expect(sd.at(-1)[0]).toBeGreaterThan(sd[4][0]);
    expect(sd.at(-1)[0]).toBeLessThan(8);
  }
  const [{ process, gp }] = learner.beliefs;
  const far = gp.means([process.terms.map(({ channel, minus }) => (minus ? 0 : [1000, 50][channel]))]);
  const [down, up] = process.guards.map(({ priorMean }) => far(0, priorMean) - 50);
  expect(down).toBeLessThan(-8);
  expect(up).toBeGreaterThan(8);
  learner.free();
});

test('a spike of an integrator is set aside', async () => {
  const rows = rowsOf(cylinder(), 125, 0.05);
  rows[60][1] += 9;
  const { history } = await taught(rows);
  expect([history.findings.outputs[0].integrates, [...history.aside[0]]]).toEqual([true, [60]]);
});

test('an integrator whose sensor holds its readings is recognised', async () => {
  const rows = rowsOf(cylinder(), 250, 0.05).map(([u], k, all) => [u, all[k - (k % 3)][1]]);
  const { history } = await taught(rows);
  expect(history.findings.outputs[0]).toMatchObject({ integrates: true, heldFor: 3 });
  expect(history.findings.outputs[0].rates[0]).toBeCloseTo(1, 0);
});

test('a lag too slow to show is an integrator until more samples show it', async () => {
  const rows = rowsOf(
    chain(lag(250), (y) => 250 * y),
    900,
    0.3,
  );
  const { history, codes } = await taught(rows, { looks: [125, 900] });
  expect(codes.filter((code) => code.includes('integrator'))).toEqual(['integrator', 'no-integrator']);
  expect(history.processes[0].integrates).toBeUndefined();
});

test("the heat of a current in either direction settles, as a battery's does beside its charge", () => {
  const [random, heat] = [new Random(11), lag(25)];
  const currents = times(30, () => random.between(-1, 1)).flatMap((u) => times(12, () => u));
  const rows = currents.map((u) => [u, heat(u * u) + 0.002 * random.normal()]);
  const spans = [{ rows, from: 2, to: rows.length, origin: 0 }];
  const [task] = tasksFor(['u', 'y'], 1, spans, { feedback: 'auto', linearTerm: 'auto' });
  const { settling } = responseOf(task, spans, { lags: [[0], [1, 2]], drifts: false });
  expect(settling).toBeGreaterThan(60);
  expect(settling).toBeLessThan(90);
  expect(integrates(rows)).toBe(false);
});

test('typed lags integrate if they hold the last value', async () => {
  const [valve] = campaignWith().inputs;
  const typed = async (lags) => {
    const channels = {
      inputs: [{ ...valve, lags: [0, 1] }],
      outputs: [{ name: 'position', max: 200, lags }],
    };
    const { history } = await taught(rowsOf(cylinder(), 125, 0.05), channels);
    return history.processes[0].integrates;
  };
  expect([await typed([1, 2]), await typed(undefined)]).toEqual([true, undefined]);
});

test('the final model starts where the campaign began, and vouches for no level that it has not seen', async () => {
  const rows = raised(rowsOf(cylinder(), 300, 0.05));
  const predictor = new Predictor(await finalModel((await taught(rows)).history, alone, () => {}));
  const { mean, pSafe, known } = predictor.simulate(times(400, (k) => [k === 0 ? 0 : 0.7]));
  predictor.free();
  expect(mean[0][0]).toBeCloseTo(rows[0][1], 1);
  expect(mean[100][0] - mean[50][0]).toBeCloseTo(35, 0);
  expect(pSafe[3]).toBeGreaterThan(0.95);
  expect([known[100], pSafe[100]]).toEqual([false, 0]);
});
