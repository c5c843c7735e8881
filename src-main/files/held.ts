// Windows will not replace or delete a file that another program has open. A virus scanner, the indexer or a sync
// client opens each new file for a moment, and a viewer does for longer.
import { rm } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 5000;
const LONGEST_PAUSE_MS = 250;

/** Windows gives the same codes for a file that is held as for one that may never be touched. */
const HELD = process.platform === 'win32' ? ['EBUSY', 'EPERM', 'EACCES', 'ENOTEMPTY'] : ['EBUSY'];

export const mayBeHeld = (error: unknown): boolean =>
  HELD.includes((error as NodeJS.ErrnoException).code ?? '');

/** Tries `change` again for some seconds, while it fails as it would on a file that is held. */
export async function onceFree<T>(change: () => Promise<T>): Promise<T> {
  const deadline = performance.now() + PATIENCE_MS;
  for (let pause = 10; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS))
    try {
      return await change();
    } catch (error) {
      if (!mayBeHeld(error) || performance.now() > deadline) throw error;
      await sleep(pause);
    }
}

/** For a file of Tiptoe's own that does no harm if it stays. */
export const discard = (file: string): Promise<void> =>
  onceFree(() => rm(file, { force: true })).catch(() => {});
