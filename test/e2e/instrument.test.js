import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { mockBench } from '../support/bench-mock.js';
import { goTo, inspect, pick, press, see, testWithBrowser } from '../support/browser.js';
import { openSetup, soon } from '../support/form.js';
import { mixer } from '../support/mixer.js';

testWithBrowser(
  'Live shows 8 inputs and 8 outputs at once, blames the right one, and guides after an alarm',
  async () => {
    const rig = mixer(8, 8);
    // A line's names hold no spaces.
    const named = (channel) => ({ ...channel, name: channel.name.replace(' ', '_') });
    const inputs = rig.inputs.map((input) => named({ ...input, lags: [0] }));
    const outputs = rig.outputs.map((output) => named({ ...output, trip: 30 }));
    let soot;
    const { address } = await mockBench({
      ...rig.bench,
      inputs: inputs.map(({ name }) => name),
      outputs: outputs.map(({ name }) => name),
      step: (u) => rig.step(u).map((value, j) => (j === 5 && soot ? soot + value / 1000 : value)),
    });
    const { page, home } = await openSetup();
    const settings = {
      format: 1,
      name: 'Eight by eight',
      bench: { driver: 'line', address },
      samplePeriodMs: 100,
      retreatTimeoutMs: 600_000,
    };
    writeFileSync(
      join(home, 'big.json'),
      JSON.stringify({ ...settings, inputs, outputs, initialSections: 15, sections: 500 }),
    );
    await press(page, 'Load…');
    await pick(page, join(home, 'big.json'), 'Open');
    await press(page, 'Start');
    await page.getByLabel(/The rig has protection/).check();
    await inspect(page, 'arm-8x8');
    await press(page, 'Arm and start');
    await page.getByLabel('Simulation speed').selectOption('Fastest');
    await see(page, /Section [12]\d of 500/);
    await press(page, 'Pause');

    const readings = page.getByRole('region', { name: 'Outputs', exact: true }).getByRole('button');
    const margins = async () =>
      (await readings.allTextContents()).map((text) => Number(/([\d.]+) bar margin/.exec(text)?.[1]));
    await soon(async () => (await margins()).filter((margin) => margin > 0).length).toBe(8);
    const traces = page.getByRole('group', { name: /^Traces/ });
    const overflowing = () =>
      page.evaluate(
        '[...document.querySelectorAll(".screen, .traces, [aria-label^=Outputs] > .body")].filter((e) => e.scrollHeight > e.clientHeight).length',
      );
    expect([await traces.locator('canvas').count(), await overflowing()]).toEqual([16, 0]);
    expect(await page.getByRole('slider').count()).toBe(0);
    expect(await readings.filter({ hasText: 'Nearest' }).count()).toBe(1);

    const values = () => traces.locator('output').allTextContents();
    const latest = await values();
    await traces.hover({ position: { x: 230, y: 200 } });
    await see(page, /^at [\d.]+ s$/);
    expect((await values()).filter((text, i) => text !== latest[i] && /\d/.test(text))).toHaveLength(16);
    await inspect(page, 'live-8x8');
    await page.getByLabel('Curve').selectOption('Moves known to be safe');
    await see(page, /levels off below 100% because/);
    await page.getByText(/^ ?View only/).click();
    await page.screenshot({ path: 'test-results/live-8x8-slice.png' });
    await page.getByLabel('Curve').selectOption('Free-run error');

    const asked = new Promise((resolve) =>
      page.once('dialog', (dialog) => dialog.dismiss().then(() => resolve(dialog.type()))),
    );
    await page.evaluate('setTimeout(() => location.reload())');
    expect(await asked).toBe('beforeunload');

    soot = 21;
    await page.getByLabel('Simulation speed').selectOption('0.5 ×');
    await press(page, 'Continue');
    await page
      .getByRole('banner')
      .getByText(/^soot 21.\d+ bar · beyond its limit/)
      .waitFor();
    soot = 31;
    const alarm = page.getByRole('alert');
    await alarm.getByText(/soot read 31.\d+ bar, above its trip level of 30 bar/).waitFor();
    await alarm.getByText(/Look the rig over/).waitFor();
    expect(await alarm.textContent()).toMatch(/confirmed its safe state/);
    await see(page, /Violation \d+: soot reached 31/);
    await inspect(page, 'live-8x8-alarm');

    const listed = await page.getByText(/Violation \d+:/).count();
    await see(page, `${listed} seen`);
    await press(page, 'See the traces');
    await see(page, `Next violation (${listed})`);
    await press(page, 'Acknowledge');
    await inspect(page, 'review-8x8');
    await goTo(page, 'Models');
    await see(page, /Caution: The campaign failed after \d+ of 500 sections/);
  },
);
