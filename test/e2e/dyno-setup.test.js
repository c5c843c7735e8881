import { join } from 'node:path';
import { expect } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { goTo, inspect, press, testWithBrowser } from '../support/browser.js';
import { clipped, field, fill, openSetup, readJson, save } from '../support/form.js';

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
  expect(await save(page, join(home, 'dyno.json'))).toEqual({
    ...campaignSchema.parse(readJson('examples/dyno.json')),
    meta: { serial: 'M-001' },
  });
  expect(await page.getByText('Unsaved changes').count()).toBe(0);
});
