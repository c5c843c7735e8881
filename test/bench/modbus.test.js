import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { withCrc } from '../../src-main/bench/modbus/frames.ts';
import { decode, encode, spansOf } from '../../src-main/bench/modbus/registers.ts';
import { failure } from '../support/bench-line.js';
import {
  armedRig,
  connectRig,
  inTurn,
  lose,
  pass,
  readingAt,
  rigs,
  SAFE_POINT,
} from '../support/bench-rigs.js';
import { modbusMap } from '../support/modbus-rig.js';

const { 'Modbus TCP': tcp, 'Modbus RTU': rtu } = rigs;
const register = (type, more) => ({
  table: 'holding',
  address: 0,
  type,
  wordOrder: 'high-first',
  scale: 1,
  offset: 0,
  ...more,
});
const hex = (text) => Buffer.from(text, 'hex');

describe('registers', () => {
  test.each([
    ['int16', {}, -2, 'fffe'],
    ['uint16', { scale: 0.1, offset: -40 }, 20, '0258'],
    ['int16', { scale: -0.5 }, 1, 'fffe'],
    ['int32', {}, -65537, 'fffeffff'],
    ['uint32', { wordOrder: 'low-first' }, 0xfedc1234, '1234fedc'],
    ['float32', {}, -2.5, 'c0200000'],
    ['float32', { wordOrder: 'low-first' }, 1, '00003f80'],
    ['int16', { byteOrder: 'low-first' }, -2, 'feff'],
    ['uint32', { byteOrder: 'low-first' }, 0x11223344, '22114433'],
    ['uint32', { byteOrder: 'low-first', wordOrder: 'low-first' }, 0x11223344, '44332211'],
  ])('%s %j holds %d as %s', (type, more, value, bytes) => {
    expect(encode(register(type, more), value).data).toEqual(hex(bytes));
    expect(decode(register(type, more), { address: 0 }, hex(bytes))).toBe(value);
  });

  test.each(['7fc00000', '7f800000'])('the float %s is no measurement', (bytes) => {
    expect(decode(register('float32'), { address: 0 }, hex(bytes))).toBeNaN();
  });

  test('rounding stays within the range, and nothing wraps around', () => {
    expect(encode(register('int16'), 9.6, { min: -9.6, max: 9.6 }).data.readInt16BE()).toBe(9);
    expect(encode(register('int16'), -9.6, { min: -9.6, max: 9.6 }).data.readInt16BE()).toBe(-9);
    expect(() => encode(register('uint16'), -1)).toThrow(/does not fit/);
  });

  test('neighbours share a request, but not across a gap or a table', () => {
    const registers = [
      register('int16', { address: 2 }),
      register('float32'),
      register('int16', { address: 4 }),
      register('int16', { address: 5, table: 'input' }),
    ];
    expect(spansOf(registers).map(({ address, count }) => [address, count])).toEqual([
      [0, 3],
      [4, 1],
      [5, 1],
    ]);
  });
});

tcp.test('a demand and a new heartbeat go out in one request', async () => {
  const { bench, relay, device } = await armedRig(tcp);
  relay.requests.length = 0;
  await bench.set([5, 3]);
  await bench.set([5, 3]);
  expect(relay.requests).toHaveLength(2);
  expect((await device.state()).beats).toEqual([1, 2, 3]);
});

tcp.test('there is no watchdog without a heartbeat', async () => {
  const { bench } = await connectRig(tcp, { heartbeat: undefined, watchdogTime: undefined });
  expect((await bench.open()).watchdog).toBe(false);
});

tcp.test('opening names a register that the device lacks', async () => {
  const outputs = { ...modbusMap.outputs, sum: { address: 900, type: 'float32' } };
  const { bench } = await connectRig(tcp, { outputs });
  await expect(bench.open()).rejects.toMatchObject(
    failure('refused', /holding registers 900 to 901.*Illegal data address/),
  );
});

tcp.test('a watchdog time that does not fit its register stops arming before any write', async () => {
  const { bench, history } = await connectRig(tcp);
  await bench.open();
  await expect(bench.arm(1e6, SAFE_POINT)).rejects.toMatchObject(failure('refused', /register 11/));
  expect(await history()).toEqual([]);
});

tcp.test('a refused safe point is never followed by the enable', async () => {
  const { bench, device, history } = await connectRig(tcp);
  await bench.open();
  await device.refuse();
  await expect(bench.arm(1000, SAFE_POINT)).rejects.toMatchObject({ kind: 'refused' });
  expect(await history()).toEqual([]);
});

tcp.test('the safe point is written even if disabling is refused', async () => {
  const { bench, present } = await connectRig(tcp, { enable: { address: 900 } });
  await bench.open();
  await expect(bench.safe()).rejects.toMatchObject(failure('refused', /not confirmed.*register 900/));
  expect((await present()).inputs).toEqual(SAFE_POINT);
});

rtu.test('a busy device is asked again', async () => {
  const { bench, relay } = await armedRig(rtu, { timeoutMs: 200 });
  relay.tamper = inTurn((reply, send) => send(withCrc(Buffer.of(reply[0], reply[1] | 0x80, 6))));
  expect(await bench.get()).toEqual(readingAt(SAFE_POINT));
  expect(bench.health.retries).toBeGreaterThan(0);
});

rtu.test('a device that falls one reply behind never has its channels mixed up', async () => {
  const { bench, relay } = await armedRig(rtu, { timeoutMs: 250 });
  await bench.set([5, 3]);
  let held;
  const lag = (reply, send) => {
    if (held) send(held);
    held = reply;
  };
  relay.tamper = lag;
  expect(await bench.get()).toEqual(readingAt([5, 3]));
});

rtu.test("an abandoned write's late reply does not confirm the safe point", async () => {
  const bare = { enable: undefined, heartbeat: undefined, watchdogTime: undefined };
  const { bench, relay, present } = await armedRig(rtu, { ...bare, timeoutMs: 150, patienceMs: 0 });
  let late;
  const held = new Promise((resolve) => (relay.tamper = (reply) => resolve((late = reply))));
  const setting = bench.set([5, 3]).catch((error) => error);
  await held;
  relay.tamper = (_, send) => {
    relay.tamper = lose;
    pass(late, send);
  };
  await expect(bench.safe()).rejects.toMatchObject(failure('link', /not confirmed/));
  expect(await setting).toMatchObject({ kind: 'link' });
  expect((await present()).inputs).toEqual(SAFE_POINT);
});

rtu.test('the port gets its baud rate, parity and stop bits', async () => {
  const { bench, relay } = await connectRig(rtu, { baudRate: 9600, parity: 'odd', stopBits: 2 });
  await bench.open();
  const modes = `${execFileSync('stty', ['-a', '-F', relay.address])}`.split(/[\s;]+/);
  expect(modes).toEqual(expect.arrayContaining(['9600', 'parodd', 'cstopb']));
});
