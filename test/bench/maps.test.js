import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { check, fieldName } from '../../shared/settings/problems.ts';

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
  ['modbus', /^bench\.inputs\.actuation\.address overlaps speed/, (b) => (b.inputs.speed.type = 'float32')],
  [
    'modbus',
    /^bench\.heartbeat\.address overlaps the enable/,
    (b) => (b.heartbeat.address = b.enable.address),
  ],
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

const line = { driver: 'line', address: 'COM1' };
test.each([
  [/^bench\.devices has no device with "speed" among its inputs/, ([dyno]) => (dyno.inputs = {})],
  [
    /^bench\.devices\[2\]\.outputs\.pressure is on ECU too/,
    ([, , io]) => (io.outputs.pressure = { ...io.outputs.temperature, address: 1 }),
  ],
  [/^bench\.devices\[1\]\.name already names another device/, ([, ecu]) => (ecu.name = 'Dynamometer')],
  [
    /^bench\.devices\[2\]\.address is also that of Dynamometer; only Modbus/,
    ([dyno, , io]) => (io.address = dyno.address),
  ],
  [
    /^bench\.devices\[3\]\.unitId is also that of Sensors/,
    (all) => all.push({ ...all[2], name: 'More', outputs: {} }),
  ],
  [
    /^bench\.devices\[3\]\.parity must be as for Sensors/,
    (all) =>
      all.push({
        ...Object.assign(all[2], { address: 'COM3' }),
        name: 'More',
        outputs: {},
        unitId: 2,
        parity: 'odd',
      }),
  ],
  [
    /^bench\.devices\[4\]\.inputs is missing: Device 4 \(Line protocol\) lists no channels either/,
    (all) => all.push(line, { ...line, address: 'COM2' }),
  ],
  [
    /^bench\.devices\[1\]\.heartbeat\.signal overlaps the enable/,
    ([, ecu]) => (ecu.heartbeat = { signal: ecu.enable.signal }),
  ],
  [/^bench\.devices\[1\]\.address must be udp:/, ([, ecu]) => (ecu.address = 'COM1')],
  [
    /^bench\.devices\[2\]\.outputs\.temperature\.type must be "bit"/,
    ([, , io]) => (io.outputs.temperature.table = 'coil'),
  ],
  [
    /^bench\.devices\[2\]\.enable\.on must write 0 or 1 to a coil/,
    ([, , io]) => (io.enable = { table: 'coil', address: 0, on: 6 }),
  ],
  [/^bench\.devices\[3\]\.driver must be one of/, (all) => all.push({ driver: 'group', devices: [line] })],
])('a group: %s', (message, change) => {
  expect(problems('cell/cell', ({ devices }) => change(devices))).toEqual([expect.stringMatching(message)]);
});

test.each([
  [/^bench\.password is not a known setting/, (b) => (b.password = 'x')],
  [
    /^bench\.address must be opc.tcp:\/\/HOST:PORT, with no user or password/,
    (b) => (b.address = 'opc.tcp://me:x@host:4840'),
  ],
  [/^bench\.passwordVariable must be the name/, (b) => (b.passwordVariable = 'hunter2')],
])('a password has no place in the settings: %s', (message, change) => {
  expect(problems('cell/opcua', change)).toEqual([expect.stringMatching(message)]);
});
