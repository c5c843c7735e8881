// Tiptoe as a Windows PC has it: packed, installed for Windows on T:, and run by Windows Node under Wine.
import { writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect } from 'vitest';
import { hillSettings } from './campaigns.js';
import { nodeFor, npmSync } from './nodes.js';
import { testIf } from './tools.js';
import { hasWine, launchInWine, windowsFolder, WINE_NEEDED } from './wine.js';

export const testInWine = testIf(hasWine, WINE_NEEDED);

/** Installs it for the tests of the calling file. */
export function installedOnWindows() {
  let home, node;
  beforeAll(() => {
    if (!hasWine) return;
    [home, node] = [windowsFolder({ keep: true }), nodeFor('win', '20.20.0')];
    const packed = npmSync(['pack', '--pack-destination', home.here()]).trim().split('\n').at(-1);
    writeFileSync(home.here('package.json'), '{}');
    npmSync(
      ['install', '--prefer-offline', '--os=win32', '--cpu=x64', '--ignore-scripts', `./${packed}`],
      home.here(),
    );
  }, 600_000);
  afterAll(() => home?.remove());

  const runNode = (args, options) => launchInWine(node, args, options);
  const start = (args, options) =>
    runNode([home.there('node_modules', 'tiptoe', 'bin', 'tiptoe.mjs'), ...args], options);
  return {
    runNode,
    start,
    tiptoe: (...args) => start(args).done,
    async succeed(...args) {
      const { code, stdout, stderr } = await start(args).done;
      expect(code, stdout + stderr).toBe(0);
      return stdout;
    },
  };
}

/** A folder with the hill's settings in it, as Notepad may save them: with a byte order mark and CR LF. */
export function hillOnWindows(changes) {
  const folder = windowsFolder();
  const text = JSON.stringify(hillSettings(changes), null, 2).replaceAll('\n', '\r\n');
  writeFileSync(folder.here('Hügel 1.json'), `\ufeff${text}`);
  return { ...folder, file: folder.there('Hügel 1.json'), out: folder.there('Läufe', 'erster Lauf') };
}
