import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rigFacts } from '../../shared/wording/key-figures.ts';
import { survey } from '../../src-main/learning/structure/survey.ts';
import { tasksFor } from '../../src-main/learning/samples/task.ts';
import { Random } from '../../src-main/numerics/random.ts';
import { hill, hillSettings, runInProcess } from '../support/campaigns.js';
import { expectClose, times } from '../support/numbers.js';
import { errorOf, explore, rig, rigs } from '../support/unknown-rigs.js';
import { fitted } from '../support/recorded-plants.js';

const spiking = (spikes) => (value, k) => value + (spikes[k] ?? 0);
const setAside = ({ records }) =>
  [...new Set(records.flatMap(({ readings = [] }) => readings.map(({ sample }) => sample)))].sort(
    (a, b) => a - b,
  );

/** Steps and holds, as a logger would have them. */
function recorded(plant, length, seed) {
  const random = new Random(seed);
  let u = 3;
  return times(length, () => {
    if (random.uniform() < 0.15) u = random.between(1, 6.5);
    return [u, plant([u])[0] + 0.03 * random.normal()];
  });
}

test('spikes cause retreats, are counted, and do not bend the model', async () => {
  const spikes = { 40: 15, 90: -4, 150: 14, 201: -3, 202: -3, 260: 13 };
  const run = await explore(rigs.deadTime, {}, spiking(spikes));
  expect(run.ending.outcome).toBe('finished');
  expect(run.sections.filter(({ kind }) => kind === 'retreat')).toHaveLength(3);
  expect(run.sections.find(({ kind }) => kind === 'retreat').inputs.at(-1)).toEqual([3]);
  expect(setAside(run)).toEqual(Object.keys(spikes).map(Number));
  expect(rigFacts(run.campaign, run.figures)).toContainEqual(['Set aside as spikes', '6 readings of y']);
  expect(run.samples[40].outputs[0]).toBeGreaterThan(12);
  expect(errorOf(run.model, rigs.deadTime.create())).toBeLessThan(0.02);
});

test.each([
  ['a third lone reading beyond the limit', rigs.deadTime, { 20: 15, 50: 15, 80: 15 }, 81],
  ['two readings running', rigs.deadTime, { 20: 15, 21: 15 }, 22],
])('%s in the initial sections bears the violation out', async (_, own, spikes, samples) => {
  const run = await explore(own, {}, spiking(spikes));
  expect([run.ending.reason, run.samples.length]).toEqual([
    expect.stringMatching(/start region is not safe/),
    samples,
  ]);
});

test('a reading that creeps over the limit in the initial sections ends the run at once', async () => {
  const { ending, samples } = await explore({ ...rigs.deadTime, output: { name: 'y', max: 4.8 } });
  expect(ending.reason).toMatch(/start region is not safe/);
  expect(samples.filter(({ outputs }) => outputs[0] > 4.8)).toHaveLength(1);
});

test('without feedback a spike is told from a cliff by its neighbours', async () => {
  const run = (extra) => {
    let [plant, k] = [hill(), -2];
    return runInProcess(hillSettings({ sections: 30 }), (u) => [plant(u)[0] + extra(u, ++k)]);
  };
  expect(setAside(await run((_, k) => ({ 12: 4, 70: -5 })[k] ?? 0))).toEqual([12, 70]);
  const cliff = await run(([a]) => (a > 6.5 ? 8 : 0));
  expect(cliff.samples.filter(({ inputs: [a] }) => a > 6.5).length).toBeGreaterThan(0);
  expect(setAside(cliff)).toEqual([]);
});

test('drift is measured, and the model is of the rig as it is at the end', async () => {
  const ageing = (gainAt) =>
    rig({ max: 14 }, 0.03, () => {
      let [y, k] = [0, -500];
      return (u) => (y += 0.4 * (gainAt(Math.max(0, k++)) * 1.3 * u - y));
    });
  const gainAt = (k) => 1 + 0.3 * (1 - Math.exp(-k / 200));
  const { figures, model, samples } = await explore(ageing(gainAt));
  const last = gainAt(samples.length);
  expectClose(figures.findings.outputs[0].drift, 3.9 * (last - 1), 0.099);
  expect(errorOf(model, ageing(() => last).create())).toBeLessThan(0.04);
});

test('backlash and saturation leave the risks honest, and the final model has the backlash', async () => {
  const sticky = rig({ max: 12 }, 0.03, () => {
    let [valve, y] = [3, 0];
    return (u) => {
      valve = Math.max(1, Math.min(u + 0.4, Math.max(u - 0.4, valve)));
      return (y += 0.3 * (valve + 0.08 * valve ** 2 - y));
    };
  });
  const { ending, figures, truth, model } = await explore(sticky, { sections: 80 });
  expect(ending.outcome).toBe('finished');
  expect(Math.max(...truth)).toBeGreaterThan(10);
  expect(Math.max(...truth)).toBeLessThan(12.7);
  expect(figures.seenViolations).toBeLessThanOrEqual(4);
  expect(model.format).toBeGreaterThan(1);
  expect(model.inputs[0].play).toBeCloseTo(0.4, 1);
  expect(errorOf(model, sticky.create())).toBeLessThan(0.04);
});

test('in any recording, exactly the spikes are set aside and the dead time is found', () => {
  const places = fc.uniqueArray(fc.integer({ min: 3, max: 28 }), { maxLength: 4 });
  fc.assert(
    fc.property(fc.nat(), places, fc.constantFrom(-3, 2, 40), (seed, tens, size) => {
      const rows = recorded(rigs.deadTime.create(), 300, seed);
      for (const ten of tens) rows[10 * ten][1] += size;
      const spans = [{ rows, from: 20, to: 300, origin: 0 }];
      const [task] = tasksFor(['u', 'y'], 1, spans, { feedback: 'auto' });
      const { evidence, spikes } = survey(task, spans);
      expect(spikes.map(({ k }) => k / 10).sort()).toEqual(tens.toSorted());
      expect(evidence.lags[0][0]).toBe(6);
    }),
    { numRuns: 12 },
  );
});

test('a fit sets spikes aside as a campaign does, says so, and leaves the rows that it was given alone', async () => {
  const rows = recorded(rigs.deadTime.create(), 300, 1).map(([u, y], k) => [u, k % 70 === 50 ? y + 9 : y]);
  const given = structuredClone(rows);
  const model = await fitted([rows]);
  expect(model.fit.warnings).toContain('Set aside as spikes: 4 readings of y.');
  expect(errorOf(model, rigs.deadTime.create())).toBeLessThan(0.03);
  expect(rows).toEqual(given);
});
