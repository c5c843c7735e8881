import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { goTo, inspect, pick, press, see, testWithBrowser } from '../support/browser.js';
import { hillBench } from '../support/cli.js';
import { errorOf, field, fill, openSetup, readJson, save, soon } from '../support/form.js';

testWithBrowser('a rig is set up from nothing, corrected, tested and rehearsed', async () => {
  const [bench, gone] = [await hillBench(), await hillBench()];
  await gone.close();
  const { page, home } = await openSetup();
  await press(page, 'From nothing');
  await press(page, '7 fields to fill in');
  await page.keyboard.type('a');
  await fill(page, 'Input 1', {
    unit: 'V',
    minimum: 0,
    maximum: 10,
    'safe point': 5,
    'start from': 2,
    'start to': 4,
  });
  await fill(page, 'Output 1', { name: 'p', unit: 'MPa', 'upper limit': '1o', 'trip above': 17 });
  expect(await errorOf(page, 'Input 1 safe point')).toBe('Outside the start region, 2 to 4');
  expect(await errorOf(page, 'Output 1 upper limit')).toBe('Not a number');
  await page.reload();
  expect(await field(page, 'Output 1 upper limit').inputValue()).toBe('1o');
  await field(page, 'Output 1 upper limit').fill('');
  await field(page, 'Output 1 upper limit').pressSequentially('18,5');
  expect(await errorOf(page, 'Output 1 trip above')).toBe('Must be above the upper limit (18.5)');
  await field(page, 'Driver').selectOption('Line protocol');
  await press(page, 'Start');
  await page.keyboard.type(gone.address);
  await inspect(page, 'setup-errors');

  await fill(page, '', { 'Input 1 safe point': 3, 'Output 1 trip above': 22, 'Exploring sections': 'many' });
  await press(page, 'Add an input');
  await fill(page, 'Input 2', {
    name: 'b',
    minimum: -1,
    maximum: 1,
    'safe point': 0.2,
    'start from': '-0,2',
    'start to': '0,2',
  });
  await press(page, 'Type them (advanced)');
  await fill(page, 'Input 2', { lags: '0-2' });
  expect(await errorOf(page, 'Input 1 lags')).toMatch(/missing, though b has lags/i);
  await fill(page, 'Input 1', { lags: '0' });
  const connection = page.getByRole('region', { name: 'Connection test' });
  await press(page, 'Test the connection');
  await connection.getByRole('alert').getByText(gone.address.split(':').at(-1)).waitFor();
  await field(page, 'Address').fill(bench.address);
  await press(page, 'Test the connection');
  await soon(() => connection.innerText()).toMatch(
    /a\s+3\.00 V.*p\s+9\.\d+ MPa\s+Round trip\s+[\d.]+ ms.*b reads 0, not its safe value/s,
  );
  await field(page, 'Exploring sections').fill('250');
  await see(page, 'About 12 of 250 sections may cross 18.5 MPa.');
  await see(page, 'about 2 min 18 s');
  await inspect(page, 'setup-line');
  await field(page, 'Output 1 upper limit').fill('5');
  await see(page, 'beyond a limit at rest');
  await field(page, 'Output 1 upper limit').fill('18,5');
  await field(page, 'Risk given as').selectOption('riskBudget');
  await see(page, 'any of the 250 sections crosses 18.5 MPa is at most 5%');

  expect(await save(page, join(home, 'own.json'))).toMatchObject({
    bench: { driver: 'line', address: bench.address },
    inputs: [
      { name: 'a', safe: 3 },
      { name: 'b', lags: [0, 1, 2], start: { min: -0.2, max: 0.2 } },
    ],
    outputs: [{ name: 'p', max: 18.5, trip: 22 }],
    riskBudget: 0.05,
  });
  await press(page, 'Start');
  await see(page, 'Arm the bench for “New campaign”');
  await press(page, 'Cancel');
  await press(page, 'Rehearse on a simulator');
  await see(page, /MPa (margin|beyond)/);
  await press(page, 'Pause');
  await goTo(page, 'Set-up');
  await see(page, 'A campaign is running. Stop it first.');
  for (const name of ['Start', 'Rehearse on a simulator', 'Test the connection'])
    expect(await page.getByRole('button', { name, exact: true }).isDisabled()).toBe(true);
  expect(new Set(bench.requests.map(({ verb }) => verb))).toEqual(new Set(['HELLO', 'GET']));
});

testWithBrowser('every example is loaded and saved unchanged', async () => {
  const { page, home } = await openSetup();
  for (const file of readdirSync('examples').filter((name) => name.endsWith('.json'))) {
    const campaign = campaignSchema.parse(readJson(join('examples', file)));
    await press(page, 'Load…');
    await pick(page, resolve('examples', file), 'Open');
    await soon(() => field(page, 'Campaign name').inputValue()).toBe(campaign.name);
    expect(await save(page, join(home, file))).toEqual(campaign);
    if (file.startsWith('experiment')) continue;
    if (campaign.bench.driver !== 'simulator')
      await field(page, 'Output 1 offset').evaluate((input) => input.scrollIntoView({ block: 'center' }));
    await inspect(page, `setup-${campaign.bench.driver}`);
  }
});

testWithBrowser(
  'a template gets a register map that follows its channels, and is not replaced unasked',
  async () => {
    const { page, home } = await openSetup();
    await press(page, 'Rail pressure');
    await field(page, 'Driver').selectOption('Modbus');
    await fill(page, '', {
      Address: 'COM3',
      'Input 1 register': 4,
      'Input 2 register': 4,
      'Output 1 register': '0x10',
    });
    expect(await errorOf(page, 'Input 2 register')).toBe('Overlaps speed, which Tiptoe writes');
    await field(page, 'Use watchdog time').check();
    await fill(page, '', { 'Input 2 register': 5, 'Watchdog time register': 6, 'Input 2 name': 'valve' });
    expect(await errorOf(page, 'Use heartbeat')).toBe('The watchdog time needs it');
    await field(page, 'Use watchdog time').uncheck();
    await field(page, 'Parity').selectOption('Odd');
    await press(page, 'Remove input 1');

    await goTo(page, 'Campaigns');
    await press(page, 'Change the settings of Experiment 1');
    await press(page, 'Cancel');
    await press(page, 'New…');
    await press(page, 'From nothing');
    await see(page, 'Discard the unsaved changes?');
    await press(page, 'Cancel');
    const { bench } = await save(page, join(home, 'mapped.json'));
    expect(bench).toMatchObject({
      parity: 'odd',
      inputs: { valve: { address: 5 } },
      outputs: { pressure: { address: 16 } },
    });
    expect(Object.keys(bench.inputs)).toEqual(['valve']);

    await field(page, 'Seed').fill('2');
    await goTo(page, 'Campaigns');
    await press(page, 'Change the settings of Experiment 1');
    await press(page, 'Discard and replace');
    expect(await field(page, 'Input 1 name').inputValue()).toBe('u1');
  },
);
