// The steps of docs/guide.md. Its pictures are the light screenshots that this leaves in test-results/.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { dyno } from '../../src-main/bench/simulators/dyno.ts';
import { goTo, inspect, pick, press, see, testWithBrowser } from '../support/browser.js';
import { clipped, field, fill, openSetup, readJson, save } from '../support/form.js';

async function enterDyno(page) {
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
  await inspect(page, 'guide-curve');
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
}

const hurry = (page) => field(page, 'Simulation speed').selectOption('Fastest');

async function saveAs(page, button, path) {
  await press(page, button);
  await pick(page, path, 'Save');
  await see(page, `Saved ${path}`);
  await press(page, 'Dismiss');
}

async function firstUnit(page, home) {
  await press(page, 'Start');
  await press(page, 'Pause');
  await goTo(page, 'Set-up');
  expect(await page.getByRole('main').getByText('Unsaved changes').count()).toBe(1);
  expect(await save(page, join(home, 'dyno.json'))).toEqual({
    ...campaignSchema.parse(readJson('examples/dyno.json')),
    meta: { serial: 'M-001' },
  });
  expect(await page.getByText('Unsaved changes').count()).toBe(0);
  await goTo(page, 'Live');
  await press(page, 'Continue');
  await hurry(page);
  await see(page, /Section (9\d|1\d\d) of 150/);
  await press(page, 'Pause');
  await inspect(page, 'guide-live');
  await press(page, 'Continue');

  await press(page, 'Verify…');
  await press(page, 'Start the verification');
  await hurry(page);
  await see(page, 'Verification. Passed: every target is met.');
  await press(page, 'Show the verification');
  await see(page, 'meets its target of 2 °C');
  await inspect(page, 'guide-verified');
  await field(page, 'Export format').selectOption('fmu');
  await saveAs(page, 'Export…', join(home, 'motor.fmu'));
}

async function bestPoint(page, home) {
  await press(page, 'Best point');
  await field(page, 'Channel or formula').fill('torque');
  await field(page, 'speed').selectOption('Fixed');
  await fill(page, '', { 'speed at': 3000, 'coolant at': 55 });
  await press(page, 'Find the point');
  await see(page, 'the limit of winding');
  await inspect(page, 'guide-best-point');
  await saveAs(page, 'Verify this point…', join(home, 'way.csv'));
  await see(page, /stops short of the point, at speed 3000 1\/min, torque 1(5[89]|6[01])/);
  await see(page, 'No part of the profile is at risk.');
  await inspect(page, 'best-point-stops-short');
  await press(page, 'Cancel');
  await field(page, 'speed').selectOption('Swept');
  await press(page, 'Sweep');
  await saveAs(page, 'Save the table…', join(home, 'map.csv'));
  const [, ...rows] = readFileSync(join(home, 'map.csv'), 'utf8').trim().split('\n');
  const points = rows.map((row) => row.split(',').slice(0, 2).map(parseFloat)).filter(([, torque]) => torque);
  expect(points.length).toBeGreaterThan(8);
  const windings = points.map((point) => {
    const step = dyno.create();
    return Array.from({ length: 300 }, () => step(point, [55])).at(-1)[0];
  });
  expect(Math.max(...windings)).toBeLessThan(140);
  expect(Math.max(...windings)).toBeGreaterThan(135);
}

async function secondUnit(page) {
  await goTo(page, 'Campaigns');
  await press(page, 'Verify on another unit…');
  await fill(page, '', { 'Name of the unit': 'Second motor', 'Serial number (optional)': 'M-002' });
  await press(page, 'Start the verification');
  await hurry(page);
  await see(page, /Another unit’s model, “Motor on a dyno”. Passed/);

  await goTo(page, 'Set-up');
  await field(page, 'Start from a model').selectOption({ index: await indexOfFirstUnit(page) });
  await fill(page, '', {
    'Campaign name': 'Second motor, short campaign',
    'Text of label 1': 'M-002',
    Seed: 2,
    'Initial sections': 12,
    'Exploring sections': 25,
  });
  await press(page, 'Start');
  await hurry(page);
  await page.getByRole('button', { name: 'Verify…' }).waitFor();
  await goTo(page, 'Campaigns');
  for (const name of ['Motor on a dyno', 'Second motor, short campaign'])
    await field(page, `Compare ${name}`).check();
  await inspect(page, 'guide-campaigns');
  await press(page, 'Compare');
  await press(page, 'Responses and steady state');
  await page.getByRole('img', { name: /winding at rest/ }).waitFor();
  await inspect(page, 'guide-compare');
}

async function indexOfFirstUnit(page) {
  const options = field(page, 'Start from a model').locator('option');
  await options.filter({ hasText: 'Motor on a dyno' }).waitFor({ state: 'attached' });
  return (await options.allTextContents()).findIndex((text) => text.includes('Motor on a dyno'));
}

testWithBrowser(
  'the guide leads from a blank set-up to a verified export, the best point and a second unit',
  async () => {
    const { page, home } = await openSetup();
    page.setDefaultTimeout(180_000);
    await enterDyno(page);
    await field(page, 'Input 1 name').scrollIntoViewIfNeeded();
    await inspect(page, 'guide-setup');
    await page.setViewportSize({ width: 1024, height: 680 });
    expect(await clipped(page)).toEqual([]);
    await page.setViewportSize({ width: 1280, height: 720 });
    await firstUnit(page, home);
    await bestPoint(page, home);
    await secondUnit(page);
  },
  600_000,
);
