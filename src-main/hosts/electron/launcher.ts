// The line to `npm start`, if that is what started Tiptoe. Its other end is scripts/desktop.mjs.

export const hasLauncher = (): boolean => process.connected === true;

/** Signals come as messages, because Windows can deliver none to a program with a window without killing it. */
export function heedLauncher(): void {
  process.on('message', (message) => {
    if (message === 'SIGINT' || message === 'SIGTERM') process.emit(message, message);
  });
  // The launcher was killed, or its terminal closed.
  process.on('disconnect', () => process.emit('SIGHUP', 'SIGHUP'));
}

/** From here on, an exit is no failure to start. */
export function reportOpened(): void {
  if (hasLauncher()) process.send?.('opened');
}
