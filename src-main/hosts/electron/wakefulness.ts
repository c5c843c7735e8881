import { powerSaveBlocker } from 'electron';

let blocker: number | undefined;

/** The display stays on too: a dark or locked screen hides the readings and the emergency stop. */
export function stayAwake(running: boolean): void {
  if (blocker !== undefined) powerSaveBlocker.stop(blocker);
  blocker = running ? powerSaveBlocker.start('prevent-display-sleep') : undefined;
}
