import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { mockBench } from '../support/bench-mock.js';
import { goTo, inspect, openPage, pick, press, see, serve, testWithBrowser } from '../support/browser.js';
import { tiptoe } from '../support/cli.js';
import { soon } from '../support/form.js';
import { mixer } from '../support/mixer.js';

const long = (name) => `${name.replace(' ', '_')}_behind_the_second_stage_bank_A`;

/** Eight outputs in Pa, within a third of a Pa of 10 MPa. */
async function narrowRig() {
  const rig = mixer(2, 8);
  const inputs = rig.inputs.map((input) => ({ ...input, name: long(input.name), lags: [0] }));
  const outputs = rig.outputs.map(({ name }) => ({ name: long(name), unit: 'Pa', max: 10_000_000.2 }));
  const { address } = await mockBench({
    ...rig.bench,
    inputs: inputs.map(({ name }) => name),
    outputs: outputs.map(({ name }) => name),
    step: (u) => rig.step(u).map((value) => 1e7 + value / 100),
  });
  const plan = { samplePeriodMs: 100, initialSections: 8, sections: 2 };
  return {
    format: 1,
    name: long('Narrow rig'),
    bench: { driver: 'line', address },
    inputs,
    outputs,
    ...plan,
  };
}

/** Keeps what each canvas has written since it was last cleared, and whether that lay within it. */
function watchCanvases() {
  const { fillText, clearRect } = CanvasRenderingContext2D.prototype;
  Object.assign(CanvasRenderingContext2D.prototype, {
    clearRect(...box) {
      this.canvas.written = [];
      clearRect.apply(this, box);
    },
    fillText(text, x, y, ...more) {
      const { actualBoundingBoxLeft: left, actualBoundingBoxRight: right } = this.measureText(text);
      const { width, height } = this.canvas;
      const fits = [x - left, x + right]
        .map((end) => this.getTransform().transformPoint({ x: end, y }))
        .every((end) => end.x >= -1 && end.x <= width + 1 && end.y >= -1 && end.y <= height + 1);
      this.canvas.written?.push({ text, fits });
      fillText.call(this, text, x, y, ...more);
    },
  });
}

const textsCutOff = (page) =>
  page
    .locator('canvas')
    .evaluateAll((all) => all.flatMap(({ written = [] }) => written.filter(({ fits }) => !fits)));

const overflowing = (page) =>
  page
    .locator('.screen, .screen > .row, .panel, .panel > *, .legend, .traces, .name, .reading')
    .evaluateAll((all) =>
      all
        .filter((one) => !one.matches('.clip') && one.scrollWidth > one.clientWidth + 1)
        .concat(
          all.filter((one) => one.matches('.screen, .traces') && one.scrollHeight > one.clientHeight + 1),
        )
        .map((one) => `${one.className}: ${one.textContent.slice(0, 40)}`),
    );

async function expectAllToFit(page, name) {
  await inspect(page, name);
  await soon(() => textsCutOff(page)).toEqual([]);
  expect(await overflowing(page)).toEqual([]);
}

async function underPointer(page, chart) {
  await page.getByRole('img', { name: chart }).hover();
  return page.getByRole('tooltip').innerText();
}

testWithBrowser(
  'a rig in Pa with long names keeps its digits, fits 1024 × 680, has values on hover, and ends safe',
  async () => {
    const { url, home } = await serve();
    const page = await openPage(url, { viewport: { width: 1024, height: 680 } });
    await page.evaluate(watchCanvases);
    writeFileSync(join(home, 'narrow.json'), JSON.stringify(await narrowRig()));
    await goTo(page, 'Set-up');
    await press(page, 'Load…');
    await pick(page, join(home, 'narrow.json'), 'Open');
    await press(page, 'Start');
    await page.getByLabel(/The rig has protection/).check();
    await page.getByRole('dialog').getByText('at most 10000000.2 Pa').first().waitFor();
    await press(page, 'Arm and start');
    await see(page, 'The bench has confirmed its safe state. It is safe');
    await page.getByRole('button', { name: 'Review and export' }).waitFor();

    await see(page, 'Limit 10000000.2 Pa');
    for (const reading of await page.locator('[data-test=reading]').allInnerTexts())
      expect(reading).toMatch(/^10000000\.[01]\d+ Pa$/);
    await expectAllToFit(page, 'live-in-pa');
    const ticks = await page
      .getByRole('group', { name: /^Traces/ })
      .locator('canvas')
      .first()
      .evaluate(({ written }) => written.map(({ text }) => text));
    expect(ticks.length).toBeGreaterThan(1);
    expect(ticks).toEqual([...new Set(ticks)].filter((tick) => /^10000000(\.\d+)?$/.test(tick)));

    const written = await page
      .getByRole('img', { name: /^Free-run error/ })
      .evaluate((chart) => chart.written);
    expect(written.filter(({ text }) => /[1-9]\d{4}/.test(text))).toEqual([]);

    await press(page, 'Review and export');
    await see(page, 'The bench was left safe');
    await expectAllToFit(page, 'review-in-pa');
    expect(await underPointer(page, /^Safety map/)).toMatch(
      /speed_[^]*\d[^]*load_[^]*\d[^]*(safe|Unexplored)/,
    );
    await page.screenshot({ path: 'test-results/map-under-pointer.png' });
    await page.getByLabel('Curve').selectOption('Moves known to be safe');
    await soon(() => underPointer(page, /^Moves known/)).toMatch(/Moves known to be safe\s+[\d.]+%/);
    await page.getByLabel('Curve').selectOption('Predicted against measured');
    await soon(() => underPointer(page, /^Predicted against/)).toMatch(/predicted \[Pa\]\s+10000000\.\d/);
    await soon(() => textsCutOff(page)).toEqual([]);

    await press(page, 'Save Safety map as PNG');
    await pick(page, join(home, 'map.png'), 'Save');
    await see(page, /^Saved/);

    const folder = join(home, 'campaigns', readdirSync(join(home, 'campaigns'))[0]);
    await tiptoe('export', folder, '--format', 'report', '--out', join(home, 'report.html'));
    expect(readFileSync(join(home, 'report.html'), 'utf8')).toMatch(/was left safe[^]*Limit 10000000\.2</);
  },
);
