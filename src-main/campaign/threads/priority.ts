import { getPriority, setPriority } from 'node:os';

/** A third of a normal thread's share: enough to make progress on a busy machine. */
const NICENESS = 5;

/** Lowers this thread's priority. Only Linux keeps one for each thread; elsewhere the bench's would drop too. */
export function yieldToOthers(): void {
  if (process.platform === 'linux' && getPriority() < NICENESS) setPriority(NICENESS);
}
