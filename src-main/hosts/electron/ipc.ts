// The main process's end of the bridge.
import { ipcMain, type WebContents } from 'electron';
import type { Outcome } from '../../../shared/api/commands.ts';
import type { Service } from '../../service/service.ts';
import { CHANNELS } from './channels.ts';
import type { PickedPaths } from './picked-paths.ts';
import { ORIGIN } from './scheme.ts';

/** `onCommand` is called when a command has started, and again when it has ended. */
export function connect(
  page: WebContents,
  service: Service,
  paths: PickedPaths,
  onCommand: () => void,
): void {
  const answer = (channel: string, handler: (...args: unknown[]) => Promise<unknown>) =>
    ipcMain.handle(channel, ({ sender, senderFrame }, ...args: unknown[]) => {
      if (sender !== page || senderFrame !== page.mainFrame || senderFrame.origin !== ORIGIN)
        throw new Error('Only Tiptoe’s own page may send this.');
      return handler(...args);
    });

  answer(CHANNELS.call, async (name, input) => {
    const error = paths.refusal(name, input);
    if (error) return JSON.stringify({ error } satisfies Outcome<never>);
    const outcome = service.call(name, input);
    onCommand();
    return outcome.finally(onCommand);
  });
  answer(CHANNELS.pickPath, (request) => paths.pick(request));

  service.listen((telemetry) => {
    if (!page.isDestroyed() && !page.isCrashed()) page.send(CHANNELS.telemetry, telemetry);
  });
}
