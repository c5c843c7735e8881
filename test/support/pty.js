import { spawn } from 'node:child_process';
import { closeSync, constants, existsSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { scratchFolder } from './folders.js';
import { testWith } from './tools.js';

export const testWithPty = testWith(['socat', '-V'], 'socat: apt install socat');

/**
 * Two serial ports, `host` and `bench`, joined by a null-modem cable until the running test ends.
 * `unplug()` makes both vanish; `plug()` brings them back under the same paths.
 */
export async function ptyPair() {
  const folder = scratchFolder();
  const [host, bench] = ['host', 'bench'].map((name) => join(folder, name));
  let socat, ended;
  const reserved = [];

  async function plug() {
    socat = spawn(
      'socat',
      [host, bench].map((path) => `pty,raw,echo=0,link=${path}`),
      { stdio: 'ignore' },
    );
    ended = new Promise((resolve) => socat.once('close', resolve).once('error', resolve));
    await vi.waitUntil(() => existsSync(host) && existsSync(bench), { timeout: 20_000, interval: 10 });
    // Or another test could get an unplugged port's number, which a run of this test still claims.
    const { O_RDONLY, O_NOCTTY, O_NONBLOCK } = constants;
    reserved.push(...[host, bench].map((path) => openSync(path, O_RDONLY | O_NOCTTY | O_NONBLOCK)));
  }

  async function unplug() {
    socat.kill();
    await ended;
  }

  onTestFinished(() => unplug().then(() => reserved.forEach((descriptor) => closeSync(descriptor))));
  await plug();
  return { host, bench, plug, unplug };
}
