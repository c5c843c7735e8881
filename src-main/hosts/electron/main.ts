// The desktop host's entry point. It holds next to nothing, so that whatever fails at the start is caught here.
import { app, dialog } from 'electron';
import { messageOf } from '../../../shared/basics/errors.ts';
import { hasLauncher } from './launcher.ts';
import { declareScheme } from './scheme.ts';

async function start(): Promise<void> {
  if (!app.requestSingleInstanceLock()) {
    console.error('Tiptoe is open already.');
    return app.exit(0);
  }
  declareScheme();
  await app.whenReady();
  const { open } = await import('./open.ts');
  await open();
}

async function fail(error: unknown): Promise<void> {
  const cause = `The window could not be opened: ${messageOf(error)}`;
  console.error(cause);
  // The launcher turns to the browser as soon as this process has ended, which a dialog would put off.
  if (!hasLauncher()) {
    // Any earlier, Linux would show no dialog.
    await app.whenReady();
    dialog.showErrorBox('Tiptoe could not start', cause);
  }
}

// Not awaited: Electron becomes ready only after this module has run to its end.
start().catch((error) => fail(error).finally(() => app.exit(1)));
