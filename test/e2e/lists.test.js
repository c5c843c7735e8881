// Campaigns, Study and the shell, with a week's campaigns on a small screen.
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { goTo, inspect, openPage, pick, press, see, serve, testWithBrowser } from '../support/browser.js';
import { startTiptoe } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { until } from '../support/real-time.js';
import { editSettings } from '../support/stored.js';

const SMALL = { viewport: { width: 1024, height: 680 } };
const LONG = 'Endurance_rig_4_with_the_new_charge_air_cooler_and_the_second_pump_variant_B';

function store(folder, fixture, changes) {
  cpSync(`test/fixtures/${fixture}/campaign`, folder, { recursive: true });
  editSettings(folder, (settings) => Object.assign(settings, changes));
  return folder;
}

const field = (page, name) => page.getByLabel(name, { exact: true });
const poll = (read) => expect.poll(read, { timeout: 20_000 });
const settingsIn = (folder) => JSON.parse(readFileSync(join(folder, 'campaign.json'), 'utf8'));
const overflowing = (page) =>
  page
    .locator('header, .panel > .body, .dialog')
    .evaluateAll((all) => all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.innerText));

testWithBrowser('notes and names outlast a search, a reload and a second tab', async () => {
  const home = scratchFolder();
  for (let day = 1; day <= 12; day++)
    store(join(home, 'campaigns', `day-${day}`), 'format-1', {
      name: `${LONG} ${day}`,
      meta: { [LONG]: LONG },
    });
  const outside = store(join(scratchFolder(), 'oven'), 'format-4');
  const { url } = await serve(home);
  const page = await openPage(url, SMALL);
  await press(page, `${LONG} 3`);
  await inspect(page, 'lists-campaigns');
  expect(await overflowing(page)).toEqual([]);

  await press(page, 'Open a folder…');
  await pick(page, home, 'Choose this folder');
  await see(page, "this is not a campaign's folder");
  await press(page, 'Rename…');
  await field(page, 'Name').waitFor();
  expect(await page.getByRole('alert').count()).toBe(0);
  await press(page, 'Cancel');

  await press(page, 'Open a folder…');
  await pick(page, outside, 'Choose this folder');
  await page.getByRole('region', { name: 'Small oven' }).waitFor();
  const notes = () =>
    existsSync(join(outside, 'notes.txt')) && readFileSync(join(outside, 'notes.txt'), 'utf8');
  await page.getByLabel('Notes').fill('leak');
  await field(page, 'Search').fill('leak');
  await see(page, '1 of 13');
  await page.getByLabel('Notes').fill('tight');
  await page.getByRole('row', { name: /tight/ }).waitFor();
  await page.getByLabel('Notes').fill('tight again');
  await page.reload();
  await poll(notes).toBe('tight again');

  const second = await (await page.context().browser().newContext(SMALL)).newPage();
  await second.goto(url);
  for (const tab of [page, second]) {
    await press(tab, 'Small oven');
    await press(tab, 'Rename…');
  }
  await field(page, 'Name').fill('Oven A');
  await field(second, 'Name').fill('Oven B');
  await second.reload();
  await press(page, 'Save the name');
  await page.getByRole('region', { name: 'Oven A' }).waitFor();
  await press(second, 'Save the name');
  await see(second, 'has meanwhile set Name to “Oven A”');
  await press(second, 'Save the name');
  await press(second, 'Oven B');
  await page.getByRole('region', { name: 'Oven B' }).waitFor();
  await Promise.all([
    page.getByLabel('Notes').fill('tight again\nfirst tab'),
    second.getByLabel('Notes').fill('tight again\nsecond tab'),
  ]);
  await poll(() => notes().split('\n').sort()).toEqual(['first tab', 'second tab', 'tight again']);

  await press(page, 'Delete');
  await page.getByRole('dialog').getByText(outside).waitFor();
  await page.screenshot({ path: 'test-results/lists-delete.png' });
  await press(page, 'Cancel');
  await press(page, 'Remove from the list');
  await see(page, '12 of 12');
  expect(settingsIn(outside).name).toBe('Oven B');
});

testWithBrowser(
  'a target and a limit are set from the advice, and the campaign goes on with them',
  async () => {
    const home = scratchFolder();
    const folder = store(join(home, 'campaigns', 'cell'), 'format-3');
    const page = await openPage((await serve(home)).url, SMALL);
    await press(page, 'Open');
    await press(page, 'Set a target…');
    await field(page, 'Target RMSE (heat)').fill('2,5');
    await field(page, 'Upper limit (heat)').fill('110');
    await field(page, 'Trip above (heat)').fill('105');
    await poll(() => field(page, 'Trip above (heat)').getAttribute('aria-invalid')).toBe('true');
    await inspect(page, 'lists-settings');
    expect(await page.getByRole('button', { name: 'Save settings' }).isDisabled()).toBe(true);
    await field(page, 'Trip above (heat)').fill('125');
    await press(page, 'Save settings');
    await see(page, 'Upper limit (heat) was 120 °C, and is 110 °C');
    await see(page, 'What it calls safe refers to the old ones (at most 120 °C)');
    expect(settingsIn(folder).outputs[0]).toMatchObject({ targetRmse: 2.5, max: 110, trip: { max: 125 } });
    await page.screenshot({ path: 'test-results/lists-review.png' });

    await press(page, 'Run more sections…');
    await field(page, 'More sections').fill('500');
    await page.getByRole('button', { name: 'Run 500 more sections' }).dblclick();
    await page.getByLabel('Simulation speed').waitFor();
    expect(await page.getByRole('alert').count()).toBe(0);
    expect(await overflowing(page)).toEqual([]);
    await goTo(page, 'Campaigns');
    await page.getByRole('button', { name: 'Edit settings…', disabled: true }).waitFor();
    await page.screenshot({ path: 'test-results/lists-running.png' });
    await press(page, /^Emergency stop/);
    await see(page, 'What happened');
    await page.screenshot({ path: 'test-results/lists-alarm.png' });
    await page.getByRole('alert').getByRole('button', { name: 'Edit settings…' }).click();
    await field(page, 'Upper limit (heat)').fill('105');
    await press(page, 'Save settings');
    await goTo(page, 'Live');
    await see(page, 'not to the new ones (at most 105 °C)');
  },
);

testWithBrowser(
  'a double click makes one study, and the old tab takes the address of a new start',
  async () => {
    const home = scratchFolder();
    store(join(home, 'campaigns', 'rail'), 'format-1', { name: LONG });
    const first = await serve(home);
    const page = await openPage(first.url, SMALL);
    await press(page, 'Examples…');
    await page.getByRole('button', { name: 'Run Rail pressure' }).waitFor();
    await page.screenshot({ path: 'test-results/lists-examples.png' });
    await press(page, 'Cancel');

    await goTo(page, 'Study');
    await page.getByRole('option', { name: LONG }).waitFor({ state: 'attached' });
    const choice = page.getByLabel('Simulated campaign');
    await choice.selectOption({ index: (await choice.getByRole('option').count()) - 1 });
    for (const method of ['paper', 'random']) await page.getByLabel(method).uncheck();
    await page.getByLabel('Seeds').fill('1');
    await field(page, 'Sections').fill('1');
    await page.getByRole('button', { name: /^Run 1 campaign/ }).dblclick({ delay: 60 });
    await see(page, '1 of 1 campaigns');
    expect([readdirSync(join(home, 'studies')).length, await page.getByRole('alert').count()]).toEqual([
      1, 0,
    ]);
    await page.getByRole('columnheader', { name: 'Points judged rightly' }).waitFor();
    await page
      .getByRole('region', { name: 'Studies' })
      .getByText(/\d{4}, \d\d:\d\d/)
      .waitFor();
    await inspect(page, 'lists-study');
    expect(await overflowing(page)).toEqual([]);

    first.child.kill();
    await see(page, 'No connection to Tiptoe');
    await first.done;
    const { output } = startTiptoe('serve', '--home', home, '--port', new URL(first.url).port);
    await until(() => output.stdout.includes('\n'));
    await see(page, 'address is out of date');
    await page.goto(output.stdout.trim());
    await page.getByText('No connection to Tiptoe').waitFor({ state: 'hidden' });
    await press(page, 'Save the table…');
    await pick(page, join(home, 'table.csv'), 'Save');
    await see(page, /^Saved/);
    expect(readFileSync(join(home, 'table.csv'), 'utf8')).toMatch(/^campaign,variant,seed,.*\n.*lookahead/);
  },
);
