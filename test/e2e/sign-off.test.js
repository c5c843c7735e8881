import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { mockBench } from '../support/bench-mock.js';
import { inspect, openPage, see, serve, testWithBrowser } from '../support/browser.js';
import { readJson, soon } from '../support/form.js';
import { keyboardOf } from '../support/keyboard.js';
import { mixer } from '../support/mixer.js';

testWithBrowser(
  'the keyboard alone leads from a blank set-up to a verified export of a 5 × 3 rig',
  async () => {
    const rig = mixer(5, 3);
    const { address } = await mockBench(rig.bench);
    const { url, home } = await serve();
    const page = await openPage(url);
    await page.evaluate(
      'addEventListener("pointerdown", () => { throw new Error("a pointer was used") }, true)',
    );
    const { press, type, choose, tick } = keyboardOf(page);
    const file = async (path, button) => {
      await soon(() => page.getByLabel('Folder', { exact: true }).inputValue()).not.toBe('');
      await type('File name', path);
      await press(button);
    };
    const arm = async (shot) => {
      await tick(/The rig has protection of its own/);
      if (shot) await inspect(page, shot);
      await press('Arm and start');
      await soon(() => page.getByRole('dialog').count()).toBe(0);
      await choose('Simulation speed', 'Fastest');
    };

    await press('Set-up');
    await press('From nothing');
    await see(page, '7 fields to fill in');
    expect(await page.locator('[aria-invalid=true]').count()).toBe(0);
    await inspect(page, 'walk-blank');
    await type('Campaign name', 'Engine');
    await choose('Driver', 'Line');
    await type('Address', address);
    for (const [i, { name }] of rig.inputs.entries()) {
      if (i > 0) await press('Add an input');
      const values = {
        name,
        unit: '%',
        minimum: 0,
        maximum: 100,
        'safe point': 40,
        'start from': 30,
        'start to': 50,
        'start step': 8,
      };
      for (const [label, value] of Object.entries(values)) await type(`Input ${i + 1} ${label}`, value);
    }
    for (const [j, { name }] of rig.outputs.entries()) {
      if (j > 0) await press('Add an output');
      for (const [label, value] of Object.entries({
        name,
        unit: 'bar',
        'upper limit': 20,
        'target RMSE': 0.2,
      }))
        await type(`Output ${j + 1} ${label}`, value);
    }
    await type('Exploring sections', 10);
    await press('Start');
    await see(page, '30 to 50 %, steps up to 8 %');
    await arm('walk-arm');

    await press('Run more sections…');
    await type('More sections', 5);
    await inspect(page, 'walk-more');
    await press('Run 5 more sections');
    await arm();
    await see(page, 'Section 15 of 15');
    await see(page, /Resumed, /);

    await press('Verify…');
    const profile = join(home, 'sweep.csv');
    const rows = Array.from({ length: 120 }, (_, k) =>
      rig.inputs.map(() => 40 + 60 * Math.sin((Math.PI * k) / 119) ** 4),
    );
    writeFileSync(profile, [rig.bench.inputs, ...rows].join('\n'));
    await press('Use my own profile…');
    await file(profile, 'Open');
    await press('Check the profile');
    await see(page, /of the profile would be at risk, and is not run/);
    await inspect(page, 'walk-profile');
    await press('Use Tiptoe’s cycle');
    await type('Length of the cycle', 150);
    await press('Start the verification');
    await arm();
    await see(page, 'Verification. Passed: every target is met.');
    await inspect(page, 'walk-verified');

    await press('Show the verification');
    await see(page, 'meets its target of 0.2 bar');
    await inspect(page, 'walk-verification');
    await press('Responses');
    await press('knock to load');
    const gain = await page
      .getByRole('row', { name: /knock to load/ })
      .getByRole('cell')
      .first()
      .textContent();
    expect(parseFloat(gain) / rig.gains[1][1]).toBeCloseTo(1, 1);
    await inspect(page, 'walk-responses');
    await press('Steady state');
    await type('spark', 90);
    await inspect(page, 'walk-steady');

    await press('Export…');
    await file(join(home, 'engine.json'), 'Save');
    await see(page, /Saved .*engine\.json/);
    const { checks, cautions } = readJson(join(home, 'engine.json'));
    expect([checks.map(({ on }) => on), cautions]).toEqual([['bench'], undefined]);
    await choose('Export format', 'Report');
    await press('Export…');
    await file(join(home, 'engine.html'), 'Save');
    await see(page, /Saved .*engine\.html/);
    expect(readFileSync(join(home, 'engine.html'), 'utf8')).toContain('Passed: every target is met.');
    await page.goto(`file://${join(home, 'engine.html')}`);
    await page.screenshot({ path: 'test-results/walk-report.png', fullPage: true });
  },
);
