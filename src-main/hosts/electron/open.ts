// Puts the desktop host together.
import { app } from 'electron';
import type { Activity } from '../../service/runs.ts';
import { Service } from '../../service/service.ts';
import { confinePages } from './confinement.ts';
import { Dialogs } from './dialogs.ts';
import { watchEmergencyKey } from './emergency-key.ts';
import { connect } from './ipc.ts';
import { heedLauncher, reportOpened } from './launcher.ts';
import { installMenu } from './menu.ts';
import { PickedPaths } from './picked-paths.ts';
import { Quitting } from './quitting.ts';
import { reloadAfterCrashes } from './recovery.ts';
import { ORIGIN, servePages } from './scheme.ts';
import { heedSystem } from './system-events.ts';
import { stayAwake } from './wakefulness.ts';
import { bringForward, createWindow, loadPage } from './window.ts';

/** Returns the function that looks whether the activity has changed, and if so tells the followers. */
function followRuns(service: Service, followers: ((activity: Activity) => void)[]): () => void {
  let activity: Activity = 'idle';
  return () => {
    if (activity === service.activity) return;
    activity = service.activity;
    for (const follow of followers) follow(activity);
  };
}

/** Once the application is ready. */
export async function open(): Promise<void> {
  const service = new Service();
  confinePages();
  servePages();
  // Before the window, whose size allows for the menu bar.
  const enableMenu = installMenu(service);
  const window = createWindow();
  app.on('second-instance', () => bringForward(window));

  const dialogs = new Dialogs(window, () => service.running);
  const holdKey = watchEmergencyKey(window, () => service.emergencyStop());
  const look = followRuns(service, [holdKey, stayAwake, enableMenu]);
  service.listen(look);
  // Commands prompt a look too, since there is no telemetry while a bench is being connected.
  connect(window.webContents, service, new PickedPaths((request) => dialogs.pick(request)), look);

  const quitting = new Quitting(window, service, dialogs);
  heedSystem(window, service, () => void quitting.leave());
  heedLauncher();

  await loadPage(window, `${ORIGIN}/`);
  reloadAfterCrashes(window.webContents, dialogs);
  reportOpened();
}
