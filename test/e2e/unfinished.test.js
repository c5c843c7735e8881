import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { goTo, inspect, pick, press, see, testWithBrowser } from '../support/browser.js';
import { tiptoe } from '../support/cli.js';
import { clipped, errorOf, field, fill, openSetup, soon } from '../support/form.js';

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
  await page.getByRole('region', { name: 'Connection test' }).scrollIntoViewIfNeeded();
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
