// The emergency key, heard in the main process, so that it depends on no script in the page.
import { globalShortcut, type BrowserWindow } from 'electron';
import { EMERGENCY_KEY } from '../../../shared/api/commands.ts';
import type { Activity } from '../../service/runs.ts';
import { TITLE } from './window.ts';

/** Returns the function to call when the activity changes. The key is taken from other programs only for a real bench. */
export function watchEmergencyKey(window: BrowserWindow, stop: () => void): (activity: Activity) => void {
  window.webContents.on('before-input-event', (_event, { type, key }) => {
    if (type === 'keyDown' && key === EMERGENCY_KEY) stop();
  });
  return (activity) => {
    const wanted = activity === 'real';
    if (!wanted) globalShortcut.unregister(EMERGENCY_KEY);
    const refused = wanted && !globalShortcut.register(EMERGENCY_KEY, stop);
    // Not a dialog, which would take away the very focus that the key now needs.
    window.setTitle(
      refused ? `${TITLE}: ${EMERGENCY_KEY} works only while this window has the focus` : TITLE,
    );
  };
}
