import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { endlessTdms, fixture } from '../recordings/files.js';
import { bytesOf, segment } from '../recordings/writers.js';
import { goTo, inspect, openPage, pick, press, see, serve, testWithBrowser } from '../support/browser.js';
import { times } from '../support/numbers.js';

/** A cell's 2,000 channels. Among them a valve, logged five times as fast as the pressure that follows it. */
function writeCell(file) {
  const valve = times(1500, (k) => 50 + 30 * Math.sin(Math.floor(k / 60) ** 2));
  let level = 10;
  const pressure = valve.map((value) => (level += (value / 5 - level) / 25)).filter((_, k) => k % 5 === 0);
  const wave = (name, unit, step, values) => ({
    path: `/'Cell 4'/'${name}'`,
    type: 'f32',
    count: values.length,
    values,
    properties: { unit_string: unit, wf_increment: step },
  });
  const objects = times(1998, (c) =>
    wave(
      `Wall temperature ${c}`,
      '°C',
      0.5,
      times(30, (k) => 20 + c / 100 + k / 10),
    ),
  );
  objects.splice(
    1200,
    0,
    wave('Metering valve', '%', 0.01, valve),
    wave('Rail <b>pressure', 'MPa', 0.05, pressure),
  );
  writeFileSync(
    file,
    segment({
      objects,
      data: bytesOf(
        'f32',
        objects.flatMap(({ values }) => values),
      ),
    }),
  );
  return file;
}

async function open(page, file) {
  await press(page, 'Fit from a recording…');
  await pick(page, file, 'Open');
}

testWithBrowser(
  'two channels of different rates are found among 2,000, plotted, fitted and validated',
  async () => {
    const { url, home } = await serve();
    const page = await openPage(url);
    const file = writeCell(join(home, 'cell.tdms'));
    await goTo(page, 'Models');
    await open(page, file);
    await see(page, '2000 columns; the first 40 are shown');
    await page.getByRole('img', { name: /Wall temperature 0 \[°C\] against time/ }).waitFor();
    await inspect(page, 'many-channels');

    const search = page.getByLabel('Find a channel');
    await search.fill('VALVE meter');
    await see(page, '1 of 2000 columns');
    await page.getByLabel('Role of Metering valve').selectOption('Input');
    await search.fill('mpa');
    await page.getByLabel('Role of Rail <b>pressure').selectOption('Output');
    await page.getByRole('img', { name: /Rail <b>pressure \[MPa\] against time/ }).waitFor();
    await inspect(page, 'found-channel');
    await press(page, 'Fit the model');
    await page
      .getByText(/brought to one sample every 50 ms/)
      .first()
      .waitFor({ timeout: 150_000 });

    await press(page, 'Validate on a recording…');
    await pick(page, file, 'Open');
    await see(page, 'These lists hold what the search finds.');
    await search.fill('temperature 199');
    await press(page, 'Wall temperature 1199');
    await page.getByRole('img', { name: /Wall temperature 1199/ }).waitFor();
    await inspect(page, 'validate-many-channels');
    await press(page, 'Validate');
    await see(page, /was fitted to some or all of these rows/);
    expect(parseFloat(await page.locator('dt:text-is("Free-run RMSE") + dd').innerText())).toBeLessThan(0.2);
  },
  200_000,
);

testWithBrowser('reading a large file shows its progress and can be cancelled', async () => {
  const { url } = await serve();
  const page = await openPage(url);
  await goTo(page, 'Models');
  await open(page, endlessTdms());
  await page.getByRole('progressbar', { name: 'Progress of reading' }).waitFor();
  await inspect(page, 'reading');
  await press(page, 'Cancel reading');
  await see(page, 'Reading was cancelled.');
  await open(page, fixture('layouts/scanner-overload.csv'));
  await page.getByRole('img', { name: /Scan against time/ }).waitFor();
  await press(page, '102');
  await page.getByRole('img', { name: /102 \[C\] against time/ }).waitFor();
  await inspect(page, 'marks');
});
