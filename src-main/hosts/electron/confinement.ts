// The pages need nothing of a browser but drawing, so everything else is refused.
import { app, session } from 'electron';

const refuse = (event: { preventDefault(): void }) => event.preventDefault();

/** Before the first window is made. */
export function confinePages(): void {
  app.on('web-contents-created', (_event, contents) => {
    contents.on('will-navigate', refuse);
    contents.on('will-frame-navigate', refuse);
    contents.on('will-attach-webview', refuse);
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  });
  const { defaultSession } = session;
  defaultSession.setPermissionRequestHandler((_contents, _permission, grant) => grant(false));
  defaultSession.setPermissionCheckHandler(() => false);
  defaultSession.setDevicePermissionHandler(() => false);
  defaultSession.on('will-download', refuse);
  // It would fetch dictionaries from the internet.
  defaultSession.setSpellCheckerEnabled(false);
}
