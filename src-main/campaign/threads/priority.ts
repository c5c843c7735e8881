import { constants, setPriority } from 'node:os';

/** Lowers this thread's priority. Only Linux keeps one for each thread; elsewhere the bench's would drop too. */
export function yieldToOthers(): void {
  try {
    if (process.platform === 'linux') setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It is lower than that already.
  }
}
