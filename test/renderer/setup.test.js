import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { forEstimating, forConnecting, forManualMode } from '../../src-renderer/setup/draft/parts.ts';
import { deviceSoFar, stationsOf } from '../../src-renderer/setup/draft/devices.ts';
import {
  addDevice,
  blankChannel,
  blankDraft,
  draftOf,
  removeDevice,
  settingsOf,
  switchDriver,
} from '../../src-renderer/setup/draft/draft.ts';
import { fromManual } from '../../src-renderer/setup/modbus/modbus-rows.ts';
import { assignments, steps } from '../../src-renderer/setup/form/notations.ts';
import { readLags, readNumber } from '../../src-renderer/ui/entries.ts';
import { doubtsOf, errorsOf } from '../support/draft.js';

const example = (file, changes) =>
  campaignSchema.parse({ ...JSON.parse(readFileSync(`examples/${file}`, 'utf8')), ...changes });

test.each([
  ['1,5', 1.5],
  [' −0,125 ', -0.125],
  ['2e3', 2000],
  ['0x1F', 31],
  ['  ', undefined],
  ...['18 MPa', '1.2.3', '1,500', '1e999', '-', 'Infinity'].map((typo) => [typo, typo]),
])('the number %j is read as %j', (typed, value) => expect(readNumber(typed)).toBe(value));

test.each([
  ['0, 1 3', [0, 1, 3]],
  ['0-2;5,', [0, 1, 2, 5]],
  ['', undefined],
  ...['3-1', '1.5', ',', '-1'].map((typo) => [typo, typo]),
])('the lags %j are read as %j', (typed, value) => expect(readLags(typed)).toEqual(value));

test.each([
  ...readdirSync('examples', { recursive: true }).flatMap((file) =>
    file.endsWith('.json') ? [[file, {}]] : [],
  ),
  ...[{}, { inputs: { speed: {} } }].map((list) => [
    'rail.json',
    {
      bench: {
        driver: 'group',
        devices: [
          { driver: 'line', address: 'COM1', ...list },
          {
            driver: 'simulator',
            plant: 'stand-in',
            inputs: { actuation: {} },
            outputs: { pressure: {} },
            noise: { pressure: 1 },
          },
        ],
      },
    },
  ]),
  ['rail.json', { $schema: 'x', alpha: undefined, riskBudget: 0.1, retreatTimeoutMs: 900 }],
  ...[{}, { pressure: 0, spare: 1 }].map((noise) => [
    'rail.json',
    { bench: { driver: 'simulator', plant: 'rail', noise } },
  ]),
  ...[-1, 20, {}, { max: 20 }, { min: -1, max: 20 }].map((trip) => [
    'rail.json',
    { outputs: [{ name: 'constructor', unit: '', min: 0, max: 18, trip, lags: [] }] },
  ]),
])('%s with %j passes through a draft unchanged', (file, changes) => {
  const campaign = example(file, changes);
  expect(settingsOf(draftOf(campaign))).toEqual(campaign);
  expect(errorsOf(draftOf(campaign))).toEqual({});
});

test('fields that the form does not know are kept, and reported if the schema does not know them either', () => {
  const campaign = { ...example('modbus.json'), later: { depth: 2 } };
  campaign.outputs[0].later = 0.5;
  campaign.bench.inputs.speed.later = true;
  expect(settingsOf(draftOf(campaign))).toEqual(campaign);
  expect(Object.keys(errorsOf(draftOf(campaign))).sort()).toEqual([
    'inputs.0.wiring.modbus.later',
    'later',
    'outputs.0.later',
  ]);
});

test('the map follows a channel through a clash of names, another driver and its neighbour’s removal', () => {
  const campaign = example('modbus.json');
  const draft = draftOf(campaign);
  draft.inputs[1].name = 'speed';
  expect(errorsOf(draft)['inputs.1.name']).toBe('Another channel has this name');
  draft.inputs[1].name = 'speed 2';
  switchDriver(draft, 'scpi');
  switchDriver(draft, 'modbus');
  draft.inputs.shift();
  expect(settingsOf(draft).bench).toEqual({
    ...campaign.bench,
    inputs: { 'speed 2': campaign.bench.inputs.actuation },
  });
  draft.outputs.push({ ...blankChannel('outputs'), name: 'heat' });
  expect(errorsOf(draft)).toEqual({ 'outputs.1.wiring.modbus.address': 'Required' });
});

test('a gap in one place hides no problem in another', () => {
  const draft = {
    ...draftOf(example('modbus.json')),
    sections: undefined,
    riskAs: 'riskBudget',
    riskBudget: undefined,
  };
  expect([forConnecting(settingsOf(draft)).campaign?.bench.driver, forEstimating(settingsOf(draft))]).toEqual(
    ['modbus', undefined],
  );
  Object.assign(draft.inputs[0], { min: '1,000', lags: [0, 999] });
  draft.inputs[1].safe = 40;
  draft.outputs[0].max = 25;
  expect(errorsOf(draft)).toEqual({
    sections: 'Required',
    riskBudget: 'Required',
    'inputs.0.min': 'Write 1000 or 1.000',
    'inputs.0.lags.1': 'Must be at most 200',
    'inputs.1.safe': 'Outside the start region, 24 to 36',
    'outputs.0.trip.max': 'Must be above the upper limit (25)',
  });
});

test('a trip level never changes sides', () => {
  const draft = draftOf(example('rail.json'));
  Object.assign(draft.outputs[0], { min: 5, trip: { max: 2 } });
  expect(errorsOf(draft)).toEqual({ 'outputs.0.trip.max': 'Must be above the upper limit (18)' });
});

test('channels keep their devices while others are added and removed, and a last device is no group', () => {
  const campaign = example('cell/cell.json');
  const draft = draftOf(campaign);
  addDevice(draft);
  expect(errorsOf(draft)).toEqual({ 'bench.devices.3.address': 'Required' });
  removeDevice(draft, 3);
  expect(settingsOf(draft)).toEqual(campaign);
  removeDevice(draft, 0);
  expect(errorsOf(draft)).toEqual({ 'inputs.0.wiring.xcp.signal': 'Required' });
  expect(settingsOf(draft).bench.devices[1]).toEqual(campaign.bench.devices[2]);
  draft.inputs.shift();
  draft.outputs.pop();
  removeDevice(draft, 1);
  expect(settingsOf(draft).bench).toEqual({ ...campaign.bench.devices[1], name: undefined });
});

test('a device can be tested with no channel, or with those that are complete, and overlaps show at once', () => {
  const draft = blankDraft();
  switchDriver(draft, 'modbus');
  const soFar = () => deviceSoFar(stationsOf(draft)[0]).device;
  draft.outputs.push(blankChannel('outputs'), blankChannel('outputs'));
  Object.assign(draft.inputs[0].wiring.modbus, { address: 4, type: 'float32', readBack: { type: 'uint16' } });
  [5, 9, 9].forEach((address, j) => (draft.outputs[j].wiring.modbus.address = address));
  expect(soFar()).toBeUndefined();
  expect(errorsOf(draft)['outputs.0.wiring.modbus.address']).toBe('Overlaps Input 1, which Tiptoe writes');
  expect(doubtsOf(draft)).toEqual({ 'outputs.2.wiring.modbus.address': 'Overlaps Output 2' });
  Object.assign(draft.bench, { address: 'COM3', enable: {} });
  draft.outputs[1].wiring.modbus.address = 'x';
  const { inputs, outputs, enable } = soFar();
  expect([inputs['Input 1'].readBack, Object.keys(outputs), enable]).toEqual([
    undefined,
    ['Output 1', 'Output 3'],
    undefined,
  ]);
});

test.each([
  [40001, { table: 'holding', address: 0 }],
  [30108, { table: 'input', address: 107 }],
  [10001, { table: 'discrete', address: 0 }],
  [465536, { table: 'holding', address: 65535 }],
  ...[0, 4001, 40000, 50000, '40001x'].map((number) => [number, undefined]),
])('a manual’s %j is %j', (number, place) => expect(fromManual(number)).toEqual(place));

test.each([
  [steps, '15', 15],
  [
    steps,
    '6, wait 200, coil 3 = 1, register 9 = 128, 15',
    [
      { value: 6, pauseMs: 200 },
      { table: 'coil', address: 3, value: 1 },
      { table: 'holding', address: 9, value: 128 },
      { value: 15 },
    ],
  ],
  ...['wait 5, 1', '6, soon', '6, wait 1, wait 2'].map((typo) => [steps, typo, typo]),
  [assignments, 'Cmd.Mode = -2.5; Alive = count', { 'Cmd.Mode': -2.5, Alive: 'count' }],
  [assignments, 'Mode 2', 'Mode 2'],
])('a list in one field is read and written back: %#', (notation, text, value) => {
  expect(notation.read(text)).toEqual(value);
  expect(notation.write(value)).toBe(text);
});

test('manual mode gets every setting that bears on it, and needs none that is only for planning', () => {
  const bearing = {
    retreatTimeoutMs: 400,
    searchTimeoutMs: 500,
    stopTimeoutMs: 600,
    settleMs: 700,
    seed: 8,
  };
  const campaign = example('rail.json', bearing);
  const draft = { ...draftOf(campaign), sections: undefined, alpha: 'much', method: 'paper' };
  expect(forManualMode(settingsOf(draft)).campaign).toMatchObject(bearing);
  draft.inputs[0].start = {};
  expect(forManualMode(settingsOf(draft)).campaign).toMatchObject(bearing);
  draft.retreatTimeoutMs = 'soon';
  expect(forManualMode(settingsOf(draft)).campaign).toBeUndefined();
  expect(forConnecting(settingsOf(draft)).campaign).toBeDefined();
});
