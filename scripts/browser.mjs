// Runs `tiptoe serve` for `npm start`.
import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { waitFor } from './interrupts.mjs';

const TIPTOE = fileURLToPath(new URL('../bin/tiptoe.mjs', import.meta.url));

/** Resolves to the exit status. */
export function runServer(...options) {
  // On Windows a signal sent by a program kills, so there the server shares the console and hears it directly.
  const detached = process.platform !== 'win32';
  console.error('Starting the server…');
  const child = spawn(process.execPath, [TIPTOE, 'serve', ...options], {
    detached,
    stdio: ['ignore', 'inherit', 'inherit'],
  });
  return waitFor(child, (signal) => detached && child.kill(signal));
}
