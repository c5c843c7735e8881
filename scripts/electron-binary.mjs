// Finds or fetches Electron's binary. Importing the package would do both, but with no limit on the wait.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { announce } from './progress.mjs';

const PACKAGE = fileURLToPath(new URL('../node_modules/electron', import.meta.url));

/** The binary's path, if it is there. Downloads nothing. */
export function installedBinary(folder = PACKAGE) {
  const note = join(folder, 'path.txt');
  const name = existsSync(note) ? readFileSync(note, 'utf8') : undefined;
  const elsewhere = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  const binary = elsewhere
    ? join(elsewhere, name ?? (process.platform === 'win32' ? 'electron.exe' : 'electron'))
    : name && join(folder, 'dist', name);
  return binary && existsSync(binary) ? binary : undefined;
}

function bytesIn(folder) {
  try {
    const names = readdirSync(folder, { recursive: true });
    return names.reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
  } catch {
    // Not made yet, or moved away in the meantime.
    return 0;
  }
}

/** Resolves to the binary's path, or rejects with the reason. A slow download may go on; a stalled one may not. */
export async function downloadBinary(folder = PACKAGE, patienceMs = 20_000) {
  // The installer reports no progress, so it is given a temporary folder that can be watched.
  const scratch = mkdtempSync(join(tmpdir(), 'tiptoe-download-'));
  const child = spawn(process.execPath, [join(folder, 'install.js')], {
    stdio: ['ignore', 'ignore', 'pipe'],
    env: { ...process.env, TMPDIR: scratch, TEMP: scratch, TMP: scratch },
  });
  let [complaints, bytes, grew] = ['', 0, performance.now()];
  child.stderr.setEncoding('utf8').on('data', (text) => (complaints += text));
  const done = announce('Downloading Electron (only once)', () => {
    const unpacked = bytesIn(join(folder, 'dist'));
    return `${((unpacked || bytesIn(scratch)) / 1e6).toFixed(1)} MB ${unpacked ? 'unpacked' : 'so far'}`;
  });
  const watch = setInterval(() => {
    const now = bytesIn(scratch) + bytesIn(join(folder, 'dist'));
    if (now !== bytes) [bytes, grew] = [now, performance.now()];
    else if (performance.now() - grew > patienceMs) child.kill('SIGKILL');
  }, patienceMs / 20);
  await once(child, 'close').finally(() => {
    done();
    clearInterval(watch);
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  });

  const binary = installedBinary(folder);
  if (binary) return binary;
  const why = child.killed
    ? `nothing arrived for ${patienceMs / 1000} s`
    : (/^\w*Error\b.*/m.exec(complaints)?.[0] ?? 'its installer failed');
  throw new Error(`Electron could not be downloaded (${why}).`);
}
