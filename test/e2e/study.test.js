import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { goTo, inspect, openPage, pick, press, see, serve, testWithBrowser } from '../support/browser.js';

testWithBrowser('a study is cancelled and resumed, and advanced settings reach the file', async () => {
  const { url, home } = await serve();
  const page = await openPage(url);
  await goTo(page, 'Study');
  await page.getByLabel('Risks α').fill('0,05; 7');
  await see(page, 'must be at most 1');
  await page.getByLabel('Risks α').fill('0.05');
  await page.getByLabel('Seeds').fill('3');
  await page.getByLabel('Sections', { exact: true }).fill('6');
  await press(page, 'Run 9 campaigns');
  await press(page, 'Cancel');
  await press(page, 'Resume');
  await see(page, '9 of 9 campaigns');
  await inspect(page, 'study');
  const [study] = readdirSync(join(home, 'studies'));
  await expect
    .poll(() => readdirSync(join(home, 'studies', study)), { timeout: 20_000 })
    .toContain('rail-pressure.svg');

  await goTo(page, 'Set-up');
  await press(page, /Rail pressure/);
  await press(page, 'Show');
  await page.getByLabel('Criterion').selectOption('Trace');
  await page.getByLabel('Output 1 model length scale min').fill('0.1; 0.2');
  await see(page, /one for each of the 7 lags/);
  await page.getByLabel('Output 1 model length scale min').fill('');
  await page.getByLabel('Output 1 model noise fixed').fill('0.1');
  await page.getByLabel('Output 1 tolerance').fill('0.3');
  await page.getByLabel('Output 1 safety prior mean').scrollIntoViewIfNeeded();
  await inspect(page, 'setup-advanced');
  await press(page, /^Save…/);
  await pick(page, join(home, 'saved.json'), 'Save');
  await see(page, /Saved /);
  const { advanced, outputs } = JSON.parse(readFileSync(join(home, 'saved.json'), 'utf8'));
  expect([advanced, outputs[0].model, outputs[0].tolerance]).toEqual([
    { criterion: 'trace' },
    { noise: { fixed: 0.1 } },
    0.3,
  ]);
});
