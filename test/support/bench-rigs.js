// The same plant behind every driver. A device's `state()` has the `history` of all that it was made to do.
import { onTestFinished, test } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { createBench } from '../../src-main/bench/create.ts';
import { canDevice, xcpDevice } from './adder.js';
import { arithmetic } from './bench-line.js';
import { frame, mockBench } from './bench-mock.js';
import { answerFrom, lineLength, startRelay } from './bench-relay.js';
import { modbusDevice, testWithModbus, testWithModbusRtu } from './modbus-rig.js';
import { opcUaDevice } from './opcua-rig.js';
import { testWithPty } from './pty.js';
import { scpiDevice } from './scpi-rig.js';

export const SAFE_POINT = [1, 2];
export const WATCHDOG_MS = 60_000;

export const rigSettings = (bench, changes) => ({
  format: 1,
  name: 'Adder',
  bench,
  samplePeriodMs: 100,
  inputs: arithmetic.inputs.map((name, i) => ({
    name,
    min: -10,
    max: 10,
    safe: SAFE_POINT[i],
    lags: [0],
    start: { min: 0, max: 3 },
  })),
  outputs: [{ name: 'sum', max: 100 }, { name: 'difference' }],
  sections: 1,
  ...changes,
});

async function lineDevice() {
  const history = [];
  let objection;
  const mock = await mockBench({
    ...arithmetic,
    clock: 'real',
    tamper({ seq, verb, values }) {
      if (verb === 'SET' && objection) return frame(seq, objection);
      if (verb === 'SET' && mock.armed) history.push({ inputs: values, enabled: true });
      if (verb === 'ARM' || verb === 'SAFE')
        history.push({ inputs: mock.received('ARM').at(-1)?.values.slice(1), enabled: mock.armed });
    },
  });
  return {
    settings: { driver: 'line' },
    requestLength: lineLength,
    answer: answerFrom(Number(new URL(mock.address).port)),
    state: async () => ({ history, watchdogMs: mock.received('ARM').at(-1)?.values[0] }),
    trip: () => void (objection = 'TRIP too hot'),
    refuse: () => void (objection = 'ERR in local mode'),
  };
}

export const rigs = {
  line: { test, medium: 'tcp', start: lineDevice },
  'Modbus TCP': { test: testWithModbus, medium: 'tcp', start: () => modbusDevice('tcp') },
  'Modbus RTU': { test: testWithModbusRtu, medium: 'serial', start: () => modbusDevice('rtu') },
  'SCPI on TCP': { test, medium: 'tcp', start: scpiDevice },
  'SCPI on serial': { test: testWithPty, medium: 'serial', start: scpiDevice },
  XCP: { test, medium: 'tcp', start: xcpDevice },
  // These have no replies of their own to lose or double: a bus sends unasked, and OPC UA's channel ends at any flaw.
  CAN: { test: testWithPty, medium: 'serial', start: canDevice, stream: true },
  'OPC UA': { test, medium: 'tcp', start: opcUaDevice, stream: true, scheme: 'opc.' },
};

/** A driver, not yet open, a relay and a device. Tests that wait for a timeout give a short one. */
export async function connectRig({ start, medium, scheme = '' }, { patienceMs, ...changes } = {}) {
  const device = await start();
  const relay = await startRelay(device, medium);
  const campaign = campaignSchema.parse(
    rigSettings({ ...device.settings, address: scheme + relay.address, timeoutMs: 10_000, ...changes }),
  );
  const bench = createBench({
    ...campaign,
    bench: { ...campaign.bench, patienceMs, safeTimeoutMs: patienceMs },
  });
  onTestFinished(() => bench.close());
  const history = () => relay.idle.then(device.state).then((state) => state.history);
  return { bench, relay, device, history, present: async () => (await history()).at(-1) };
}

export async function armedRig(rig, options) {
  const parts = await connectRig(rig, options);
  await parts.bench.open();
  await parts.bench.arm(WATCHDOG_MS, SAFE_POINT);
  return parts;
}

/** What `bench` sends from now on, and when. The computer stalls for `stallMs` just before every other write. */
export function haltingWrites({ wire: { transport } }, stallMs) {
  const [sent, write] = [[], transport.write.bind(transport)];
  transport.write = (bytes) => {
    if (sent.length % 2 === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, stallMs);
    sent.push({ at: performance.now(), bytes });
    write(bytes);
  };
  return sent;
}

export const readingAt = ([a, b]) => ({ inputs: [a, b], outputs: [a + b, a - b] });

/** A `tamper` that gives the coming replies to `faults`, one each, and lets the others pass. */
export const inTurn =
  (...faults) =>
  (reply, send) =>
    (faults.shift() ?? pass)(reply, send);
export const pass = (reply, send) => send(reply);
export const lose = () => undefined;
export const double = (reply, send) => send(Buffer.concat([reply, reply]));

/** A `tamper` that holds back the reply after the next `skip` until `behind` more requests were answered. */
export function delay(skip, behind = 1) {
  const held = [];
  const hold = (reply) => void held.push(reply);
  const release = (reply, send) => send(Buffer.concat([...held, reply]));
  return inTurn(...Array(skip), ...Array(behind).fill(hold), release);
}
