// `npm start`: Tiptoe in its own window, or else in a browser.
import './set-up.mjs';
import { runServer } from './browser.mjs';
import { runDesktop } from './desktop.mjs';
import { downloadBinary, installedBinary } from './electron-binary.mjs';

async function desktop() {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    throw new Error('There is no display for a window (neither DISPLAY nor WAYLAND_DISPLAY is set).');
  return runDesktop(installedBinary() ?? (await downloadBinary()), ['.', ...process.argv.slice(2)]);
}

process.exit(
  await desktop().catch(({ message }) => {
    console.error(`${message}\nTiptoe opens in your browser instead, with the same screens.`);
    return runServer('--open');
  }),
);
