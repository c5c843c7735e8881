// The real service, started as a user starts it, in a real Chromium.
import axe from 'axe-core';
import { mkdirSync } from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { BROWSER_NEEDED, hasBrowser, launchBrowser } from '../../scripts/chromium.ts';
import { startTiptoe } from './cli.js';
import { scratchFolder } from './folders.js';
import { until } from './real-time.js';
import { testIf } from './tools.js';

export const testWithBrowser = testIf(hasBrowser, BROWSER_NEEDED);

export async function serve(home = scratchFolder()) {
  const server = startTiptoe('serve', '--home', home);
  await until(() => server.output.stdout.includes('\n'));
  return { ...server, home, url: server.output.stdout.trim() };
}

/** A page at the smallest supported size. The test fails if the page throws or breaks its content security policy. */
export async function openPage(url, options) {
  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, locale: 'en-GB', ...options });
  page.setDefaultTimeout(40_000);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.stack));
  page.on(
    'console',
    (message) => /Content.Security.Policy/i.test(message.text()) && errors.push(message.text()),
  );
  onTestFinished(async () => {
    await browser.close();
    expect(errors).toEqual([]);
  });
  await page.goto(url);
  return page;
}

export const press = (page, name) =>
  page.getByRole('button', { name, exact: typeof name === 'string' }).click();

export const goTo = (page, screen) =>
  page.getByRole('navigation').getByRole('button', { name: screen }).click();

export const see = (page, text) => page.getByText(text).first().waitFor();

/** Answers the application's own file dialog. */
export async function pick(page, path, button) {
  const dialog = page.getByRole('dialog');
  await expect
    .poll(() => dialog.getByLabel('Folder', { exact: true }).inputValue(), { timeout: 20_000 })
    .not.toBe('');
  await dialog
    .getByLabel(button === 'Choose this folder' ? 'Folder' : 'File name', { exact: true })
    .fill(path);
  await dialog.getByRole('button', { name: button, exact: true }).click();
}

/** In both themes: no serious accessibility findings, and no sideways scrolling. Leaves screenshots in test-results/. */
export async function inspect(page, name) {
  mkdirSync('test-results', { recursive: true });
  await expect.poll(() => page.locator('[aria-busy=true]').count(), { timeout: 60_000 }).toBe(0);
  await page.evaluate(axe.source);
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
    await page.screenshot({ path: `test-results/${name}-${colorScheme}.png` });
    const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"], preload: false })');
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect(serious.map(({ id, nodes }) => `${name}, ${colorScheme}: ${id}: ${nodes[0].html}`)).toEqual([]);
  }
  expect(
    await page.evaluate(
      '[...document.querySelectorAll("html, .screen")].some((e) => e.scrollWidth > e.clientWidth)',
    ),
  ).toBe(false);
}
