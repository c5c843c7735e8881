import { setImmediate } from 'node:timers/promises';
import { completed, type Progress, type Steps } from '../../../shared/basics/steps.ts';
import { SIGNALLED } from '../signals.ts';
import { clearStatus, say, showStatus } from './terminal.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

const show = ({ share, doing }: Progress) => showStatus(`${Math.floor(100 * share)}% ${doing}`);

/** Shows the progress of work that a signal may end at once, as it writes nothing. */
export function watched<T>(steps: Steps<T>): T {
  const result = completed(steps, show);
  clearStatus();
  return result;
}

/** Shows the work's progress, and gives its result. If a signal comes first, it says `stopped` and gives nothing. */
export async function unlessSignalled<T>(steps: Steps<T>, stopped: string): Promise<T | undefined> {
  let signalled = false;
  // The handlers stay, so that a late signal cannot leave half a file.
  for (const signal of SIGNALS) process.on(signal, () => (signalled = true));
  for (;;) {
    const step = steps.next();
    await setImmediate();
    if (signalled) break;
    if (step.done) return (clearStatus(), step.value);
    show(step.value);
  }
  steps.return(undefined as T);
  say(stopped);
  process.exitCode = SIGNALLED;
  return undefined;
}
