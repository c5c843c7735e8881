// serialport's native code settles its promises outside any callback of Node's, so nothing runs what awaits them. Until
// 26.4 Node did so at each turn of its loop anyway. Since then a reply lies unread until some timer fires
// (serialport/node-serialport#3148). Polling would not do: on Windows it could take 15.6 ms.
import { promiseHooks } from 'node:v8';

let due = false;

function wake(): void {
  if (due) return;
  due = true;
  setImmediate(() => (due = false));
}

/** Has Node run its pending work in the same turn as any promise settles, until the result is called. */
export const wakeOnPromises = (): (() => void) => promiseHooks.onSettled(wake) as () => void;
