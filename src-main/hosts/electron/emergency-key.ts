// The emergency key, heard in the main process, so that it depends on no script in the page.
import { globalShortcut, type BrowserWindow } from 'electron';
import { EMERGENCY_KEY } from '../../../shared/api.ts';
import { TITLE } from './window.ts';

/** Returns the function to call when a run begins or ends: only then is the key taken from other programs. */
export function watchEmergencyKey(window: BrowserWindow, stop: () => void): (running: boolean) => void {
  window.webContents.on('before-input-event', (_event, { type, key }) => {
    if (type === 'keyDown' && key === EMERGENCY_KEY) stop();
  });
  return (running) => {
    if (!running) globalShortcut.unregister(EMERGENCY_KEY);
    const refused = running && !globalShortcut.register(EMERGENCY_KEY, stop);
    // Not a dialog, which would take away the very focus that the key now needs.
    window.setTitle(
      refused ? `${TITLE}: ${EMERGENCY_KEY} works only while this window has the focus` : TITLE,
    );
  };
}
