// A run lives in the main process, so a page that has crashed is simply loaded again.
import type { WebContents } from 'electron';
import { EMERGENCY_KEY } from '../../../shared/api/commands.ts';
import type { Dialogs } from './dialogs.ts';

const RELOADS = 3;
const WITHIN_MS = 60_000;

export function reloadAfterCrashes(page: WebContents, dialogs: Dialogs): void {
  let crashes: number[] = [];
  const reload = () => void (page.isDestroyed() || page.reload());

  async function giveUp(reason: string): Promise<void> {
    const choice = await dialogs.ask({
      type: 'error',
      message: `The display keeps failing (${reason}).`,
      detail: `A run goes on under its limits. The Run menu and ${EMERGENCY_KEY}, the emergency stop, still work.`,
      buttons: ['Try again', 'Leave it'],
      cancelId: 1,
    });
    if (choice === 0) reload();
  }

  page.on('render-process-gone', (_event, { reason }) => {
    const now = performance.now();
    crashes = [...crashes.filter((time) => now - time < WITHIN_MS), now];
    // Not from within the event, while the dead process is still being cleared away.
    if (crashes.length <= RELOADS) setTimeout(reload);
    else void giveUp(reason);
  });
}
