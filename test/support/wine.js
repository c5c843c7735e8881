// Runs Windows programs under Wine, in a prefix of this checkout's own.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { scratchFolder } from './folders.js';

const checkout = createHash('sha256')
  .update(import.meta.url)
  .digest('hex')
  .slice(0, 8);
const PREFIX = join(tmpdir(), `tiptoe-wine-${checkout}`);
/** T:, which is made last, so that a prefix without it is unfinished. */
const DRIVE = join(PREFIX, 'dosdevices', 't:');

const environment = {
  ...process.env,
  WINEPREFIX: PREFIX,
  WINEDEBUG: '-all',
  // Wine would offer to download Mono and Gecko, and add to the desktop's menus.
  WINEDLLOVERRIDES: 'mscoree,mshtml=;winemenubuilder.exe=d',
  // Decides how Wine spells file names.
  LC_ALL: 'C.UTF-8',
};

export const hasWine = spawnSync('wine', ['--version']).status === 0;
export const WINE_NEEDED = 'Wine: apt install wine wine64';

function preparePrefix() {
  if (existsSync(DRIVE)) return;
  // Node refuses to start on Windows 7, which is Wine's default.
  execFileSync('winecfg', ['-v', 'win10'], { env: environment, stdio: 'ignore' });
  mkdirSync(join(PREFIX, 'drive_t'), { recursive: true });
  symlinkSync('../drive_t', DRIVE);
}

/** A folder with a space, umlauts and a drive letter in its path. Gives a file's path for Linux (`here`) and for Windows (`there`). */
export function windowsFolder({ keep = false } = {}) {
  preparePrefix();
  const folder = mkdtempSync(join(PREFIX, 'drive_t', 'Prüfstand Süd '));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  if (!keep) onTestFinished(remove);
  return {
    here: (...names) => join(folder, ...names),
    there: (...names) => ['T:', basename(folder), ...names].join('\\'),
    remove,
  };
}

/** Gives a serial port of Linux a Windows name, until the test ends. */
export function asComPort(path) {
  preparePrefix();
  // Wine removes the links of ports that it does not know each time it starts, but knows none this high.
  const link = join(PREFIX, 'dosdevices', 'com47');
  rmSync(link, { force: true });
  symlinkSync(path, link);
  onTestFinished(() => rmSync(link, { force: true }));
  return 'COM47';
}

/** Like `launch`. The standard streams go to files, since Windows Node cannot open Linux's pipes. */
export function launchInWine(program, args, { cwd, env } = {}) {
  preparePrefix();
  const folder = scratchFolder();
  const files = ['stdout', 'stderr'].map((name) => join(folder, name));
  const descriptors = files.map((file) => openSync(file, 'w'));
  const child = spawn('wine', [program, ...args], {
    cwd,
    env: { ...environment, ...env },
    stdio: ['ignore', ...descriptors],
  });
  descriptors.forEach((descriptor) => closeSync(descriptor));
  onTestFinished(() => void child.kill('SIGKILL'));
  const read = (file) => (existsSync(file) ? readFileSync(file, 'utf8') : '');
  const output = {
    get stdout() {
      return read(files[0]);
    },
    get stderr() {
      return read(files[1]);
    },
  };
  return {
    child,
    output,
    done: new Promise((resolve) => child.on('exit', (code) => resolve({ code, ...output }))),
  };
}

/** Gives the `env` with which Wine reports each call of these functions of Windows on standard error. */
export async function tracing(...functions) {
  const key = ['HKCU\\Software\\Wine\\Debug', '/v', 'RelayInclude'];
  await launchInWine('reg', ['add', ...key, '/d', functions.join(';'), '/f']).done;
  return { WINEDEBUG: '-all,+relay' };
}
