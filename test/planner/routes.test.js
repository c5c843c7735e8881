import { expect, onTestFinished, test } from 'vitest';
import { localPlanner } from '../../src-main/campaign/in-memory.ts';
import { Random } from '../../src-main/numerics/random.ts';
import { hillSettings, runInProcess } from '../support/campaigns.js';
import { times } from '../support/numbers.js';
import { explore, rigs } from '../support/unknown-rigs.js';

const settings = (changes) =>
  hillSettings({
    samplePeriodMs: 100,
    inputs: [{ name: 'u', min: 0, max: 10, safe: 8, lags: [0, 1], start: { min: 7, max: 9 } }],
    outputs: [{ name: 'p', max: 18 }],
    sections: 40,
    ...changes,
  });

/** `law` takes the input, its latest step and the sample's number. */
function plantOf(law) {
  const random = new Random(3);
  const truth = [];
  let before = 8;
  const step = ([u]) => {
    truth.push(law(u, u - before, truth.length));
    before = u;
    return [truth.at(-1) + 0.03 * random.normal()];
  };
  return Object.assign(step, { truth });
}

/** At low u it rests just under the limit. Falling lowers it, and rising by more than 0.2 a sample crosses. */
const pit = (u, rise) => {
  const depth = Math.exp(-((u / 4) ** 2));
  return 12 + depth * (5.2 + 4 * Math.tanh(rise));
};

test.each([1, 2, 3])(
  'a pit that only a slow climb leaves is entered and left within the limit (seed %i)',
  async (seed) => {
    const plant = plantOf(pit);
    const { ending, samples } = await runInProcess(settings({ seed }), plant);
    expect([ending.outcome, samples.at(-1).demand]).toEqual(['finished', [8]]);
    expect(Math.min(...samples.map(({ demand: [u] }) => u))).toBeLessThan(1);
    expect(Math.max(...plant.truth)).toBeLessThan(18.3);
  },
);

test('from the bottom of the pit the way home is a slow one', async () => {
  const { campaign, records } = await runInProcess(settings(), plantOf(pit));
  const planner = localPlanner(campaign);
  onTestFinished(() => planner.free());
  await planner.prepare(records);
  const request = {
    records: [],
    committed: times(3, () => [0.5]),
    from: [0.5],
    alpha: 0.05,
    realTime: false,
  };
  const { move, plan } = (await planner.plan({ ...request, goal: 'home' })).result;
  const peakOf = (rows) => Math.max(...rows.map(([u], k) => pit(u, u - (rows[k - 1]?.[0] ?? 0.5))));
  expect(peakOf(times(5, (k) => [2 + 1.5 * k]))).toBeGreaterThan(18);
  expect(peakOf(move)).toBeLessThan(18);
  expect(plan).toMatchObject({ choice: 'best', risk: expect.toSatisfy((risk) => risk < 0.05) });
});

/** Only a fast fall passes the ridge at u = 4.5, and nothing gets back over it. */
const ridge = (u, rise) => 12 + 7.5 * Math.exp(-(((u - 4.5) / 1.6) ** 2)) * (1 + 0.9 * Math.tanh(rise));

test('a place with no way back is not entered, though the way in and a hold there are known to be safe', async () => {
  const random = new Random(1);
  const windows = times(150, () => {
    const [u, rise] = [random.between(0, 10), random.between(-2, 2)];
    return [
      [u - rise, 12],
      [u, ridge(u, rise) + 0.03 * random.normal()],
    ];
  });
  const lowestEnd = async (method) => {
    const { sections } = await runInProcess(settings({ method, sections: 30 }), plantOf(ridge), [
      { type: 'seed', windows },
    ]);
    return Math.min(...sections.map(({ inputs }) => inputs.at(-1)[0]));
  };
  expect(await lowestEnd('random')).toBeLessThan(4);
  expect(await lowestEnd('lookahead')).toBeGreaterThan(5);
});

test('a run whose route is spoilt by new data searches with safe sections, and never drives through the limit', async () => {
  // The start region gives no sign of the ridge, so the first sections fall past it.
  const plant = plantOf(ridge);
  const { ending, plans, events } = await runInProcess(settings({ sections: 60 }), plant);
  expect(ending.reason).toMatch(/No checked route to the safe point was found within 30 s/);
  expect(events.map(({ code }) => code)).toContain('no-route');
  const searches = plans.filter(({ choice }) => choice === 'search');
  expect(searches.length).toBeGreaterThan(30);
  expect(searches.every(({ risk }) => risk < 0.05)).toBe(true);
  expect(Math.max(...plant.truth)).toBeLessThan(18.2);
});

test('beyond the limit, a slow rig retreats downhill and never raises the input that took it there', async () => {
  // From some sample on the reading is far higher than anything that the model has seen.
  // The sensor fails once it has come back, since what follows is long and is not in question.
  let [beyond, over] = [false, false];
  const run = await explore(rigs.twoLags, { sections: 30, sectionSamples: 5 }, (value, k) => {
    if (over) return NaN;
    const reading = value + (k >= 230 ? 6.5 : 0);
    [beyond, over] = [beyond || reading > 12, beyond && reading < 12];
    return reading;
  });
  const first = run.sections.findIndex(({ kind }) => kind === 'retreat');
  const at = run.samples.findIndex(({ outputs }) => outputs[0] > 12);
  const back = run.samples.findIndex(({ outputs }, k) => k > at && outputs[0] < 12);
  expect([first > 0, back > at]).toEqual([true, true]);
  const demands = run.samples.slice(at, back).map(({ demand: [u] }) => u);
  expect(Math.max(...demands)).toBeLessThanOrEqual(demands[0] + 1e-9);
  expect(demands.at(-1)).toBeLessThan(demands[0]);
});
