import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { hasBrowser } from '../../scripts/chromium.ts';
import { goTo, inspect, openPage, pick, press, see, serve, testWithBrowser } from '../support/browser.js';
import { hillBench, hillFiles, restingHill, tiptoe } from '../support/cli.js';
import { ptyPair, testWithPty } from '../support/pty.js';
import { expectMadeSafe, until } from '../support/real-time.js';

async function arm(page) {
  const button = page.getByRole('button', { name: 'Arm and start' });
  await page
    .getByRole('dialog')
    .getByText(/^9\.\d+ MPa$/)
    .waitFor();
  expect(await button.isDisabled()).toBe(true);
  await page.getByLabel('The rig has protection of its own').check();
  await button.click();
  await see(page, 'Running');
}

(hasBrowser ? testWithPty : testWithBrowser)(
  'a serial bench is set up, violates, is stopped in an emergency, unplugged, resumed after a restart, reviewed and exported',
  async () => {
    const pair = await ptyPair();
    const plant = restingHill();
    let spikes = 0;
    const step = (u) => (spikes > 0 ? (spikes--, [18.4]) : plant(u));
    let mock = await hillBench({ clock: 'real', path: pair.bench, step });
    const { file, folder } = hillFiles('COM99', { samplePeriodMs: 50, initialSections: 4, alpha: 0.001 });
    const first = await serve();
    let page = await openPage(first.url);

    await goTo(page, 'Set-up');
    await press(page, /^Load/);
    await pick(page, file, 'Open');
    await page.getByLabel('Address', { exact: true }).fill(pair.host);
    await page.getByLabel('Exploring sections', { exact: true }).fill('1000');
    await press(page, /^Start/);
    await page.getByRole('dialog').getByText('About 1 of 1000 sections may cross 18 MPa.').waitFor();
    await inspect(page, 'arming');
    expect(mock.received('ARM')).toEqual([]);
    await arm(page);

    await see(page, /Section ([3-9]|\d\d+) of/);
    spikes = 1;
    await see(page, /Violation \d+: p reached 18.4 MPa, above its limit of 18 MPa/);
    await see(page, 'Late plans');
    const trace = () =>
      page.getByRole('img', { name: /: p against/ }).evaluate((canvas) => canvas.toDataURL());
    const drawn = await trace();
    await expect.poll(async () => (await trace()) !== drawn, { timeout: 20_000 }).toBe(true);
    await inspect(page, 'live-bench');

    // The key, from another screen and under a dialog.
    await goTo(page, 'Campaigns');
    await press(page, 'Open a folder…');
    await page.getByRole('dialog').waitFor();
    await page.keyboard.press('F9');
    await see(page, /Emergency stop\.\s*The bench\s*The bench has confirmed its safe state/);
    expectMadeSafe(mock);
    await press(page, 'Cancel');

    await press(page, 'Resume');
    await arm(page);
    const before = mock.samples.length;
    await until(() => mock.samples.length > before + 10);
    await pair.unplug();
    await see(page, 'The bench did not confirm its safe state');
    await until(() => mock.events.at(-1).what === 'watchdog');
    await inspect(page, 'link-lost');
    let applied = mock.samples.length;

    await pair.plug();
    mock = await hillBench({ clock: 'real', path: pair.bench, step });
    await page.getByRole('button', { name: 'Make safe' }).first().click();
    await see(page, 'The bench has confirmed its safe state');
    expect(mock.received('SAFE')).toHaveLength(1);
    expect(await page.getByText('The bench did not confirm its safe state', { exact: true }).count()).toBe(0);
    await inspect(page, 'made-safe');

    first.child.kill('SIGKILL');
    await see(page, 'No connection to Tiptoe');
    await page.close();
    page = await openPage((await serve(first.home)).url);
    await see(page, 'Failed');
    await press(page, 'Resume');
    await arm(page);
    await until(() => mock.samples.length > 20);

    // The button, above a dialog.
    await page.getByRole('img', { name: /^Safety map/ }).waitFor();
    await press(page, 'Save Safety map as PNG');
    await page.getByRole('dialog').waitFor();
    await press(page, /Emergency stop/);
    await see(page, 'The bench has confirmed its safe state');
    expectMadeSafe(mock);
    applied += mock.samples.length;
    await press(page, 'Cancel');
    await press(page, 'Acknowledge');

    await press(page, 'Review and export');
    await press(page, /^Next violation/);
    await see(page, /0\.4 MPa beyond/);
    const [model, samples] = [join(folder, 'model.json'), join(folder, 'samples.csv')];
    for (const [format, path] of [
      ['json', model],
      ['csv', samples],
    ]) {
      await page.getByLabel('Export format').selectOption(format);
      await press(page, 'Export…');
      await pick(page, path, 'Save');
      await see(page, `Saved ${path}`);
    }
    // Each of the three runs may have ended between applying a sample and reading it.
    expect(readFileSync(samples, 'utf8').trim().split('\n').length - 1).toBeGreaterThanOrEqual(applied - 3);
    expect((await tiptoe('simulate', model, samples)).stdout).toMatch(/^p,p_sd,p_safe,known\n\d/);
  },
  240_000,
);

testWithBrowser('a start region that has proved unsafe is narrowed before the campaign goes on', async () => {
  const plant = restingHill();
  const mock = await hillBench({ step: (u) => (u[0] > 3.3 ? [19] : plant(u)) });
  const { file } = hillFiles(mock.address, { initialSections: 12, sections: 0 });
  const { home, url } = await serve();
  expect((await tiptoe('run', file, '--out', join(home, 'campaigns', 'narrow'))).code).toBe(1);
  const page = await openPage(url);
  await press(page, 'Resume');
  expect(await page.getByRole('button', { name: 'Go on' }).isDisabled()).toBe(true);
  await page.getByLabel('a start to').fill('2.5');
  await see(page, 'Leaves out the safe point (3)');
  await page.getByLabel('a start to').fill('5');
  await see(page, 'Wider than before (4)');
  expect(await page.getByRole('button', { name: 'Go on' }).isDisabled()).toBe(true);
  await page.getByLabel('a start from').fill('3');
  expect(await page.getByRole('button', { name: 'Go on' }).isDisabled()).toBe(false);
  await page.getByLabel('a start from').fill('2');
  await page.getByLabel('a start to').fill('3.2');
  await inspect(page, 'narrow');
  await press(page, 'Go on');
  const before = mock.samples.length;
  await page.getByLabel('The rig has protection of its own').check();
  await press(page, 'Arm and start');
  await see(page, 'Finished');
  expect(Math.max(...mock.samples.slice(before).map(({ inputs }) => inputs[0]))).toBeLessThanOrEqual(3.2);
  expect(
    JSON.parse(readFileSync(join(home, 'campaigns', 'narrow', 'campaign.json'))).inputs[0].start.max,
  ).toBe(3.2);
});
