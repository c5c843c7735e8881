import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { goTo, inspect, openPage, pick, press, see, serve, testWithBrowser } from '../support/browser.js';
import { motor } from '../support/exact-models.js';
import { scratchFolder } from '../support/folders.js';

testWithBrowser("a model's best point, a sweep and a linear model are found and saved", async () => {
  const { url, home } = await serve();
  writeFileSync(join(home, 'motor.json'), JSON.stringify(motor()));
  const page = await openPage(url, { viewport: { width: 1024, height: 680 } });
  await goTo(page, 'Models');
  await press(page, 'Open a model file…');
  await pick(page, join(home, 'motor.json'), 'Open');
  await press(page, 'Best point');
  await page.getByLabel('Channel or formula').fill('laod');
  await press(page, 'Find the point');
  await see(page, /"laod" is not one of/);
  await page.getByLabel('Channel or formula').fill('load');
  await page.getByLabel('speed', { exact: true }).selectOption('Fixed');
  await page.getByLabel('speed at').fill('4');
  await press(page, 'Find the point');
  await see(page, /^12\.9\d Nm$/);
  await see(page, 'the limit of heat');
  await inspect(page, 'best-point');

  await page.getByLabel('speed', { exact: true }).selectOption('Swept');
  await press(page, 'Sweep');
  await see(page, /No point\. .*outside what the model knows/);
  await press(page, '2');
  await see(page, /^13\.9\d Nm$/);
  await inspect(page, 'sweep');
  await press(page, 'Save the table…');
  await pick(page, join(home, 'map.csv'), 'Save');
  await see(page, /Saved .*map\.csv/);
  expect(readFileSync(join(home, 'map.csv'), 'utf8').trim().split('\n')).toHaveLength(12);

  await press(page, 'Responses');
  await press(page, 'Linear model…');
  await see(page, /1 state; poles at 0\.5/);
  await inspect(page, 'linear-model');
  await press(page, 'Save for MATLAB and Octave…');
  await pick(page, join(home, 'linear.mat'), 'Save');
  await see(page, /Saved .*linear\.mat/);
  expect(readFileSync(join(home, 'linear.mat'), 'latin1')).toMatch(/^MATLAB 5\.0 MAT-file/);
});

testWithBrowser("a campaign's best point is offered for verification as a profile", async () => {
  const home = scratchFolder();
  cpSync('test/fixtures/format-3/campaign', join(home, 'campaigns', 'cell'), { recursive: true });
  const page = await openPage((await serve(home)).url);
  await goTo(page, 'Models');
  await press(page, 'Best point');
  await press(page, 'Find the point');
  await see(page, 'Held by');
  await inspect(page, 'best-point-campaign');
  await press(page, 'Verify this point…');
  await pick(page, join(home, 'way.csv'), 'Save');
  await see(page, /of the profile (is|would be) at risk/);
  await page.screenshot({ path: 'test-results/best-point-profile.png' });
  expect(await page.getByRole('button', { name: 'Start the verification' }).isEnabled()).toBe(true);
});
