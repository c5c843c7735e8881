import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { playBench } from '../../examples/cell/players/bench.mjs';
import { goTo, inspect, pick, press, see, testWithBrowser } from '../support/browser.js';
import { journalOf } from '../support/cli.js';
import { field, fill, openSetup, readJson, save, soon } from '../support/form.js';
import { node, opcUaDevice, PASSWORD } from '../support/opcua-rig.js';

const tests = (page) => page.getByRole('region', { name: 'Connection test' });

async function choose(page, button, entry) {
  await press(page, button);
  await page.getByRole('dialog').getByRole('button', { name: entry }).click();
}

testWithBrowser('a cell is commissioned from nothing, and its start region is found by hand', async () => {
  const { bench, rail, close } = await playBench(readJson('examples/cell/cell.json').bench, {
    anyPorts: true,
  });
  onTestFinished(close);
  const [, ecu, sensors] = bench.devices;
  const { page, home } = await openSetup();
  await press(page, 'From nothing');
  await field(page, 'Driver').selectOption('XCP');
  await press(page, 'Add a device');
  await fill(page, 'Device 1', { Name: 'ECU', Address: ecu.address });
  await fill(page, 'Device 2', { Name: 'Sensors', Address: sensors.address });
  await press(page, 'Choose the A2L file');
  await pick(page, resolve('examples/cell/rail.a2l'), 'Open');
  await press(page, 'Test device 1');
  await see(page, 'An ECU with the software "RAIL 1.0"');
  await press(page, 'Test device 2');
  await see(page, 'Unit 1 answers');
  await inspect(page, 'cell-devices');

  await press(page, 'Pick the input 1 signal');
  await soon(() => page.getByRole('button', { name: /^RailPressure.*read-only/ }).isDisabled()).toBe(true);
  await inspect(page, 'cell-signals');
  await field(page, 'Search').fill('pump act');
  await soon(() => page.getByRole('button', { name: /^Bypass/ }).count()).toBe(1);
  await press(page, /^Bypass.actuation/);
  await choose(page, 'Pick the output 1 signal', /^RailPressure/);
  for (const [control, signal] of [
    ['enable', 'active'],
    ['heartbeat', 'alive'],
  ]) {
    await field(page, `Use device 1 ${control}`).check();
    await choose(page, new RegExp(`^Pick the device 1 ${control} signal`, 'i'), `Bypass.${signal}`);
  }
  expect([
    await field(page, 'Input 1 name').inputValue(),
    await field(page, 'Output 1 unit').inputValue(),
  ]).toEqual(['actuation', 'MPa']);

  for (const n of [2, 3]) {
    await press(page, 'Add an output');
    await field(page, `Output ${n} device`).selectOption('Sensors');
    await field(page, `Output ${n} register`).fill('30001');
    await press(page, 'Use input register 0');
  }
  await see(page, 'Overlaps Output 2');
  await fill(page, 'Output 2', { name: 'temperature', unit: '°C', scale: 0.01 });
  await field(page, 'Output 3 register').fill('40001');
  await see(page, 'Use holding register 0');
  await field(page, 'Output 3 register').fill('0');
  await soon(() => tests(page).innerText()).toMatch(
    /temperature\s+\d{4} \(0x0[BC]\w\w\)\s+(29|3\d)[.\d]* °C/,
  );
  await field(page, 'Output 3 register').evaluate((input) => input.scrollIntoView({ block: 'center' }));
  await inspect(page, 'cell-maps');
  await press(page, 'Remove output 3');
  expect(rail).toMatchObject({ on: false, actuation: 30 });

  await fill(page, 'Input 1', { minimum: 0, maximum: 60, 'safe point': 20, 'max step': 2 });
  await fill(page, '', { 'Output 1 upper limit': 16, 'Settling after arming': 1500 });
  await see(page, '2 fields to fill in');
  await press(page, 'Manual mode');
  await see(page, 'Follow you by at most 2 mm³ a sample');
  await page.getByLabel('The rig has protection of its own').check();
  await inspect(page, 'manual-arming');
  await press(page, 'Arm and start');
  await see(page, /Until then only a trip level ends the run/);
  const goToValue = async (value) => {
    await field(page, 'actuation, go to').fill(String(value));
    await page.keyboard.press('Enter');
  };
  await goToValue(60);
  await see(page, 'The inputs are going back to the safe point');
  await see(page, 'Visited 20 to 20.');
  await goToValue(32);
  await see(page, 'Visited 20 to 32.');
  await goToValue(25);
  await soon(() => rail.actuation).toBe(25);
  await press(page, 'Take this point as the safe point');
  await press(page, 'Take the visited range as the start region');
  await inspect(page, 'manual');
  await press(page, 'End manual mode');
  await press(page, 'Back to Set-up');
  expect(rail).toMatchObject({ on: false, actuation: 30 });

  expect(await save(page, join(home, 'cell.json'))).toMatchObject({
    bench: {
      driver: 'group',
      devices: [{ name: 'ECU' }, { outputs: { temperature: { table: 'input', address: 0 } } }],
    },
    inputs: [{ safe: 25, start: { min: 20, max: 32, maxStep: 2 } }],
  });
  const [folder] = readdirSync(join(home, 'campaigns'));
  const demands = journalOf(join(home, 'campaigns', folder)).flatMap(({ demand = [] }) => demand);
  expect(Math.max(...demands.slice(1).map((demand, k) => Math.abs(demand - demands[k])))).toBeLessThanOrEqual(
    2 + 1e-9,
  );
  await goTo(page, 'Campaigns');
  await press(page, 'Open');
  await press(page, /^Next violation/);
  await see(page, 'The operator moved the inputs by hand.');
  await inspect(page, 'manual-review');
});

testWithBrowser('an OPC UA server is trusted, given its password and browsed', async () => {
  const { address } = await opcUaDevice();
  const { page, home } = await openSetup();
  await press(page, 'From nothing');
  await field(page, 'Driver').selectOption('OPC UA');
  await fill(page, '', { Address: address, User: 'ada' });
  await press(page, 'Test device 1');
  await see(page, 'SHA-256 fingerprint');
  await inspect(page, 'opcua-trust');
  await press(page, 'Trust this certificate');
  for (const [password, outcome] of [
    ['wrong', 'has refused that password'],
    [PASSWORD, 'signed and encrypted, as ada'],
  ]) {
    await page.getByLabel('Password of ada').fill(password);
    await page.keyboard.press('Enter');
    await see(page, outcome);
  }
  await choose(page, 'Pick the output 1 signal', 'Adder');
  await see(page, 'It holds String');
  await inspect(page, 'opcua-browse');
  await press(page, /^sum/);
  await soon(() => tests(page).innerText()).toMatch(/sum\s+0\s+0/);
  expect(await field(page, 'Output 1 signal').inputValue()).toBe(node('sum'));
  expect(await page.evaluate('JSON.stringify([sessionStorage, localStorage])')).not.toContain(PASSWORD);

  await press(page, 'Load…');
  await pick(page, resolve('examples/cell/can.json'), 'Open');
  await press(page, 'Discard and replace');
  await field(page, 'Input 1 signal').evaluate((input) => input.scrollIntoView({ block: 'center' }));
  await inspect(page, 'setup-can');
  expect((await save(page, join(home, 'can.json'))).bench.dbc).toBe(resolve('examples/cell/rail.dbc'));
});
