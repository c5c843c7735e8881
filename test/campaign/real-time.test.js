import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { RealClock } from '../../src-main/campaign/clock.ts';
import { hill } from '../support/campaigns.js';
import { expectMadeSafe, startRealTime, until } from '../support/real-time.js';

test('sections are planned while others run, checked again, and all of them are recorded', async () => {
  const [plans, checks] = [[], []];
  const { mock, run, done, ofType } = await startRealTime({
    settings: { samplePeriodMs: 40 },
    planner: (real) => ({
      plan: (request) => (plans.push(request), real.plan(request)),
      recheck: (request) => (checks.push(request), real.recheck(request)),
    }),
  });
  expect(await done).toMatchObject({ outcome: 'finished', safeConfirmed: true });
  expect(plans.every(({ committed }) => committed.length > 0)).toBe(true);
  expect(checks.length).toBeGreaterThan(6);
  expect(ofType('sample').map(({ inputs }) => inputs)).toEqual(mock.samples.map(({ inputs }) => inputs));
  expect(run.figures.timing.samples).toBe(mock.samples.length);
  expect(mock.samples.at(-1).inputs).toEqual([3, 0]);
  expectMadeSafe(mock);
});

test('a late plan means a hold at the end of the last section, and is counted', async () => {
  const { mock, run, done, records } = await startRealTime({
    settings: { sections: 3 },
    planner: (real) => ({ plan: (request) => sleep(300).then(() => real.plan(request)) }),
  });
  expect((await done).outcome).toBe('finished');
  expect(run.figures.latePlans).toBeGreaterThanOrEqual(3);
  let [kind, last] = [];
  for (const record of records) {
    if (record.type === 'section') kind = record.kind;
    if (record.type !== 'sample') continue;
    if (kind === 'hold') expect(record.demand).toEqual(last);
    last = record.demand;
  }
  expect(mock.events.map(({ what }) => what)).not.toContain('watchdog');
});

test('a plan that fails its second check never reaches the bench', async () => {
  let refused;
  const { mock, done } = await startRealTime({
    planner: (real) => ({
      async recheck(request) {
        const reply = await real.recheck(request);
        if (refused) return reply;
        refused = request.proposal.move;
        return { ...reply, result: undefined };
      },
    }),
  });
  expect((await done).outcome).toBe('finished');
  expect(mock.samples.map(({ inputs }) => inputs)).not.toContainEqual(refused[0]);
});

test('after a violation the very next sample backs away', async () => {
  const plant = hill();
  const { mock, done } = await startRealTime({
    settings: { sections: 10 },
    bench: { step: (u) => [plant(u)[0] + (u[0] > 5 ? 12 : 0)] },
  });
  await done;
  const first = mock.samples.findIndex(({ outputs }) => outputs[0] > 18);
  expect(first).toBeGreaterThan(0);
  expect(mock.samples[first + 1].inputs[0]).toBeLessThan(mock.samples[first].inputs[0]);
  expectMadeSafe(mock);
});

test('pause holds and keeps the watchdog fed, continue goes on, and stop comes home', async () => {
  const { mock, run, done } = await startRealTime({ settings: { sections: 500, alpha: 1e-4 } });
  await until(() => run.figures.explored >= 2);
  run.pause();
  const [explored, samples] = [run.figures.explored, mock.samples.length];
  await until(() => mock.samples.length > samples + 30);
  expect(new Set(mock.samples.slice(-15).map(({ inputs }) => String(inputs))).size).toBe(1);
  expect(run.figures.explored).toBe(explored);
  run.continue();
  await until(() => run.figures.explored > explored);
  run.stop();
  expect((await done).outcome).toBe('stopped');
  expect(mock.samples.at(-1).inputs).toEqual([3, 0]);
  expectMadeSafe(mock);
});

test('an emergency stop overtakes a request that is waiting for its reply', async () => {
  const { mock, run, done } = await startRealTime({
    bench: {
      tamper: ({ verb }, { samples }) =>
        verb === 'SET' && samples.length === 8 ? (run.emergencyStop(), null) : undefined,
    },
  });
  expect(await done).toMatchObject({ outcome: 'emergency', safeConfirmed: true });
  expect(mock.requests.slice(-3).map(({ verb, repeat }) => [verb, repeat])).toEqual([
    ['SET', false],
    ['SAFE', false],
    ['GET', false],
  ]);
});

test('the clock does not drift, and skips the times that a stall has missed', () => {
  let now = 5000;
  const spy = vi.spyOn(performance, 'now').mockImplementation(() => now);
  const clock = new RealClock(100, 0);
  const sample = (sentAt, readAt) => {
    now = 5000 + sentAt;
    expect(clock.begin()).toBeUndefined();
    clock.applied();
    now = 5000 + readAt;
    return clock.end();
  };
  const timings = [sample(0, 103), sample(103, 203), sample(203, 520), sample(520, 701), sample(701, 801)];
  spy.mockRestore();
  expect(timings).toEqual([
    { t: 0.1, lateMs: 0 },
    { t: 0.2, lateMs: 3 },
    { t: 0.5, lateMs: 3, gap: true },
    { t: 0.7, lateMs: 220, gap: true },
    { t: 0.8, lateMs: 1 },
  ]);
});
