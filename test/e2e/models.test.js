import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { Random } from '../../src-main/numerics/random.ts';
import { goTo, inspect, openPage, pick, press, see, serve, testWithBrowser } from '../support/browser.js';
import { hill, hillSettings, runInProcess } from '../support/campaigns.js';
import { tiptoe } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { times } from '../support/numbers.js';
import { plants, record } from '../support/recorded-plants.js';
import { storeCampaign } from '../support/stored.js';

/** A German logger's file of a tank that drains by the root of its level. */
function writeLog(file, seed, names = 'Zeit;Ventil;Füllstand') {
  const random = new Random(seed);
  let [valve, level] = [50, 4];
  const rows = times(200, (k) => {
    if (k % 12 === 11) valve = random.between(20, 80);
    level += valve / 50 - 0.5 * Math.sqrt(level);
    return [k / 10, valve, level + 0.02 * random.normal()]
      .map((value) => value.toFixed(3).replace('.', ','))
      .join(';');
  });
  writeFileSync(file, ['Prüfstand 3', names, 's;%;m', ...rows].join('\r\n'), 'latin1');
  return file;
}

/** Opens a report from disk, and gives its text. It must load nothing else, and fit the width of A4. */
async function readReport(page, file, name) {
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  await page.setViewportSize({ width: 680, height: 900 });
  await page.screenshot({ path: `test-results/${name}.png`, fullPage: true });
  expect(requests).toHaveLength(1);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(680);
  expect(await page.locator('svg').count()).toBeGreaterThanOrEqual(4);
  return page.locator('body').innerText();
}

testWithBrowser(
  "a logger's file becomes a validated model, and leaves as C and as a report",
  async () => {
    const { url, home } = await serve();
    const page = await openPage(url);
    await goTo(page, 'Models');
    await press(page, 'Fit from a recording…');
    await pick(page, writeLog(join(home, 'tank.csv'), 1), 'Open');
    await page.getByLabel('Role of Ventil').selectOption('Input');
    await page.getByLabel('Role of Füllstand').selectOption('Output');
    await page.getByLabel('Encoding').selectOption('windows-1251');
    await page.getByLabel('Role of Fьllstand').waitFor();
    await page.getByLabel('Encoding').selectOption('windows-1252');
    await page.getByLabel('Role of Füllstand').waitFor();
    await inspect(page, 'fit');

    await press(page, 'Fit the model');
    await press(page, 'Cancel');
    await press(page, 'Fit the model');
    await page.getByText(/NARX, /).waitFor({ timeout: 150_000 });
    expect(await page.locator('.entry').count()).toBe(1);

    await press(page, 'Validate on a recording…');
    await pick(page, writeLog(join(home, 'other.csv'), 2, 'Zeit;Ventil;Pegel'), 'Open');
    await page.getByLabel('Column for Füllstand [m]').selectOption('Pegel [m]');
    await inspect(page, 'validate');
    await press(page, 'Validate');
    await see(page, /Füllstand on .*other\.csv/);
    expect(parseFloat(await page.locator('dt:text-is("Free-run RMSE") + dd').innerText())).toBeLessThan(0.15);
    await page.reload();
    await see(page, /Füllstand on other\.csv$/);
    await inspect(page, 'validation');
    await press(page, 'Validate on a recording…');
    await pick(page, join(home, 'tank.csv'), 'Open');
    await press(page, 'Validate');
    await see(page, /was fitted to some or all of these rows/);
    await press(page, 'Steady state');
    await inspect(page, 'steady-curve');
    await press(page, 'Responses');
    await inspect(page, 'responses');

    await press(page, 'What if');
    await page.getByLabel('Ramp time').fill('2');
    await inspect(page, 'what-if');

    for (const [format, file] of [
      ['c', 'tank.c'],
      ['report', 'tank.html'],
    ]) {
      await page.getByLabel('Export format').selectOption(format);
      await press(page, 'Export…');
      await pick(page, join(home, file), 'Save');
      await see(page, `Saved ${join(home, file)}`);
    }
    expect(readFileSync(join(home, 'tank.c'), 'utf8')).toContain('Ventil');
    expect(await readReport(page, join(home, 'tank.html'), 'report-fit')).toMatch(
      /Validation of Füllstand[^]*Free-run RMSE\s+0\.\d+ m/,
    );
  },
  300_000,
);

testWithBrowser('an integrator shows its rate, and no steady state', async () => {
  const { url, home } = await serve();
  const rows = record(plants.integrator, 200, { noise: 0.002 }).map((row, k) => [k / 10, ...row]);
  writeFileSync(join(home, 'ram.csv'), ['time [s],valve [V],position [mm]', ...rows].join('\n'));
  const page = await openPage(url);
  await goTo(page, 'Models');
  await press(page, 'Fit from a recording…');
  await pick(page, join(home, 'ram.csv'), 'Open');
  await page.getByLabel('Role of valve').selectOption('Input');
  await page.getByLabel('Role of position').selectOption('Output');
  await press(page, 'Fit the model');
  await page.getByText(/integrator, /).waitFor({ timeout: 120_000 });
  await press(page, 'Responses');
  await see(page, /rate 0\.(49|5)\d* mm\/s per V/);
  await inspect(page, 'integrator-responses');
  await press(page, 'Steady state');
  await see(page, /has no steady state/);
  await inspect(page, 'integrator-steady');
});

testWithBrowser("a campaign's report keeps users' text as text", async () => {
  const name = '<img src=x onerror=alert(1)> & </title>';
  const plant = hill();
  const settings = hillSettings({
    name,
    sections: 12,
    outputs: [{ name: '"><b>p', unit: '</text>', max: 18 }],
  });
  const { campaign, records } = await runInProcess(settings, (u) => [plant(u)[0] + (u[0] > 7 ? 5 : 0)]);
  const folder = storeCampaign(join(scratchFolder(), 'run'), campaign, records);
  writeFileSync(join(folder, 'notes.txt'), '<script>document.body.remove()</script>');
  expect(
    (await tiptoe('export', folder, '--format', 'report', '--out', join(folder, 'report.html'))).code,
  ).toBe(0);
  const text = await readReport(
    await openPage('about:blank'),
    join(folder, 'report.html'),
    'report-campaign',
  );
  for (const part of [name, '<script>document', 'Peak "><b>p', '12 of 12', 'above its limit'])
    expect(text).toContain(part);
});
