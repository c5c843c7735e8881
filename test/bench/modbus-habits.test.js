// Modbus devices and adapters that are within their rights, or nearly, and awkward.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, vi } from 'vitest';
import { IDLE_MS } from '../../src-main/bench/drivers/linked.ts';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { createBench } from '../../src-main/bench/create.ts';
import { failure } from '../support/bench-line.js';
import {
  armedRig,
  connectRig,
  haltingWrites,
  inTurn,
  lose,
  readingAt,
  rigs,
  rigSettings,
  SAFE_POINT,
} from '../support/bench-rigs.js';
import { modbusMap } from '../support/modbus-rig.js';

const { 'Modbus TCP': tcp, 'Modbus RTU': rtu } = rigs;
const writesOf = async ({ state }) => (await state()).writes;

/** The rig, with its device's `answer` wrapped. */
const habitually = (rig, wrap) => ({
  ...rig,
  async start() {
    const device = await rig.start();
    return { ...device, answer: (request) => wrap(request, () => device.answer(request)) };
  },
});

async function expectSample(bench, demand = [5, 3]) {
  await bench.set(demand);
  await bench.requireEnabled();
  expect(await bench.get()).toEqual(readingAt(demand));
}

for (const [name, rig, coilFunction] of [
  ['TCP', tcp, 5],
  ['RTU', rtu, 15],
])
  rig.test(
    `${name}: a coil enables by function ${coilFunction}, and discrete inputs show it and a trip`,
    async () => {
      const { bench, device } = await armedRig(rig, {
        coilFunction,
        enable: { table: 'coil', address: 8, status: { table: 'discrete', address: 9 } },
        heartbeat: { table: 'coil', address: 2 },
        trip: { table: 'discrete', address: 3 },
      });
      // Each discrete input follows the coil below it, so every other heartbeat shows as a trip.
      await expect(bench.get()).rejects.toMatchObject(failure('tripped', /discrete input 3 reads/));
      await expectSample(bench);
      expect(await bench.safe()).toEqual({ safeState: 'confirmed' });
      expect(
        (await writesOf(device)).filter(([code]) => code === coilFunction).map(([, ...rest]) => rest),
      ).toEqual([
        [2, 1],
        [8, 1],
        [2, 0],
        [8, 0],
      ]);
    },
  );

tcp.test('neighbouring bits are read in one request, each as 0 or 1', async () => {
  const bit = (address) => ({ table: 'discrete', type: 'bit', address, scale: 200 });
  const outputs = { sum: { ...bit(9), offset: -1 }, difference: bit(8) };
  const { bench } = await armedRig(tcp, { outputs, enable: { table: 'coil', address: 8 } });
  expect((await bench.get()).outputs).toEqual([199, 0]);
});

tcp.test(
  'an enable sequence keeps its order and its pauses, with the watchdog fed and the readings watched',
  async () => {
    const on = [{ value: 6, pauseMs: 350 }, { table: 'coil', address: 1, value: 1 }, { value: 15 }];
    const off = [{ value: 7, pauseMs: 150 }, { value: 0 }];
    const times = [];
    const timed = habitually(
      tcp,
      (request, answer) => (request[7] === 6 && request[9] === 10 && times.push(performance.now()), answer()),
    );
    const { bench, device } = await connectRig(timed, { enable: { address: 10, on, off } });
    const watched = [];
    await bench.open();
    await bench.arm(60_000, SAFE_POINT, (reading) => watched.push(reading));
    await bench.requireEnabled();
    expect(watched).toContainEqual(readingAt(SAFE_POINT));
    expect((await device.state()).beats.length).toBeGreaterThan(1);
    const before = (await writesOf(device)).length;
    expect(await bench.safe()).toEqual({ safeState: 'confirmed' });
    const writes = await writesOf(device);
    expect(writes.filter(([code, address]) => code === 5 || address === 10).map((write) => write[2])).toEqual(
      [6, 1, 15, 7, 0],
    );
    // The safe point does not wait for the pause.
    expect(writes.slice(before).map(([, address]) => address)).toEqual([10, 0, 10]);
    expect([times[1] - times[0] >= 350, times[3] - times[2] >= 150]).toEqual([true, true]);
  },
);

tcp.test('safe() cuts an enable sequence short, and its later steps never go out', async () => {
  const { bench, device } = await connectRig(tcp, {
    enable: { address: 10, on: [{ value: 6, pauseMs: 60_000 }, { value: 15 }] },
  });
  await bench.open();
  let going;
  await expect(bench.arm(60_000, SAFE_POINT, () => void (going ??= bench.safe()))).rejects.toThrow(
    /abandoned/,
  );
  await going;
  expect((await writesOf(device)).filter(([, address]) => address === 10).map((write) => write[2])).toEqual([
    6, 0,
  ]);
});

tcp.test.for([
  [16, [16]],
  [6, [6, 16]],
])('writeFunction %i', async ([writeFunction, codes]) => {
  const { bench, device } = await armedRig(tcp, { writeFunction });
  await expectSample(bench);
  const writes = await writesOf(device);
  expect([...new Set(writes.map(([code]) => code))]).toEqual(codes);
  // Only the float, which must not be torn, takes more than one register.
  if (writeFunction === 6)
    expect(writes.filter((write) => write.length > 3).every(([, address]) => address === 1)).toBe(true);
});

tcp.test('a device that is silent on function 6 gets a message that names the setting', async () => {
  const lacking = habitually(tcp, (request, answer) => (request[7] === 6 ? undefined : answer()));
  await expect(armedRig(lacking, { timeoutMs: 100 })).rejects.toThrow(
    /lacks function 6, set "writeFunction" to 16/,
  );
});

tcp.test("RTU frames pass over TCP, to pymodbus's own server", async () => {
  const { bench } = await armedRig({ ...rtu, medium: 'tcp' }, { framing: 'rtu' });
  await expectSample(bench);
});

rtu.test('an adapter that echoes is found out, and its echo acknowledges nothing', async () => {
  let dead = false;
  const echoing = habitually(rtu, async (request, answer) =>
    Buffer.concat([request, dead ? Buffer.of() : await answer()]),
  );
  const apart = { inputs: modbusMap.inputs, writeFunction: 6, timeoutMs: 200 };
  const { bench } = await armedRig(echoing, apart);
  await expectSample(bench);
  expect(bench.health).toMatchObject({ retries: 0, discarded: 0 });
  dead = true;
  await expect(bench.set([1, 1])).rejects.toMatchObject(
    failure('link', /did not answer the write of holding register 0/),
  );
});

rtu.test.for([
  ['another function', (request) => request[1] === 4],
  ['anything but its own registers', (request) => request[1] === 4 || (request[1] === 3 && request[5] !== 1)],
])('a device that is silent on %s is read, though its replies look alike', async ([, silent]) => {
  const word = (address) => ({ address, type: 'int16', scale: 0.01 });
  const { bench } = await armedRig(
    habitually(rtu, (request, answer) => (silent(request) ? undefined : answer())),
    {
      inputs: { a: word(0), b: word(4) },
      outputs: { sum: word(12), difference: word(14) },
      ...{ trip: undefined, timeoutMs: 150 },
    },
  );
  await bench.set([5, 3]);
  const { retries } = bench.health;
  expect(await bench.get()).toEqual({ inputs: [5, 3], outputs: [2.56, 0] });
  expect(bench.health.retries).toBe(retries);
});

for (const rig of [rtu, tcp])
  rig.test(`two units share one ${rig.medium} link, and neither talks while the other waits`, async () => {
    const { relay, present } = await connectRig(rig);
    const unit = { ...modbusMap, address: relay.address, timeoutMs: 10_000 };
    const { baudRate, parity, outputs } = modbusMap;
    const sensors = {
      driver: 'modbus',
      address: unit.address,
      timeoutMs: 10_000,
      baudRate,
      parity,
      unitId: 8,
      inputs: {},
      outputs,
    };
    const bench = createBench(
      campaignSchema.parse(rigSettings({ driver: 'group', devices: [{ ...unit, outputs: {} }, sensors] })),
    );
    onTestFinished(() => bench.close());
    const waiting = new Set();
    relay.tamper = (reply, send) =>
      sleep(4).then(() => (waiting.add(relay.requests.length - relay.replies), send(reply)));
    await bench.open();
    await bench.arm(60_000, SAFE_POINT);
    await expectSample(bench);
    expect([[...waiting], bench.health.discarded]).toEqual([[0], 0]);
    expect(await bench.safe()).toEqual({ safeState: 'confirmed' });
    expect(await present()).toEqual({ inputs: SAFE_POINT, enabled: false });
  });

const isIdle = (bench) => bench.wire.quietMs >= IDLE_MS;

for (const name of ['Modbus TCP', 'SCPI on TCP']) {
  const rig = rigs[name];
  rig.test(`${name}: a connection that was closed while idle is made anew`, async () => {
    const { bench, relay } = await armedRig(rig);
    await relay.unplug();
    await relay.plug();
    await vi.waitUntil(() => isIdle(bench) && !bench.wire.transport.isOpen, 10_000);
    await expectSample(bench);
  });

  rig.test(`${name}: so is one that is closed just as a request goes out after a quiet`, async () => {
    const { bench, relay } = await armedRig(rig);
    await vi.waitUntil(() => isIdle(bench), 10_000);
    relay.tamper = () => ((relay.tamper = undefined), relay.drop());
    expect(await bench.get()).toEqual(readingAt(SAFE_POINT));
  });
}

rtu.test(
  'the safe state keeps the gap after a request that it cuts in on, also one that went out late',
  async () => {
    const characterMs = 11 / 2.4;
    const { bench, relay } = await armedRig(rtu, { baudRate: 2400 });
    relay.tamper = inTurn(lose);
    const sent = haltingWrites(bench, 40);
    const reading = bench.get().catch(() => {});
    await expect.poll(() => sent.length, { interval: 1 }).toBe(1);
    expect(await bench.safe()).toEqual({ safeState: 'confirmed' });
    await reading;
    expect(sent[1].at - sent[0].at).toBeGreaterThanOrEqual((sent[0].bytes.length + 3.5) * characterMs);
  },
);
