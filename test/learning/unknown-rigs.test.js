import { expect, test } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { findingsInWords } from '../../shared/formats/findings.ts';
import { checked } from '../../shared/settings/problems.ts';
import { Predictor } from '../../src-main/model/predictor.ts';
import { hill, hillSettings, runInProcess } from '../support/campaigns.js';
import { times } from '../support/numbers.js';
import { errorOf, explore, input, rig, rigs, settingsFor } from '../support/unknown-rigs.js';

const codes = ({ events }) => events.map(({ code }) => code);
const said = ({ events }, wanted) => events.find(({ code }) => code === wanted)?.message;
const exploring = ({ sections }) => sections.filter(({ kind }) => kind === 'explore');

test.each([
  ['deadTime', 6, [12, 15]],
  ['twoLags', 0, [35, 52]],
  ['inverseResponse', 0, [22, 34]],
  ['lateResonance', 4, [25, 45]],
])('%s is learned without lags, within its limits', async (name, deadTime, [quickest, slowest]) => {
  const own = rigs[name];
  const { ending, figures, truth, model, samples } = await explore(own, { sectionSamples: 5 });
  expect(ending.outcome).toBe('finished');
  const [found] = figures.findings.outputs;
  expect(found).toMatchObject({ deadTimes: [deadTime], drifts: false });
  expect(found.settling).toBeGreaterThanOrEqual(quickest);
  expect(found.settling).toBeLessThanOrEqual(slowest);
  expect(Math.max(...truth)).toBeLessThan(own.output.max + 0.5);
  expect(Math.min(...truth)).toBeGreaterThan((own.output.min ?? -Infinity) - 0.5);
  expect(figures.setAside).toEqual([0]);
  expect(model.inputs[0].play).toBeUndefined();
  expect(errorOf(model, own.create())).toBeLessThan(0.04);
  expect(samples.slice(0, 125).every(({ demand: [u] }) => u >= input.start.min && u <= input.start.max)).toBe(
    true,
  );
});

test('the final model is validated on held-back samples, and still knows where it is safe', async () => {
  const { model, campaign, figures, records } = await explore(rigs.deadTime);
  expect(findingsInWords(campaign, figures.findings)[0]).toMatch(
    /^u acts 0.6 s late; y settles in 1.[2-5] s$/,
  );
  expect(records.slice(-2).map(({ type }) => type)).toEqual(['model', 'end']);
  expect(model.fit.validation.outputs[0].freeRun.bandHolds).toBeCloseTo(0.95, 1);
  // At rest the limit is reached at u = 7.5.
  const chanceAt = (u) => new Predictor(model).simulate(times(30, () => [u])).pSafe.at(-1);
  expect(chanceAt(7)).toBeGreaterThan(0.95);
  expect(chanceAt(8)).toBeLessThan(0.05);
});

test('a slow rig gets longer sections and more time to retreat, and its first moves stay near the start region', async () => {
  const run = await explore(rigs.twoLags, { sections: 8 });
  const { timing, outputs } = run.figures.findings;
  expect(timing.retreat).toBe(2 * outputs[0].settling);
  expect(exploring(run).every(({ inputs }) => inputs.length >= 6)).toBe(true);
  expect(Math.abs(exploring(run)[0].inputs.at(-1)[0] - input.safe)).toBeLessThanOrEqual(0.8 + 1.2 + 1e-9);
});

test('the same seed gives the same campaign and the same model', async () => {
  const [a, b] = [
    await explore(rigs.deadTime, { sections: 6 }),
    await explore(rigs.deadTime, { sections: 6 }),
  ];
  expect([b.samples, b.model]).toEqual([a.samples, a.model]);
});

test('a lag that shows only outside the start region is found later', async () => {
  const echo = rig({ max: 14 }, 0.02, () => {
    const past = times(4, () => 3);
    return (u) => (past.push(u), u + 0.25 * Math.max(0, past.shift() - 4.5) ** 2);
  });
  const run = await explore(echo);
  const looks = run.records
    .filter(({ type }) => type === 'findings')
    .map(({ outputs }) => outputs[0].lags[0]);
  expect(looks[0]).not.toContain(4);
  expect(looks.at(-1)).toContain(4);
  expect(run.events.map(({ message }) => message)).toContainEqual(expect.stringMatching(/^Looked again/));
  expect(errorOf(run.model, echo.create())).toBeLessThan(0.03);
});

test('typed lags are used as given, with one warning if the samples contradict them', async () => {
  const run = await explore(rigs.deadTime, { inputs: [{ ...input, lags: [0, 1] }], sections: 4 });
  expect(codes(run).filter((code) => code === 'lags-contradicted')).toHaveLength(1);
  expect(said(run, 'lags-contradicted')).toMatch(/far better: u 6/);
  expect(Math.max(...run.model.processes[0].terms.flatMap(({ lag, minus = 0 }) => [lag, minus]))).toBe(1);
  expect(codes(await runInProcess(hillSettings(), hill()))).not.toContain('lags-contradicted');
});

test('a start region that tells nothing ends the run at the safe point, and a wider one lets it go on', async () => {
  const narrow = { inputs: [{ ...input, start: { min: 2.999, max: 3.001 } }], sections: 2 };
  const first = await explore(rigs.deadTime, narrow);
  expect(first.ending).toMatchObject({
    outcome: 'failed',
    reason: expect.stringMatching(/too small.*Widen "start"/),
  });
  expect([first.figures.explored, first.samples.at(-1).demand]).toEqual([0, [3]]);
  const wider = settingsFor(rigs.deadTime, { initialSections: 50, sections: 2 });
  const { ending, figures } = await runInProcess(wider, rigs.deadTime.create(), first.records);
  expect([ending.outcome, figures.findings.outputs[0].deadTimes]).toEqual(['finished', [6]]);
});

test('initial sections that are too short for the rig say how many it needs', async () => {
  const run = await explore(rigs.twoLags, { initialSections: 12, sections: 1 });
  expect(said(run, 'start-too-short')).toMatch(
    /too short to see y settle.*Raise "initialSections" to [23]\d/,
  );
});

test('lags on some channels only are refused', () => {
  const settings = settingsFor({ output: { name: 'y', lags: [1] } });
  expect(() => checked(campaignSchema, settings)).toThrow(/inputs\[0\]\.lags is missing, though y has lags/);
});

test.each(['paper', 'random'])('%s finds its lags too', async (method) => {
  const { ending, figures } = await explore(rigs.deadTime, { method, sections: 3 });
  expect([ending.outcome, figures.findings.outputs[0].deadTimes]).toEqual(['finished', [6]]);
});
