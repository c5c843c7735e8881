import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { goTo, inspect, pick, press, see, testWithBrowser } from '../support/browser.js';
import { tiptoe } from '../support/cli.js';
import { errorOf, field, fill, openSetup, readJson, save, soon } from '../support/form.js';

/** The fields whose text is cut off. */
const clipped = (page) =>
  page
    .locator('main input')
    .evaluateAll((all) => all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.ariaLabel));

testWithBrowser('an unfinished set-up shows all its mistakes, is saved, and loses nothing', async () => {
  const { page, home } = await openSetup();
  await page.setViewportSize({ width: 1024, height: 680 });
  await press(page, 'From nothing');
  await field(page, 'Driver').selectOption('Modbus');
  await see(page, 'This test needs: Address.');
  await fill(page, 'Input 1', {
    name: 'a',
    unit: '1/min',
    minimum: 120000,
    maximum: 5,
    'safe point': 5,
    register: 1,
  });
  await press(page, 'Add an input');
  await fill(page, 'Input 2', { name: 'a', minimum: 0, maximum: 1, 'safe point': 0, register: 2 });
  await fill(page, 'Output 1', { name: 'p', 'upper limit': 18, 'plausible to': 15, register: 3 });
  await fill(page, '', { Address: 'COM3' });
  const names = ['Input 1 maximum', 'Input 2 name', 'Output 1 plausible to', 'Input 1 start from'];
  const marks = () => Promise.all(names.map((name) => errorOf(page, name)));
  const mistakes = [
    'Must be above the minimum (120000)',
    'Another channel has this name',
    'Must be above the upper limit (18)',
  ];
  expect(await marks()).toEqual([...mistakes, null]);
  await see(page, 'The connection test and manual mode need: Input 1 maximum, Input 2 name.');
  await inspect(page, 'setup-needs');
  await press(page, 'Go there');
  await soon(() => page.locator(':focus').getAttribute('aria-label')).toBe('Input 1 maximum');
  expect(await clipped(page)).toEqual([]);
  await inspect(page, 'setup-small');

  // The name gets its ending before anything is asked.
  const file = join(home, 'rig 1.5.json');
  writeFileSync(file, 'older');
  await press(page, 'Save…');
  await pick(page, join(home, 'rig 1.5'), 'Save');
  await see(page, `${file} exists already.`);
  expect(readFileSync(file, 'utf8')).toBe('older');
  await press(page, 'Replace');
  await see(page, 'The set-up is not finished yet.');
  expect(await tiptoe('run', file, '--out', join(home, 'run'))).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/line \d+: inputs\[0\]\.start\.min is missing/),
  });
  await press(page, 'New…');
  await press(page, 'Rail pressure');
  await press(page, 'Load…');
  await pick(page, file, 'Open');
  await soon(() => field(page, 'Input 2 name').inputValue()).toBe('a');
  expect(await marks()).toEqual([...mistakes, 'Required']);
  expect(await field(page, 'Input 2 register').inputValue()).toBe('2');

  await press(page, 'Add a device');
  await field(page, 'Device 2 Address').pressSequentially('COM4');
  await press(page, 'Remove device 1');
  await press(page, 'Remove input 2');
  await goTo(page, 'Campaigns');
  page.once('dialog', (question) => question.accept());
  await page.reload();
  await goTo(page, 'Set-up');
  await press(page, 'Undo');
  await page.keyboard.press('Control+z');
  expect(await field(page, 'Input 2 register').inputValue()).toBe('2');
  await press(page, 'Undo');
  expect(await field(page, 'Device 2 Address').inputValue()).toBe('');
  await press(page, 'Redo');
  expect(await field(page, 'Device 2 Address').inputValue()).toBe('COM4');
});

testWithBrowser('the dyno is entered from nothing, and Start does not pass for saving', async () => {
  const { page, home } = await openSetup();
  await page.setViewportSize({ width: 1024, height: 680 });
  const more = (side, label) => field(page, `More for the ${side}`).selectOption({ label });
  const input = (n, [name, unit, minimum, maximum, safe, step, from, to]) =>
    fill(page, `Input ${n}`, {
      name,
      unit,
      minimum,
      maximum,
      'safe point': safe,
      'max step': step,
      'start from': from,
      'start to': to,
    });
  await press(page, 'From nothing');
  await field(page, 'Campaign name').fill('Motor on a dyno');
  await field(page, 'Plant').selectOption('Motor on a dyno');
  await input(1, ['speed', '1/min', 500, 9000, 3000, 1000, 2000, 4000]);
  await press(page, 'Add an input');
  await input(2, ['torque', 'Nm', 0, 220, 60, 40, 25, 95]);
  await more('inputs', 'A full-load curve, from a spreadsheet');
  await field(page, 'Cells from a spreadsheet').fill('500\t220\n4000\t220\n6000\t170\n9000\t95');
  await inspect(page, 'dyno-curve');
  await press(page, 'Add 4 points to the envelope');
  await press(page, 'Add a condition');
  await field(page, 'Condition 2').fill('speed * torque / 9549 <= 100');
  await fill(page, 'Output 1', {
    name: 'winding',
    unit: '°C',
    'upper limit': 140,
    'trip above': 160,
    'target RMSE': 2,
  });
  await more('outputs', 'A disturbance: measured, and not set');
  await fill(page, 'Disturbance 1', { name: 'coolant', unit: '°C', 'expected from': 45, 'expected to': 65 });
  await more('outputs', 'A monitor: logged, and not modelled');
  await fill(page, 'Monitor 1', { name: 'supply', unit: 'kW' });
  await press(page, 'Add a monitor');
  await fill(page, 'Monitor 2', { name: 'shaft', unit: 'kW', formula: 'speed * torque / 9549' });
  await press(page, 'Add a monitor');
  await fill(page, 'Monitor 3', {
    name: 'bearing',
    unit: '°C',
    'trip above': 110,
    'plausible from': 0,
    'plausible to': 200,
  });
  await more('outputs', 'A computed output: a formula');
  await fill(page, 'Output 2', {
    name: 'loss',
    unit: 'kW',
    'upper limit': 6.5,
    'target RMSE': 0.15,
    formula: 'supply - shaft',
  });
  await fill(page, '', { 'Sample period': 1000, 'Exploring sections': 150 });
  await press(page, 'Add a label');
  await fill(page, '', { 'Label 1': 'serial', 'Text of label 1': 'M-001' });
  expect(await clipped(page)).toEqual([]);
  await field(page, 'Input 1 name').scrollIntoViewIfNeeded();
  await inspect(page, 'dyno-entered');

  await press(page, 'Start');
  await press(page, 'Pause');
  await goTo(page, 'Set-up');
  expect(await page.getByRole('main').getByText('Unsaved changes').count()).toBe(1);
  // The form spells out the usual risk, which the example leaves unsaid.
  expect(await save(page, join(home, 'dyno.json'))).toEqual({
    ...campaignSchema.parse(readJson('examples/dyno.json')),
    alpha: 0.05,
    meta: { serial: 'M-001' },
  });
  expect(await page.getByText('Unsaved changes').count()).toBe(0);
});
