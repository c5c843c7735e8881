// The pump behind the links whose values have names.
import { fileURLToPath } from 'node:url';
import { xcpServer } from '../../examples/cell/players/xcp-server.mjs';
import { time } from './fake-time.js';

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

function xcp(pump, has) {
  const word = (get, set) => ({ type: 'UInt16', get: () => Math.round(get()), set });
  const held = { alive: 0, timeout: 0 };
  const variables = {
    0x100: 'PUMP',
    0x200: word(
      () => 100 * pump.demand,
      (raw) => pump.set(raw / 100),
    ),
    0x202: word(
      () => Number(pump.on),
      (raw) => pump.power(raw !== 0),
    ),
    0x204: word(
      () => held.alive,
      (raw) => ((held.alive = raw), pump.feed()),
    ),
    0x206: word(
      () => held.timeout,
      (raw) => pump.feed((held.timeout = raw) || Infinity),
    ),
    0x300: word(() => 100 * pump.applied),
    0x302: word(() => Number(!!has('trip'))),
    0x304: { type: 'Float', get: () => pump.read() },
  };
  const refusal = ([code]) =>
    code < 0xfc && has('refusal') ? [0xfe, [0x24, 0x10, 0x23, 0x33][has('refusal').size % 4]] : undefined;
  const server = xcpServer(variables, { overrule: refusal });
  return (bytes) => [server.answer(bytes)].filter(Boolean);
}

/** While it refuses, the adapter is off the bus. A sensor that flickers does so by the sample, as on the other devices. */
function can(pump, has) {
  let [pressure, readAt] = [0, -Infinity];
  function take(line) {
    if (has('refusal')) return '\x07';
    if (line[0] !== 't') return '\r';
    const data = Buffer.from(line.slice(5), 'hex');
    pump.set(data.readUInt16LE() / 100);
    pump.power(data[4] === 1);
    pump.feed(data.readUInt16LE(2) || Infinity);
    return 'z\r';
  }
  function state() {
    const changing = !has('flicker') || time.now - readAt >= 100;
    if (changing) [pressure, readAt] = [pump.read(), time.now];
    const data = Buffer.of(0, 0, 0, 0, Number(pump.on), Number(!!has('trip')));
    data.writeUInt16LE(Math.round(100 * pump.applied));
    data.writeInt16LE(Number.isNaN(pressure) ? -32768 : Math.round(100 * pressure), 2);
    return has('refusal') ? [] : [`t0026${data.toString('hex')}\r`];
  }
  return Object.assign((bytes) => `${bytes}`.split('\r').slice(0, -1).map(take), { unasked: state });
}

/** In place of the library's thread, which cannot run on fake time. */
function opcUa(pump, has) {
  const nodes = {
    demand: { get: () => pump.demand, set: (value) => pump.set(value) },
    on: { get: () => Number(pump.on), set: (value) => pump.power(value !== 0) },
    alive: { set: () => pump.feed() },
    timeout: { set: (ms) => pump.feed(ms) },
    applied: { get: () => pump.applied },
    tripped: { get: () => Number(!!has('trip')) },
    pressure: { get: () => pump.read() },
  };
  const services = {
    describe: (names) => ({
      identity: 'Pump',
      nodes: names.map((name) => ({ type: 'Double', writable: !!nodes[name].set })),
    }),
    read: (names) =>
      names
        .map((name) => nodes[name].get())
        .map((value) => (Number.isNaN(value) ? { value: 3, status: 'BadSensorFailure' } : { value })),
    write: (writes) =>
      writes.map(({ node, value }) => (has('refusal') ? 'BadInvalidState' : (nodes[node].set(value), null))),
  };
  return (bytes) => {
    const { id, service, argument } = JSON.parse(bytes);
    return [`${JSON.stringify({ to: id, result: services[service](argument) })}\n`];
  };
}

const map = {
  inputs: { demand: { signal: 'demand', readBack: 'applied' } },
  outputs: { pressure: { signal: 'pressure' } },
  enable: { signal: 'on' },
  heartbeat: { signal: 'alive' },
  watchdogTime: { signal: 'timeout' },
  trip: { signal: 'tripped' },
};

export const signalDevices = {
  XCP: {
    serve: xcp,
    settings: { driver: 'xcp', address: 'udp://127.0.0.1:1', a2l: beside('pump.a2l'), ...map },
    best: 'confirmed',
  },
  CAN: {
    serve: can,
    settings: {
      driver: 'can',
      address: 'COM1',
      bitRate: 500_000,
      dbc: beside('pump.dbc'),
      ...map,
      enable: { signal: 'on', status: { signal: 'running' } },
    },
    best: 'confirmed',
  },
  'OPC UA': {
    serve: opcUa,
    settings: { driver: 'opcua', address: 'opc.tcp://127.0.0.1:1', ...map },
    best: 'confirmed',
  },
};
