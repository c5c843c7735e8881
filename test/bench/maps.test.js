import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { campaignSchema } from '../../shared/campaign.ts';
import { check, fieldName } from '../../shared/problems.ts';

function problems(driver, change) {
  const settings = JSON.parse(
    readFileSync(new URL(`../../examples/${driver}.json`, import.meta.url), 'utf8'),
  );
  change(settings.bench);
  return check(campaignSchema, settings).problems.map(({ path, message }) => `${fieldName(path)} ${message}`);
}

test.each(['modbus', 'scpi'])('the %s example is valid', (driver) => {
  expect(problems(driver, () => undefined)).toEqual([]);
});

test.each([
  ['modbus', /^bench\.inputs\.speed is missing/, (b) => delete b.inputs.speed],
  ['modbus', /^bench\.outputs\.flow is not among .* pressure$/, (b) => (b.outputs.flow = b.outputs.pressure)],
  [
    'modbus',
    /^bench\.inputs\.actuation\.address overlaps inputs\.speed/,
    (b) => (b.inputs.speed.type = 'float32'),
  ],
  ['modbus', /^bench\.heartbeat\.address overlaps enable/, (b) => (b.heartbeat.address = b.enable.address)],
  ['modbus', /^bench\.outputs\.pressure\.address overlaps/, (b) => (b.outputs.pressure.table = 'holding')],
  [
    'modbus',
    /^bench\.outputs\.pressure\.address leaves no room/,
    (b) => (b.outputs.pressure.address = 65535),
  ],
  [
    'modbus',
    /^bench\.inputs\.speed\.type holds 0 to 655\.35 .* 1000 to 4000/,
    (b) => (b.inputs.speed.scale = 0.01),
  ],
  [
    'modbus',
    /^bench\.inputs\.speed\.readBack\.type holds 2000/,
    (b) => (b.inputs.speed.readBack.offset = 2000),
  ],
  [
    'modbus',
    /^bench\.outputs\.pressure\.type .* never show/,
    (b) => Object.assign(b.outputs.pressure, { type: 'int16', scale: 1e-4 }),
  ],
  ['modbus', /^bench\.inputs\.speed\.table must be/, (b) => (b.inputs.speed.table = 'input')],
  ['modbus', /^bench\.unitId must be from 1/, (b) => Object.assign(b, { address: 'COM3', unitId: 0 })],
  ['modbus', /^bench\.enable\.off must differ/, (b) => (b.enable.off = 1)],
  ['modbus', /^bench\.heartbeat is missing/, (b) => delete b.heartbeat],
  ['scpi', /^bench\.outputs\.current is missing/, (b) => delete b.outputs.current],
  ['scpi', /^bench\.inputs\.voltage\.set must contain \{value\}/, (b) => (b.inputs.voltage.set = 'VOLT 5')],
  ['scpi', /^bench\.inputs\.voltage\.scale must not be zero/, (b) => (b.inputs.voltage.scale = 0)],
  ['scpi', /^bench\.safe\[0\] must not be a query/, (b) => (b.safe = ['OUTP OFF;*OPC?'])],
  ['scpi', /^bench\.arm\[0\] must be one line/, (b) => (b.arm = ['A\nB'])],
  ['scpi', /^bench\.safe needs a command/, (b) => delete b.safe],
])('%s: %s', (driver, message, change) => {
  expect(problems(driver, change)).toEqual([expect.stringMatching(message)]);
});
