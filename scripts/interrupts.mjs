// One Ctrl+C stops a run by the planned way and a second is an emergency stop, so each must count exactly once.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

/** npm passes on the signal that the terminal has already sent to this process. */
export const ECHO_MS = 250;

/** Outlives every signal until the child has ended, and hands each to `pass`. Resolves to the exit status. */
export async function waitFor(child, pass) {
  let last = -Infinity;
  const interrupt = () => {
    if (performance.now() - last < ECHO_MS) return;
    last = performance.now();
    pass('SIGINT');
  };
  const terminate = () => pass('SIGTERM');
  const handlers = Object.entries({
    SIGINT: interrupt,
    SIGTERM: terminate,
    SIGHUP: terminate,
    SIGQUIT: terminate,
    SIGBREAK: terminate,
  });
  for (const [signal, handler] of handlers) process.on(signal, handler);
  try {
    const [status] = await once(child, 'exit');
    // A child that ends at once must not leave the echo to kill this process.
    await sleep(Math.max(0, last + ECHO_MS - performance.now()));
    return status ?? 1;
  } finally {
    for (const [signal, handler] of handlers) process.off(signal, handler);
  }
}
