import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Pipeline } from '../../src-main/campaign/pipeline.ts';
import { times } from '../support/numbers.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const campaign = { samplePeriodMs: 100, outputs: [{ max: 18 }] };
const move = times(5, (k) => [k]);
/** By deviations from the limit, sample 3 is the nearest, then 1, 4, 2 and 0. */
const plan = { mean: [[10], [17], [12], [16], [13]], sd: [[1], [0.5], [1], [2], [1]] };
const after = (ms, value) => new Promise((resolve) => setTimeout(resolve, ms, value));

/** Runs a section of five samples for each of `escapeMs`. Gives what was ready at the end of each. */
async function runSections(planMs, escapeMs) {
  const results = [];
  const planner = {
    plan: (_goal, _position, withinMs) => after(planMs, { move, plan, alternatives: [], withinMs }),
    recheck: (proposal) => after(15, proposal),
    escape: (begun) => after(escapeMs[results.length], `out of ${begun.at(-1)}`),
  };
  const pipeline = new Pipeline(campaign, planner, expect.unreachable);
  for (let sample = 0; results.length < escapeMs.length;) {
    for (let k = 0; k < 5; k++) {
      pipeline.want({ goal: 'explore', from: [4], sample: sample++, ahead: move.slice(k) });
      await vi.advanceTimersByTimeAsync(100);
    }
    results.push(pipeline.take('explore', [4], sample));
  }
  return results;
}

const prepared = ({ escapes }) => Object.keys(escapes).map(Number);

test('with time to spare, every sample has its own way out', async () => {
  const [ready] = await runSections(150, [30]);
  expect(ready.escapes).toEqual(times(5, (k) => `out of ${k}`));
});

test('escapes that are too slow for all samples go to those nearest the limit, and the plan is on time', async () => {
  const sections = await runSections(150, [100, 100, 100]);
  // The first section has no check behind it yet to allow time for.
  expect(sections.map(prepared)).toEqual([
    [1, 3, 4],
    [1, 3],
    [1, 3],
  ]);
});

test('one slow escape does not end them for good', async () => {
  const sections = await runSections(20, [400, 30]);
  expect(sections.map(prepared)).toEqual([[3], [0, 1, 2, 3, 4]]);
});

test('the planner is told the time that it has, less what the check has lately taken', async () => {
  const sections = await runSections(150, [30, 30]);
  expect(sections.map(({ withinMs }) => withinMs)).toEqual([488, 488 - 1.3 * 15]);
});
