import { powerSaveBlocker } from 'electron';
import type { Activity } from '../../service/runs.ts';

const BLOCKERS = {
  // A dark or locked screen hides the readings and the emergency stop.
  real: 'prevent-display-sleep',
  // Nobody need watch it, but sleep would end it.
  simulated: 'prevent-app-suspension',
} as const;

let blocker: number | undefined;

export function stayAwake(activity: Activity): void {
  if (blocker !== undefined) powerSaveBlocker.stop(blocker);
  blocker = activity === 'idle' ? undefined : powerSaveBlocker.start(BLOCKERS[activity]);
}
