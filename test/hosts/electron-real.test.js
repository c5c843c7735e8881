// The one test that needs Electron itself. Importing its package would start a download, so that is never done.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { installedBinary } from '../../scripts/electron-binary.mjs';
import { scratchFolder } from '../support/folders.js';

const executablePath = installedBinary();
const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
const missing = !executablePath ? 'Electron’s binary: npx install-electron' : !hasDisplay && 'a display';

test.skipIf(missing)(
  `in Electron the example runs, a reload keeps the view, and the emergency stop ends it${missing ? ` [needs ${missing}]` : ''}`,
  async () => {
    const { _electron } = await import('playwright-core');
    const { press, see } = await import('../support/browser.js');
    const home = scratchFolder();
    const env = { ...process.env, TIPTOE_HOME: home };
    delete env.ELECTRON_RUN_AS_NODE;
    // A profile of its own, or a Tiptoe that is open would count as the first instance.
    const args = [
      fileURLToPath(new URL('../..', import.meta.url)),
      `--user-data-dir=${join(home, 'profile')}`,
    ];
    const application = await _electron.launch({ executablePath, args, env });
    const page = await application.firstWindow();
    onTestFinished(async () => {
      // With a run still going, closing would wait for an answer.
      await page.evaluate('tiptoe.call("emergencyStop", "{}")');
      await expect.poll(async () => (await live())?.state ?? 'ended', { timeout: 20_000 }).toBe('ended');
      await application.close();
    });
    const live = async () => JSON.parse(await page.evaluate('tiptoe.call("live", "{}")')).result;

    await see(page, 'No campaigns yet');
    expect(await page.evaluate('[origin, typeof require, typeof process]')).toEqual([
      'tiptoe://app',
      'undefined',
      'undefined',
    ]);
    await press(page, 'Run Rail pressure');
    await see(page, /MPa (margin|beyond)/);
    const { id } = await live();
    await page.reload();
    await see(page, /MPa (margin|beyond)/);
    expect(await live()).toMatchObject({ id, state: 'running' });

    await page
      .getByRole('banner')
      .getByRole('button', { name: /Emergency stop/ })
      .click();
    await see(page, 'Review and export');
    expect((await live()).figures.ending).toMatchObject({ outcome: 'emergency', safeConfirmed: true });
  },
);
