// The desktop host.
import { app } from 'electron';
import { messageOf } from '../../../shared/errors.ts';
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
import { declareScheme, ORIGIN, servePages } from './scheme.ts';
import { heedSystem } from './system-events.ts';
import { stayAwake } from './wakefulness.ts';
import { bringForward, createWindow } from './window.ts';

/** Returns the function that looks whether a run has begun or ended, and if so tells the followers. */
function followRuns(service: Service, followers: ((running: boolean) => void)[]): () => void {
  let running = false;
  return () => {
    if (running === service.running) return;
    running = service.running;
    for (const follow of followers) follow(running);
  };
}

async function open(): Promise<void> {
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

  await window.loadURL(`${ORIGIN}/`).catch((error: { code?: string }) => {
    // Aborted means overtaken by a reload.
    if (error.code !== 'ERR_ABORTED') throw error;
  });
  reloadAfterCrashes(window.webContents, dialogs);
  reportOpened();
}

if (app.requestSingleInstanceLock()) {
  declareScheme();
  // Not awaited: Electron becomes ready only after this module has run to its end.
  app
    .whenReady()
    .then(open)
    .catch((error) => {
      console.error(`The window could not be opened: ${messageOf(error)}`);
      app.exit(1);
    });
} else {
  console.error('Tiptoe is open already.');
  app.exit(0);
}
