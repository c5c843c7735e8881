import { expect, test } from 'vitest';
import { LineSplitter, readNumber } from '../../src-main/bench/scpi/replies.ts';
import { failure } from '../support/bench-line.js';
import {
  armedRig,
  connectRig,
  delay,
  double,
  inTurn,
  lose,
  readingAt,
  rigs,
  SAFE_POINT,
} from '../support/bench-rigs.js';
import { scpiMap } from '../support/scpi-rig.js';

const rig = rigs['SCPI on TCP'];
const brisk = { timeoutMs: 150 };

test.each([
  ['+1.250000E+01', 12.5],
  ['-.5', -0.5],
  ['9.9E37', NaN],
  ['-9.90000E+37', NaN],
  ['+9.91E+37', NaN],
  ...['12.5V', '1,2', '1 2', '0x10', '1e', '1.2.3'].map((line) => [line, undefined]),
])('"%s" reads as %s', (line, value) => expect(readNumber(line)).toBe(value));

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
  device.queries['MEAS:SUM?'] = () => '3 V';
  await expect(bench.get()).rejects.toMatchObject(failure('link', /MEAS:SUM\?.* with "3 V"/));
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
