import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { answerFrom } from './bench-relay.js';
import { testWith } from './tools.js';

const PYTHON = '/usr/bin/python3';
const IMPORT = 'import pymodbus.server.async_io';
const PACKAGES = 'apt install python3-pymodbus python3-serial-asyncio';

export const testWithModbus = testWith([PYTHON, '-c', IMPORT], `pymodbus: ${PACKAGES}`);
export const testWithModbusRtu = testWith(
  [PYTHON, '-c', `${IMPORT}, shutil; assert shutil.which("socat")`],
  `pymodbus and socat: ${PACKAGES} socat`,
);

/** The two outputs are read by requests whose replies look alike. */
export const modbusMap = {
  driver: 'modbus',
  baudRate: 115200,
  parity: 'none',
  unitId: 7,
  inputs: {
    a: {
      address: 0,
      type: 'int16',
      scale: 0.01,
      readBack: { table: 'input', address: 20, type: 'uint16', scale: 0.01, offset: -50 },
    },
    b: { address: 1, type: 'float32', wordOrder: 'low-first' },
  },
  outputs: {
    sum: { table: 'input', address: 0, type: 'float32' },
    difference: { table: 'input', address: 10, type: 'int32', scale: 0.001 },
  },
  heartbeat: { address: 3 },
  enable: { address: 10 },
  watchdogTime: { address: 11, type: 'uint16', scale: 10 },
  trip: { address: 12, mask: 0xff },
};

// Python is slow to start, so one process serves a whole file of tests, with a fresh device for each.
let python, answers;
afterAll(() => void python?.kill());

async function order(what) {
  if (!python) {
    const script = fileURLToPath(new URL('modbus-device.py', import.meta.url));
    python = spawn(PYTHON, [script], { stdio: ['pipe', 'pipe', 'ignore'] });
    answers = createInterface(python.stdout)[Symbol.asyncIterator]();
  }
  python.stdin.write(`${JSON.stringify(what)}\n`);
  const { value, done } = await answers.next();
  if (done) throw new Error('modbus-device.py has ended.');
  return JSON.parse(value);
}

const lengths = {
  tcp: (bytes) => (bytes.length < 6 ? Infinity : 6 + bytes.readUInt16BE(4)),
  rtu: (bytes) => (bytes[1] >= 15 ? 9 + bytes[6] : 8),
};

/** With `path`, pymodbus itself opens that serial port, and there is nothing to relay. */
export async function modbusDevice(framing, path) {
  const { port } = await order({ serve: { framing, path } });
  return {
    settings: modbusMap,
    port,
    requestLength: lengths[framing],
    answer: path ? undefined : answerFrom(port),
    state: () => order({}),
    trip: () => order({ trip: true }),
    refuse: () => order({ refuse: true }),
  };
}
