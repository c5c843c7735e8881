import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { errorCode, LineSplitter, readMeasurement } from '../../src-main/bench/scpi/replies.ts';
import { failure } from '../support/bench-line.js';
import {
  armedRig,
  connectRig,
  delay,
  double,
  haltingWrites,
  inTurn,
  lose,
  readingAt,
  rigs,
  SAFE_POINT,
} from '../support/bench-rigs.js';
import { scpiMap } from '../support/scpi-rig.js';

const rig = rigs['SCPI on TCP'];
const brisk = { timeoutMs: 150 };
const readNumber = (line) => readMeasurement(line)?.value;

test.each([
  ['+1.250000E+01', 12.5],
  ['-.5', -0.5],
  ['9.9E37', NaN],
  ['-9.90000E+37', NaN],
  ['+9.91E+37', NaN],
  ...['1,2', '1 2', '0x10', '1e', '1e+', '1.2.3', 'OVLD', 'V1', '1 V 2'].map((line) => [line, undefined]),
])('"%s" reads as %s', (line, value) => expect(readNumber(line)).toBe(value));

test.each([
  ['12.5V', undefined, 12.5, 'V'],
  ['+1.2E+00VDC', undefined, 1.2, 'VDC'],
  [':SOUR:VOLT 3.0E0', undefined, 3, ''],
  ['V1 12.00', undefined, 12, ''],
  ['NDCV-1.234E+1', undefined, -12.34, ''],
  ['P = 3.5 m3/h', undefined, 3.5, 'm3/h'],
  ['21.5 deg C', undefined, 21.5, 'deg C'],
  ['+2.1E+01 °C, 4.250 BAR', 2, 4.25, 'BAR'],
  ['VOLT 5;CURR 0.25', 2, 0.25, ''],
  ['1,9.91E37 A', 2, NaN, 'A'],
])('"%s", field %s, is %d in "%s"', (line, field, value, unit) =>
  expect(readMeasurement(line, field)).toEqual({ value, unit }),
);

test.each([
  ...[
    '+0,"No error"',
    '0 No Error',
    '0',
    'No error',
    '"NO ERRORS"',
    'NO_ERROR',
    ':SYST:ERR 0,"No error"',
    'ERR 0',
    'E00',
    'OK',
    'None',
    '0;No error',
    '0.0',
  ].map((line) => [line, 0]),
  ['-113,"Undefined header"', -113],
  ['-222 Data out of range', -222],
  ['SYSTEM:ERROR -100,"x"', -100],
  ['Channel 0 overload', NaN],
  ['0.5', NaN],
  ['\xb0,"No error"', undefined],
])('the error queue\'s "%s" is %s', (line, code) => expect(errorCode(line)).toBe(code));

test('an endless line of digits is no number', () => {
  const splitter = new LineSplitter();
  splitter.push(Buffer.alloc(5000, '0'));
  expect(splitter.push(Buffer.from('1\n2\r')).map(readNumber)).toEqual([undefined, 2]);
});

test('an overload is NaN, whatever the scaling', async () => {
  const { bench, device } = await armedRig(rig);
  device.queries['MEAS:DIFF?'] = () => '9.9E37';
  expect((await bench.get()).outputs).toEqual([3, NaN]);
});

test('a reply that is no number is quoted', async () => {
  const { bench, device } = await armedRig(rig);
  device.queries['MEAS:SUM?'] = () => 'OVLD';
  await expect(bench.get()).rejects.toMatchObject(failure('link', /MEAS:SUM\?.* with "OVLD"/));
});

test.each([
  ['a doubled reply and a lost one', () => inTurn(undefined, double, lose)],
  ['a reply that is two requests late', () => delay(1, 2)],
  ['an extra number', () => inTurn((reply, send) => send(`77\n${reply}`))],
])('no channel gets a wrong value from %s', async (_, fault) => {
  const { bench, relay } = await armedRig(rig, brisk);
  await bench.set([5, 3]);
  relay.tamper = fault();
  expect(await bench.get()).toEqual(readingAt([5, 3]));
});

test('another instrument is turned down before anything is sent to it', async () => {
  const { bench, relay } = await connectRig(rig, { identity: 'PSU-9', terminator: 'crlf' });
  await expect(bench.open()).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(/^bench\.identity: .*ADDER/),
  });
  expect(new Set(relay.requests.map(String))).toEqual(new Set(['*IDN?\r\n']));
});

test('old errors do not stop arming, nor does an interrupted query stop a run', async () => {
  const { bench, device, present } = await connectRig(rig);
  await bench.open();
  device.errors.push('-113,"Undefined header"');
  await bench.arm(1000, SAFE_POINT);
  device.errors.push('-410,"Query INTERRUPTED"');
  await bench.set([5, 3]);
  expect(await present()).toEqual({ inputs: [5, 3], enabled: true });
});

test('a refused watchdog command is never followed by the arm commands', async () => {
  const { bench, relay, present } = await connectRig(rig, { watchdog: 'WRONG {s}' });
  await bench.open();
  await expect(bench.arm(1500, SAFE_POINT)).rejects.toMatchObject(failure('refused', /WRONG 2: -113/));
  expect(relay.requests.map(String)).not.toContain('OUTP 1\n');
  expect((await present()).enabled).toBe(false);
});

test('a misspelt safe command is not confirmed', async () => {
  const { bench } = await armedRig(rig, { safe: ['OUTPT 0'] });
  await expect(bench.safe()).rejects.toMatchObject(failure('refused', /not confirmed.*-113/));
});

test('the least settings give no watchdog, and report demands as applied', async () => {
  const inputs = { ...scpiMap.inputs, b: { set: 'SOUR:B {value}' } };
  const { bench } = await connectRig(rig, {
    inputs,
    watchdog: undefined,
    errorQuery: undefined,
    tripQuery: undefined,
  });
  expect((await bench.open()).watchdog).toBe(false);
  await bench.arm(1000, SAFE_POINT);
  await bench.set([5, 3]);
  expect(await bench.get()).toEqual(readingAt([5, 3]));
});

test('one query serves two channels, and is asked once', async () => {
  const outputs = { sum: { query: 'MEAS?', field: 3 }, difference: { query: 'MEAS?', field: 1 } };
  const { bench, device, relay } = await connectRig(rig, { outputs });
  device.queries['MEAS?'] = () => '1.5 V,ON,2.5 A';
  await bench.open();
  await bench.arm(60_000, SAFE_POINT);
  relay.requests.length = 0;
  expect((await bench.get()).outputs).toEqual([2.5, 1.5]);
  expect(relay.requests.filter((line) => `${line}` === 'MEAS?\n')).toHaveLength(1);
});

test('a reading that changes its unit is refused, not taken for a thousand times more', async () => {
  const { bench, device } = await connectRig(rig);
  device.queries['MEAS:SUM?'] = () => '1.02 V';
  await bench.open();
  device.queries['MEAS:SUM?'] = () => '980 mV';
  await expect(bench.get()).rejects.toMatchObject(failure('refused', /"980 mV" for sum, which was in V/));
});

test('set-up commands come first on every connection, and one that is rejected is named', async () => {
  const { bench, relay } = await connectRig(rig, { setup: ['SYST:WDOG 7'] });
  for (const begin of [() => bench.open(), () => bench.safe()]) {
    relay.requests.length = 0;
    await begin();
    expect(relay.requests.map(String).lastIndexOf('SYST:WDOG 7\n')).toBe(0);
    await bench.close();
  }
  const wrong = await connectRig(rig, { setup: ['SYST:REMOTE'] });
  await expect(wrong.bench.open()).rejects.toMatchObject(failure('refused', /SYST:REMOTE: -113/));
});

test('no line follows another sooner than delayMs, those of the safe state included', async () => {
  const { bench } = await connectRig(rig, { delayMs: 12, setup: ['SYST:WDOG 7', 'SYST:WDOG 8'] });
  const sent = haltingWrites(bench, 8);
  await bench.open();
  await bench.arm(60_000, SAFE_POINT);
  await bench.safe();
  expect(sent.filter(({ bytes }) => `${bytes}`.split('\n').length !== 2)).toEqual([]);
  expect(Math.min(...sent.slice(1).map(({ at }, k) => at - sent[k].at))).toBeGreaterThan(11);
});

const serial = rigs['SCPI on serial'];
serial.test.for([
  ['rtscts', ['crtscts', '-ixon']],
  ['xonxoff', ['-crtscts', 'ixon', 'ixoff']],
])('the port gets the flow control %s', async ([flowControl, flags]) => {
  const { bench, relay } = await connectRig(serial, { flowControl });
  await bench.open();
  expect(`${execFileSync('stty', ['-a', '-F', relay.address])}`.split(/[\s;]+/)).toEqual(
    expect.arrayContaining(flags),
  );
});
