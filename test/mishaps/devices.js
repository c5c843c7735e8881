// The pump behind each protocol. A device takes the bytes of one write, and gives its replies.
import { frame } from '../support/bench-mock.js';
import { SAFE } from './pump.js';
import { signalDevices } from './signal-devices.js';

const linesOf = (bytes) => `${bytes}`.split('\n').filter(Boolean);

function line(pump, has) {
  let [last, safe] = [{}, SAFE];
  function execute(verb, [first, second]) {
    if (has('refusal')) return 'ERR busy';
    if (verb === 'HELLO') return 'BENCH 1 clock=real in=demand out=pressure';
    if (verb === 'GET') return `VAL ${pump.applied} ${pump.read()}`;
    if (verb === 'SET' && has('trip')) return 'TRIP too hot';
    if (verb === 'SET' && !pump.on) return 'ERR not armed';
    const acts = {
      ARM: () => (pump.set((safe = second)), pump.power(true), pump.feed(first)),
      SET: () => (pump.set(first), pump.feed()),
      SAFE: () => (pump.power(false), pump.set(safe)),
    };
    acts[verb]?.();
    return 'OK';
  }
  return (bytes) =>
    linesOf(bytes).map((text) => {
      const [seq, verb, ...words] = text.split('*')[0].split(' ');
      if (text !== last.text) last = { text, reply: frame(seq, execute(verb, words.map(Number))) };
      return last.reply;
    });
}

function modbus(pump, has) {
  const hundredths = (value) => (Number.isNaN(value) ? -32768 : Math.round(100 * value));
  const holding = {
    0: () => hundredths(pump.applied),
    10: () => Number(pump.on),
    12: () => Number(!!has('trip')),
  };
  const writes = {
    0: (value) => pump.set(value / 100),
    1: () => pump.feed(),
    10: (value) => pump.power(value !== 0),
    11: (value) => pump.feed(value),
    12: () => {},
  };
  return (message) => {
    const [unit, code, address, count] = [
      message[0],
      message[1],
      message.readUInt16BE(2),
      message.readUInt16BE(4),
    ];
    if (has('refusal')) return Buffer.of(unit, code | 0x80, [4, 6, 10, 11][has('refusal').size % 4]);
    if (code === 6) writes[address](count);
    if (code === 16) for (let i = 0; i < count; i++) writes[address + i](message.readUInt16BE(7 + 2 * i));
    if (code > 4) return message.subarray(0, 6);
    const value = code === 4 ? hundredths(pump.read()) : holding[address]();
    return Buffer.of(unit, code, 2, value >> 8, value);
  };
}

function modbusTcp(pump, has) {
  const answer = modbus(pump, has);
  return (bytes) => {
    const reply = answer(bytes.subarray(6));
    return [Buffer.of(...bytes.subarray(0, 5), reply.length, ...reply)];
  };
}

function modbusRtu(pump, has) {
  const answer = modbus(pump, has);
  return (bytes) => {
    if (has(`unit ${bytes[0]} is dead`)) return [];
    const reply = answer(bytes.subarray(0, -2));
    let crc = 0xffff;
    for (const byte of reply) {
      crc ^= byte;
      for (let bit = 0; bit < 8; bit++) crc = crc % 2 ? (crc >> 1) ^ 0xa001 : crc >> 1;
    }
    return [Buffer.of(...reply, crc, crc >> 8)];
  };
}

function scpi(pump, has) {
  const errors = [];
  const queries = {
    '*IDN?': () => 'TESTS,PUMP,0,1',
    '*OPC?': () => 1,
    'SYST:ERR?': () => errors.shift() ?? '0,"No error"',
    'OUTP?': () => Number(pump.on),
    'VOLT?': () => pump.applied,
    'TRIP?': () => Number(!!has('trip')),
    'MEAS?': () => pump.read().toFixed(3).replace('NaN', '9.91E37'),
  };
  const commands = {
    VOLT: (word) => (pump.set(Number(word)), pump.feed()),
    OUTP: (word) => pump.power(word === 'ON'),
    WDOG: (word) => pump.feed(Number(word)),
  };
  return (bytes) =>
    linesOf(bytes).flatMap((text) => {
      const [header, word] = text.split(' ');
      if (header in queries) return `${queries[header]()}\n`;
      if (has('refusal')) errors.push('-221,"Settings conflict"');
      else commands[header](word);
      return [];
    });
}

const [tcp, otherTcp] = ['tcp://127.0.0.1:1', 'tcp://127.0.0.1:2'];
const registers = {
  driver: 'modbus',
  inputs: { demand: { address: 0, type: 'uint16', scale: 0.01 } },
  outputs: { pressure: { table: 'input', address: 0, type: 'int16', scale: 0.01 } },
};
const controls = {
  heartbeat: { address: 1 },
  enable: { address: 10 },
  watchdogTime: { address: 11, type: 'uint16' },
  trip: { address: 12 },
};
const instrument = {
  driver: 'scpi',
  address: tcp,
  inputs: { demand: { set: 'VOLT {value}', readBack: 'VOLT?' } },
  outputs: { pressure: { query: 'MEAS?' } },
};
const switched = { ...instrument, arm: ['OUTP ON'], safe: ['OUTP OFF'] };
const guarded = { ...switched, errorQuery: 'SYST:ERR?', tripQuery: 'TRIP?', watchdog: 'WDOG {ms}' };

/** `serve` is by address where there are several. `best` is the safe state that its settings allow. A pump with nothing to switch it is always on. */
export const devices = {
  line: { serve: line, settings: { driver: 'line', address: tcp }, best: 'confirmed', cutsOff: true },
  'Modbus TCP': {
    serve: modbusTcp,
    settings: { ...registers, ...controls, address: tcp },
    best: 'confirmed',
  },
  'Modbus RTU': {
    serve: modbusRtu,
    settings: { ...registers, ...controls, address: 'COM1' },
    best: 'confirmed',
  },
  'Modbus, bare': { serve: modbusRtu, settings: { ...registers, address: 'COM1' }, best: 'safe-point' },
  SCPI: {
    serve: scpi,
    settings: guarded,
    best: 'confirmed',
  },
  'SCPI, bare': { serve: scpi, settings: instrument, best: 'safe-point' },
  'SCPI, blind': {
    serve: scpi,
    settings: { ...switched, inputs: { demand: { set: 'VOLT {value}' } } },
    best: 'sent',
  },
  ...signalDevices,
  'a supply and a module': {
    serve: { [tcp]: scpi, [otherTcp]: modbusTcp },
    settings: {
      driver: 'group',
      devices: [
        { ...guarded, name: 'Supply', outputs: {} },
        { ...registers, name: 'Module', address: otherTcp, inputs: {} },
      ],
    },
    best: 'confirmed',
  },
  'two units on a line': {
    serve: modbusRtu,
    settings: {
      driver: 'group',
      devices: [
        { ...registers, name: 'Module', address: 'COM1', unitId: 2, inputs: {} },
        { ...registers, ...controls, name: 'Drive', address: 'COM1', outputs: {} },
      ],
    },
    best: 'confirmed',
  },
};
