import { resolve } from 'node:path';
import { expect } from 'vitest';
import { inspect, pick, press, see, testWithBrowser } from '../support/browser.js';
import { field, openSetup } from '../support/form.js';

testWithBrowser('another unit’s model is chosen in Set-up, and can be taken out again', async () => {
  const { page } = await openSetup();
  const path = resolve('test/fixtures/format-4/model.json');
  await press(page, 'From nothing');
  await press(page, 'Choose a model file…');
  await pick(page, path, 'Open');
  await see(page, path);
  await page.getByText('never says where this unit is safe').scrollIntoViewIfNeeded();
  await inspect(page, 'setup-start-from');
  await field(page, `Do not start from ${path}`).click();
  expect(await page.getByText(path).count()).toBe(0);
});
