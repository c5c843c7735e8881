// A week's models in a small window: each can be told from the others, and nothing typed or running is lost.
import { cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { goTo, inspect, openPage, pick, press, see, serve, testWithBrowser } from '../support/browser.js';
import { motor } from '../support/exact-models.js';
import { scratchFolder } from '../support/folders.js';
import { times } from '../support/numbers.js';
import { editSettings } from '../support/stored.js';

const LONG = 'Dynamometer 3, left cell, after the cooler was changed on Wednesday, second attempt';

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
  return file;
}

function writeLog(home) {
  const rows = times(120, (k) => {
    const [speed, load] = [4 + 3 * Math.sin(k / 9), 10 + 5 * Math.sin(k / 5)];
    return [k / 10, 60 * speed, load, 30, speed + 2 * load + 30, speed + 2 * load + 33, 7];
  });
  const names = 'time [s],speed [rpm],load [Nm],coolant [°C],heat [°C],wall [°C],still';
  return write(join(home, `${LONG}.csv`), [names, ...rows].join('\n'));
}

async function start() {
  const home = scratchFolder();
  const made = { version: '0.2.0', time: '2030-01-01T10:00:00.000Z' };
  write(join(home, 'models', 'motor.json'), JSON.stringify(motor({ name: LONG, made })));
  for (const format of [1, 2, 3, 4, 5])
    cpSync(`test/fixtures/format-${format}/model.json`, join(home, 'models', `${format}.json`));
  const wordy = JSON.stringify(motor({ name: 'Wordy' })).replace(
    /\b(speed|load|heat)\b/g,
    'Left_cell_measured_and_filtered_$1',
  );
  write(join(home, 'models', 'wordy.json'), wordy);
  cpSync('test/fixtures/format-3/campaign', join(home, 'campaigns', 'cell'), { recursive: true });
  editSettings(join(home, 'campaigns', 'cell'), (settings) => (settings.name = `Campaign on ${LONG}`));
  const page = await openPage((await serve(home)).url, { viewport: { width: 1024, height: 680 } });
  await goTo(page, 'Models');
  return { home, page, field: (label) => page.getByLabel(label, { exact: true }) };
}

async function leaveAndReload(page) {
  await goTo(page, 'Campaigns');
  await page.reload();
  await goTo(page, 'Models');
}

testWithBrowser('namesakes and their validations can be told apart, and renamed', async () => {
  const { home, page, field } = await start();
  for (const cell of ['left', 'right']) {
    await press(page, 'Open a model file…');
    await pick(page, write(join(home, cell, 'rig.json'), JSON.stringify(motor())), 'Open');
    await page
      .locator('.entry[aria-pressed=true]', { hasText: `Copy of ${join(cell, 'rig.json')}` })
      .waitFor();
  }
  await page.locator('.entry', { hasText: join('left', 'rig.json') }).click();
  const order = () => page.locator('.entry .name').allTextContents();
  await press(page, 'Rename the model');
  await field('New name').fill('<b>Left</b>');
  await field('New name').press('Enter');
  await page.getByRole('heading', { name: '<b>Left</b>', exact: true }).waitFor();
  const before = await order();

  const log = writeLog(home);
  await press(page, 'Validate on a recording…');
  await pick(page, log, 'Open');
  await see(page, 'This is converted from rpm to 1/s.');
  await field('Column for heat [°C]').selectOption('wall [°C]');
  await field('Warm-up rows').fill('many');
  await see(page, 'A whole number, 0 or more');
  await field('Warm-up rows').fill('500');
  await press(page, 'Validate');
  await page.getByRole('dialog').getByText('no row is left to score').waitFor();
  await inspect(page, 'shelf-refused');
  await field('Warm-up rows').fill('5');
  await press(page, 'Validate');
  await see(page, /heat from “wall”/);
  await press(page, 'Validate on a recording…');
  await pick(page, log, 'Open');
  await field('Column for heat [°C]').selectOption('heat [°C]');
  await field('Warm-up rows').fill('9');
  await press(page, 'Validate');
  await see(page, '9 samples');
  expect(await field('Which validation').locator('option').allTextContents()).toEqual([
    expect.stringMatching(/\d( [AP]M)? · warm-up 9$/),
    expect.stringMatching(/heat from “wall” · warm-up 5$/),
  ]);
  await see(page, /RMSE in validation: heat [\d.]+ °C$/);
  expect(await order()).toEqual(before);
  await inspect(page, 'shelf-validation');

  await press(page, 'Delete the model');
  await page
    .getByRole('dialog')
    .getByText(join(home, 'left', 'rig.json'))
    .waitFor();
  await inspect(page, 'shelf-delete');
  await press(page, 'Delete for good');
  await expect.poll(order).not.toContain('<b>Left</b>');
  expect(readdirSync(join(home, 'models'))).not.toContain('rig.json');

  await page.locator('.entry', { hasText: 'Campaign on' }).click();
  await field('Export format').selectOption('csv');
  await inspect(page, 'shelf-campaign');

  await page.locator('.entry', { hasText: 'Wordy' }).click();
  const overflowing = () =>
    page
      .locator('.panel > .body, .facts, dt')
      .evaluateAll((all) =>
        all.filter((one) => one.scrollWidth > one.clientWidth + 1).map((one) => one.textContent),
      );
  await see(page, 'Left_cell_measured_and_filtered_heat [°C]');
  expect(await overflowing()).toEqual([]);
  await inspect(page, 'shelf-wordy');
  await press(page, 'Best point');
  await press(page, 'Find the point');
  await see(page, 'Held by');
  expect(await overflowing()).toEqual([]);
  await inspect(page, 'shelf-wordy-best');
});

testWithBrowser(
  'forms outlive their tab, the screen and the page, and jobs end where the user is not',
  async () => {
    const { home, page, field } = await start();
    await field('load to').fill('12,5');
    await field('Ramp time').fill('2');
    await field('speed to').fill('11');
    await see(page, 'From 0 to 10');
    await inspect(page, 'shelf-what-if');
    await press(page, 'Responses');
    await field('speed').fill('3');
    await press(page, 'Best point');
    await field('Channel or formula').fill('load');
    await field('speed').selectOption('Swept');
    await press(page, 'Sweep');
    await goTo(page, 'Campaigns');
    await see(page, /The sweep of .* is done/);
    await leaveAndReload(page);
    await see(page, /No point\. .*outside what the model knows/);
    expect(await field('Channel or formula').inputValue()).toBe('load');
    await inspect(page, 'shelf-sweep');
    await press(page, 'Steady state');
    expect(await field('speed').inputValue()).toBe('3');
    await press(page, 'What if');
    expect([await field('load to').inputValue(), await field('Ramp time').inputValue()]).toEqual([
      '12.5',
      '2',
    ]);

    await press(page, 'Fit from a recording…');
    await pick(page, writeLog(home), 'Open');
    await field('Role of load').selectOption('Input');
    await field('Role of still').selectOption('Output');
    await field('Model name').fill('Mine');
    await page.locator('.entry').first().click();
    await leaveAndReload(page);
    await press(page, /^Back to the fit of/);
    await press(page, 'Fit the model');
    await goTo(page, 'Campaigns');
    await see(page, /The fit of “Mine” failed: .*still is constant/);
    await goTo(page, 'Models');
    await field('Role of still').selectOption('unused');
    await see(page, /The fit of “Mine” failed/);
    await field('Role of heat').selectOption('Output');
    await inspect(page, 'shelf-fit');
    await field('Feed outputs back (NARX)').selectOption('No');
    await press(page, 'Fit the model');
    await page.getByRole('progressbar', { name: 'Progress', exact: true }).waitFor();
    await page.reload();
    await page.getByRole('heading', { name: 'Mine', exact: true }).waitFor({ timeout: 120_000 });
    await see(page, `Fitted to ${LONG}.csv`);

    await press(page, 'Validate on a recording…');
    await pick(page, writeLog(home), 'Open');
    await press(page, 'Validate');
    await see(page, /was fitted to some or all of these rows/);
    await press(page, 'What if');
    await see(page, 'These scores are on rows that the model was fitted to');
  },
);
