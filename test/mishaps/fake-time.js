// Timers and clocks that a test drives. Unlike vitest's, they can stall: time passes and nothing runs.
import { vi } from 'vitest';

const realImmediate = setImmediate;
const TICK_MS = 0.5;

/** With a `tickMs`, timers fire only at its multiples. */
export const time = { tickMs: 0, now: 0, timers: new Set(), running: false };

/** `io` marks what comes from outside. After a stall it is seen behind the timers, as in Node. */
export function after(ms, act, io = false) {
  const timer = { due: time.now + ms, act, io };
  time.timers.add(timer);
  return timer;
}

export function stall(ms) {
  time.now += ms;
  for (const timer of time.timers)
    if (timer.io) timer.due = time.now + Math.max(0, timer.due - time.now + ms) / 1e3;
}

const ticked = (ms) => (time.tickMs ? Math.ceil((time.now + ms) / time.tickMs) * time.tickMs - time.now : ms);

const sleep = (ms, value, { signal } = {}) =>
  new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = () => reject(signal.reason);
    signal?.addEventListener('abort', abort);
    after(ms, () => (signal?.removeEventListener('abort', abort), resolve(value)));
  });

/** In place of node:timers/promises. */
export const promises = {
  setTimeout: (ms, ...rest) => sleep(ticked(ms), ...rest),
  setImmediate: (value, options) =>
    time.running ? sleep(TICK_MS, value, options) : new Promise(realImmediate),
};

/** Runs `work` to its end, which must come within `limitMs` of fake time. */
export async function onFakeTime(work, limitMs) {
  Object.assign(time, { now: 0, timers: new Set(), running: true });
  vi.stubGlobal('performance', { now: () => time.now });
  vi.stubGlobal('setTimeout', (act, ms) => after(ticked(ms), act));
  vi.stubGlobal('clearTimeout', (timer) => time.timers.delete(timer));
  try {
    let over = false;
    const result = work().finally(() => (over = true));
    result.catch(() => {});
    for (;;) {
      await new Promise(realImmediate);
      if (over) return await result;
      if (time.now > limitMs) throw new Error(`It had not ended after ${limitMs} ms.`);
      let next;
      for (const timer of time.timers) if (!next || timer.due < next.due) next = timer;
      if (!time.timers.delete(next)) continue;
      time.now = Math.max(time.now, next.due);
      next.act();
    }
  } finally {
    time.running = false;
    vi.unstubAllGlobals();
  }
}
