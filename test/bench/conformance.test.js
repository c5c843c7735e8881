// What every driver must do, judged by what reaches the bench.
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, vi } from 'vitest';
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
  WATCHDOG_MS,
} from '../support/bench-rigs.js';

const brisk = { timeoutMs: 350 };
const SAFE = { inputs: SAFE_POINT, enabled: false };
const caught = (promise) => promise.catch((error) => error);
const NOISE = Buffer.from('\xff\x00\x07\x03boot v2\r\n42\r\n\xfe', 'latin1');

/** In the header of a Modbus TCP frame, whose data only TCP itself protects. */
const corrupt = (reply, send) => send(reply.map((byte, i) => (i === 0 || i === 5 ? byte ^ 0x40 : byte)));

async function split(reply, send) {
  send(reply.subarray(0, 2));
  await sleep(5);
  send(reply.subarray(2));
}

/** The copy comes when the next request is already waiting. */
function doubleLate(skip) {
  let copy;
  return inTurn(
    ...Array(skip),
    (reply, send) => send((copy = reply)),
    (reply, send) => split(Buffer.concat([copy, reply]), send),
  );
}

const at = (fault) => (skip) => inTurn(...Array(skip), fault);
const faults = {
  lost: at(lose),
  late: delay,
  corrupt: at(corrupt),
  split: at(split),
  doubled: at(double),
  'doubled later': doubleLate,
};

describe.each(Object.entries(rigs))('%s', (_, rig) => {
  const { test } = rig;
  const testReplies = rig.stream ? () => {} : test;

  test('opening and reading move nothing', async () => {
    const { bench, history } = await connectRig(rig);
    // The line protocol cannot show whether a bench is switched on.
    const enabled = rig === rigs.line ? undefined : false;
    const { warnings, found, ...info } = await bench.open();
    expect([warnings?.length, found]).toEqual(
      rig === rigs.XCP ? [2, expect.any(Object)] : [undefined, undefined],
    );
    expect(info).toEqual({
      clock: 'real',
      watchdog: true,
      wayOut: { safeState: 'confirmed' },
      enabled,
    });
    expect(await bench.get()).toEqual(readingAt([0, 0]));
    await expect(bench.set([3, 4])).rejects.toMatchObject({ kind: 'refused' });
    await bench.close();
    expect(await history()).toEqual([]);
  });

  test('arms at the safe point, applies demands, and goes safe', async () => {
    const { bench, device, history, present } = await armedRig(rig);
    expect((await history()).find(({ enabled }) => enabled).inputs).toEqual(SAFE_POINT);
    expect((await device.state()).watchdogMs).toBe(WATCHDOG_MS);
    await bench.set([-3.25, 7.5]);
    expect(await present()).toEqual({ inputs: [-3.25, 7.5], enabled: true });
    expect(await bench.get()).toEqual(readingAt([-3.25, 7.5]));
    await expect(bench.set([NaN, 1])).rejects.toMatchObject(failure('refused', /Not sent/));
    await bench.safe();
    await expect(bench.set([3, 4])).rejects.toMatchObject({ kind: 'refused' });
    expect(await present()).toEqual(SAFE);
    expect(bench.health).toMatchObject({ retries: 0, discarded: 0 });
  });

  for (const [name, fault] of Object.entries(faults))
    testReplies(`reads true values whichever reply of a sample is ${name}`, async () => {
      const { bench, relay, present } = await armedRig(rig, brisk);
      const sample = async (demand) => {
        await bench.set(demand);
        expect(await present()).toEqual({ inputs: demand, enabled: true });
        expect(await bench.get()).toEqual(readingAt(demand));
      };
      await sample([5, 3]);
      const before = relay.replies;
      await sample([6, 4]);
      const replies = relay.replies - before;
      for (let skip = 0; skip < replies; skip++) {
        relay.tamper = fault(skip);
        await sample([skip / 2 - 7, skip / 4 + 3]);
      }
      await sample([5, 3]);
      if (name !== 'split') expect(bench.health.retries + bench.health.discarded).toBeGreaterThan(0);
    });

  testReplies('fails a request that meets silence, and takes none of its replies for the next', async () => {
    const { bench, relay } = await armedRig(rig, brisk);
    const held = [];
    relay.tamper = (reply) => void held.push(reply);
    await expect(bench.get()).rejects.toMatchObject(failure('link', /did not answer .* in 3 tries/));
    await relay.idle;
    relay.tamper = inTurn((reply, send) => send(Buffer.concat([...held, reply])));
    await bench.set([5, 3]);
    expect(await bench.get()).toEqual(readingAt([5, 3]));
  });

  test('fails within its time when the device falls silent', async () => {
    const { bench, relay } = await armedRig(rig, { ...brisk, timeoutMs: 200, patienceMs: 0 });
    relay.tamper = lose;
    const sample = () => bench.set([5, 3]).then(() => bench.get());
    await expect(sample()).rejects.toMatchObject(failure('link', /did not answer .* in 3 tries/));
  });

  (rig.scheme ? () => {} : test)('opens through the noise of a board that is booting', async () => {
    const { bench, relay, history } = await connectRig(rig, brisk);
    const boot = (_, send) => send(NOISE);
    relay.tamper = inTurn(boot, lose, lose, lose);
    await bench.open();
    expect(await bench.get()).toEqual(readingAt([0, 0]));
    expect(await history()).toEqual([]);
  });

  test('fails when unplugged, and makes the bench safe once the cable is back', async () => {
    const { bench, relay, history, present } = await armedRig(rig, { timeoutMs: 300, patienceMs: 30_000 });
    await bench.set([5, 3]);
    await relay.unplug();
    await expect(bench.set([9, 9])).rejects.toMatchObject({ kind: 'link' });
    const going = bench.safe();
    await relay.plug();
    await going;
    expect(await present()).toEqual(SAFE);
    expect((await history()).flatMap(({ inputs }) => inputs)).not.toContain(9);
  });

  test('passes on a refusal', async () => {
    const { bench, device, present } = await armedRig(rig);
    await device.refuse();
    await expect(bench.set([5, 3])).rejects.toMatchObject(failure('refused', /The bench refused/));
    expect((await present()).inputs).toEqual(SAFE_POINT);
  });

  test('reports a trip within one sample, and can still go safe', async () => {
    const { bench, device, present } = await armedRig(rig);
    await device.trip();
    await expect(bench.set([5, 3]).then(() => bench.get())).rejects.toMatchObject(
      failure('tripped', /own protection/),
    );
    await bench.safe();
    expect(await present()).toEqual(SAFE);
  });

  test('safe() overtakes a pending request and those behind it', async () => {
    // No timeout can pass in this test, so safe() cannot be waiting for one.
    const { bench, relay, history, present } = await armedRig(rig, { timeoutMs: 60_000 });
    const before = relay.replies;
    relay.tamper = delay(0);
    const pending = [bench.set([5, 3]), bench.set([9, 9])].map(caught);
    await vi.waitUntil(() => relay.replies > before, { timeout: 20_000, interval: 2 });
    await bench.safe();
    for (const error of await Promise.all(pending)) expect(error).toMatchObject(failure('link', /abandoned/));
    expect(await present()).toEqual(SAFE);
    expect((await history()).flatMap(({ inputs }) => inputs)).not.toContain(9);
    expect(bench.health.retries).toBe(0);
  });

  test('safe() rejects without a confirmation, though all of it reaches the bench', async () => {
    const { bench, relay, present } = await armedRig(rig, { ...brisk, patienceMs: 0 });
    await bench.set([5, 3]);
    relay.tamper = lose;
    await expect(bench.safe()).rejects.toMatchObject(failure('link', /^SAFE was not confirmed/));
    expect(await present()).toEqual(SAFE);
  });
});
