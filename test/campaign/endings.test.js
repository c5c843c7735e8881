// How a run ends when it has lost its way home, and while it chooses its final model.
import { expect, test } from 'vitest';
import { modelOf } from '../../src-main/learning/final/campaign-model.ts';
import { historyOf } from '../../src-main/learning/online/history.ts';
import { expectClose, times } from '../support/numbers.js';
import { expectMadeSafe, startRealTime, until } from '../support/real-time.js';

/** A planner whose first `count` ways home are holds that search. */
const lost = (count) => (real) => ({
  async plan(request) {
    const reply = await real.plan(request);
    if (request.goal !== 'home' || count-- <= 0) return reply;
    const plan = { ...reply.result.plan, choice: 'search' };
    return { ...reply, result: { move: times(5, () => request.from), plan, alternatives: [] } };
  },
});
const codesOf = (ofType) => ofType('event').map(({ code }) => code);

test('without a way home the operator is told, and after the stated time the bench goes to its own safe state', async () => {
  const { mock, done, ofType } = await startRealTime({
    settings: { sections: 2, searchTimeoutMs: 1000 },
    planner: lost(Infinity),
  });
  expect(await done).toMatchObject({
    outcome: 'failed',
    safeConfirmed: true,
    reason: expect.stringMatching(/No checked route.*within 1 s/),
  });
  const told = ofType('event').find(({ code }) => code === 'no-route');
  expect(told.message).toMatch(/own safe state.*after 1 s/);
  expectClose(ofType('sample').at(-1).t - told.t, 1, 0.5);
  expectMadeSafe(mock);
});

test('a route that is found in time ends the search, and the run finishes', async () => {
  const { done, ofType, run } = await startRealTime({ settings: { sections: 2 }, planner: lost(3) });
  expect((await done).outcome).toBe('finished');
  expect(codesOf(ofType)).toEqual(expect.arrayContaining(['no-route', 'route-found']));
  expect(run.figures.searchEnds).toBeUndefined();
});

test.each(['stop', 'emergencyStop'])(
  '%s while the final model is chosen keeps the last one, and the run has finished',
  async (order) => {
    const { mock, run, done, campaign, records, ofType } = await startRealTime({
      settings: { sections: 2 },
      planner: () => ({ finish: (_, report) => new Promise(() => report({ share: 0.5, doing: 'Trying' })) }),
    });
    await until(() => run.progress?.share === 0.5);
    expectMadeSafe(mock);
    run[order]();
    expect(await done).toMatchObject({ outcome: 'finished', safeConfirmed: true });
    expect(codesOf(ofType)).toContain('final-training');
    const [{ kernel, guards }] = modelOf(historyOf(campaign, records)).processes;
    expect([kernel, guards.length]).toEqual([ofType('hyperparameters').at(-1).processes[0].kernel, 1]);
  },
);
