// Timers as Windows has them for a process that could not get finer ones: they fire only on a tick of 15.625 ms.
import { afterAll, beforeEach, expect, test, vi } from 'vitest';

vi.mock('node:timers/promises', async () => (await import('./fake-time.js')).promises);
const asked = vi.hoisted(() => ({ granted: false, calls: [], tick() {} }));
vi.mock('koffi', () => {
  const func = (prototype) => {
    const [, name] = /(\w+)\(/.exec(prototype);
    return (...args) => {
      asked.calls.push([name, ...args]);
      if (name === 'timeBeginPeriod' && asked.granted) asked.tick(1);
      return -1;
    };
  };
  return { default: { load: () => ({ func }) } };
});

const platform = Object.getOwnPropertyDescriptor(process, 'platform');
afterAll(() => Object.defineProperty(process, 'platform', platform));

// Before any reset, so that the mock and the tests share one clock.
await import('node:timers/promises');
const { onFakeTime, time } = await import('./fake-time.js');
let timers, RealClock, Turn;

beforeEach(async () => {
  vi.resetModules();
  Object.defineProperty(process, 'platform', { value: 'win32' });
  timers = await import('../../src-main/bench/timers.ts');
  Object.defineProperty(process, 'platform', platform);
  ({ RealClock } = await import('../../src-main/campaign/clock.ts'));
  ({ Turn } = await import('../../src-main/bench/exchange/turn.ts'));
  await import('koffi');
  Object.assign(asked, { calls: [], tick: (ms) => (time.tickMs = ms) });
  time.tickMs = 15.625;
});

test.each([
  [true, 0],
  [false, 16],
])('when fine timers are asked for and granted is %s, timers count as %i ms late', async (granted, late) => {
  asked.granted = granted;
  await onFakeTime(timers.sharpenTimers, Infinity);
  expect(timers.timersLateMs()).toBe(late);
  expect(asked.calls[0]).toEqual(['timeBeginPeriod', 1]);
  expect(asked.calls.at(-1)).toEqual(['SetProcessInformation', -1, 4, Uint32Array.of(1, 5, 0), 12]);
});

test.each([10, 20, 33, 100])('samples of %i ms keep their times on the coarse tick', (periodMs) =>
  onFakeTime(async () => {
    const [clock, { signal }] = [new RealClock(periodMs, 0), new AbortController()];
    for (let k = 1; k <= 200; k++) {
      await clock.begin(signal);
      clock.applied();
      await clock.dwell(signal);
      expect(time.now).toBeGreaterThanOrEqual(k * periodMs);
      expect(time.now).toBeLessThan(k * periodMs + 1);
    }
  }, 30_000),
);

test.each([1.75, 4.01, 32.08])(
  'a gap of %f ms between frames is neither shorter nor a tick longer',
  (gapMs) =>
    onFakeTime(async () => {
      for (let k = 0; k < 50; k++) {
        const free = time.now + gapMs;
        await new Turn().pauseUntil(free);
        expect(time.now - free).toBeGreaterThanOrEqual(0);
        expect(time.now - free).toBeLessThan(1);
      }
    }, 30_000),
);
