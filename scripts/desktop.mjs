// Runs Electron for `npm start`. The other end of the line is src-main/hosts/electron/launcher.ts.
import { spawn } from 'node:child_process';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { waitFor } from './interrupts.mjs';
import { announce } from './progress.mjs';

/** Chromium warns of much; the line that ended it is the fatal one, or else the last. */
function reasonIn(log) {
  const lines = log.trim().split(/\r?\n/);
  const line = lines.find((text) => text.includes('FATAL')) ?? lines.at(-1);
  return line.replace(/^\[.*?\] */, '').slice(0, 240);
}

/** Resolves to the exit status. Rejects, with the reason, if it failed before its window was open. */
export async function runDesktop(binary, args) {
  const env = { ...process.env, ELECTRON_NO_ATTACH_CONSOLE: '1' };
  // Some editors' terminals set this, and it would turn Electron into plain Node.
  delete env.ELECTRON_RUN_AS_NODE;
  const done = announce('Opening the window');
  // Detached, the terminal's Ctrl+C reaches it only through this process. Chromium uses descriptor 3 itself.
  const child = spawn(binary, args, {
    env,
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe', 'ignore', 'ipc'],
  });
  let [opened, interrupted, log] = [false, false, ''];
  child.on('message', (message) => {
    if (message !== 'opened') return;
    opened = true;
    done();
    console.error('Tiptoe is open.');
  });
  child.stderr
    .setEncoding('utf8')
    .on('data', (text) => (opened ? process.stderr.write(text) : (log += text)));

  const status = await waitFor(child, (signal) => {
    interrupted = true;
    if (opened && child.connected) child.send(signal, () => {});
    else child.kill(signal);
  })
    .finally(done)
    .catch((error) => {
      throw new Error(`Electron could not start (${error.message}).`, { cause: error });
    });
  // Its last words may still be on their way, but a helper process can hold the pipe open for good.
  await Promise.race([finished(child.stderr).catch(() => {}), sleep(1000, undefined, { ref: false })]);
  if (opened || interrupted) return status;
  if (status !== 0) throw new Error(`Electron could not start (${reasonIn(log) || `status ${status}`}).`);
  process.stderr.write(log);
  return status;
}
