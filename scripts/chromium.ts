// The browser of the tests and the benchmarks: one that is already on the machine.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';

const onPath = (name: string) =>
  (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));

const executablePath = [
  process.env.TIPTOE_CHROMIUM ?? '',
  ...['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath),
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  join(process.env['ProgramFiles(x86)'] ?? '', 'Microsoft/Edge/Application/msedge.exe'),
].find(existsSync);

export const hasBrowser = executablePath !== undefined;
export const BROWSER_NEEDED = 'Chromium, Chrome or Edge: apt install chromium, or set TIPTOE_CHROMIUM';

export function launchBrowser(): Promise<Browser> {
  if (!hasBrowser) throw new Error(`This needs ${BROWSER_NEEDED}.`);
  return chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-background-networking', '--disable-component-update'],
  });
}
