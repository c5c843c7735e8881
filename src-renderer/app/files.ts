import { shallowRef } from 'vue';
import type { PathRequest } from '../../shared/api/commands.ts';
import { bridge } from './client.ts';
import { message } from './messages.ts';

/** The request that the application's own file dialog is showing, in a host that has no other. */
export const picking = shallowRef<{ request: PathRequest; answer(path: string | null): void }>();

/** Null if the user cancels. */
export function pickPath(request: PathRequest): Promise<string | null> {
  // What went wrong with the last file would seem to be about this one.
  message.value = undefined;
  if (bridge.pickPath) return bridge.pickPath(request);
  return new Promise((resolve) => {
    const answer = (path: string | null) => {
      picking.value = undefined;
      resolve(path);
    };
    picking.value = { request, answer };
  });
}
