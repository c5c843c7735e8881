// What only several devices can get wrong.
import { describe, expect, test, vi } from 'vitest';
import { devices } from './devices.js';
import { PERIOD, play } from './play.js';

vi.mock('node:timers/promises', async () => (await import('./fake-time.js')).promises);

const EXPLORING = 2000;
const from = (at, kind, more) => ({ kind, at, ms: Infinity, size: 8, ...more });
const [PAIR, LINE] = ['a supply and a module', 'two units on a line'];
const [supply, module] = devices[PAIR].settings.devices;
const [sensors, drive] = devices[LINE].settings.devices;
const group = (...members) => ({ bench: { driver: 'group', devices: members } });
const at = ({ address }) => ({ address });
/** It has a switch, so its safe state has to be confirmed. */
const switching = (device) => ({ ...device, enable: { address: 12, on: 0, off: 1, writeOnly: true } });

describe.each(['unplugged', 'lost request'])('a module that is %s', (kind) => {
  test('is named, and the supply is off within a request’s time', async () => {
    const { ending, pump } = await play(PAIR, [from(EXPLORING, kind, at(module))]);
    expect(ending).toMatchObject({
      outcome: 'failed',
      safeState: 'confirmed',
      reason: expect.stringMatching(/^Module: /),
    });
    expect(pump.offAt - EXPLORING).toBeLessThan(PERIOD + 760);
  });

  test('keeps the supply from being switched on', async () => {
    const { refusal, pump } = await play(PAIR, [from(0, kind, at(module))]);
    expect([refusal.message, pump.switchedOn]).toEqual([expect.stringMatching(/^Module: /), 0]);
  });
});

test('every device that is missing is named', async () => {
  expect((await play(PAIR, [from(0, 'unplugged')])).refusal.message).toMatch(/^Supply: .*\nModule: /);
});

test('links are asked side by side', async () => {
  const slow = (device) => from(0, 'late reply', { size: 10, ...at(device) });
  const tripOf = async (...mishaps) =>
    (await play(PAIR, mishaps, { samplePeriodMs: 300 })).preflight.roundTripMs;
  expect(await tripOf(from(0, 'late reply', { size: 10 }))).toBe(await tripOf(slow(supply)));
});

test('no device waits for a dead one that comes before it, and the alarm says which is which', async () => {
  const mishaps = [from(EXPLORING, 'lost request', at(module)), from(EXPLORING + 10, 'emergency stop')];
  const { pump, safeAt, ending, kept } = await play(PAIR, mishaps, group(switching(module), supply));
  expect(pump.offAt).toBe(safeAt);
  expect(ending.safeState).toBe('unconfirmed');
  expect(kept.find(({ code }) => code === 'safe-unconfirmed').message).toMatch(
    /Module: SAFE was not confirmed.* Confirmed safe: Supply\./,
  );
});

test.each([
  ['is known to be dead', []],
  ['has only just died', [from(EXPLORING + 10, 'emergency stop')]],
])('on one line, a unit that %s holds up no other’s safe state', async (_, more) => {
  const { pump, safeAt } = await play(
    LINE,
    [from(EXPLORING, 'unit 2 is dead'), ...more],
    group(switching(sensors), drive),
  );
  expect(pump.on).toBe(false);
  expect(pump.offAt - safeAt).toBeLessThan(20);
});

describe('a device that takes seconds to switch on', () => {
  const slow = {
    ...module,
    enable: { address: 12, on: [{ value: 1, pauseMs: 4000 }, { value: 0 }], off: 1, writeOnly: true },
  };

  test('does not starve the watchdog of one that is armed', async () => {
    const { ending, pump } = await play(PAIR, [], group(supply, slow));
    expect(ending.outcome).toBe('finished');
    expect(pump.watchdogBites).toBe(0);
  });

  test.each([
    ['before', [supply, slow]],
    ['behind', [slow, supply]],
  ])('is watched for trip levels, with the supply %s it', async (place, members) => {
    const { ending, safeAt, pump } = await play(PAIR, [from(1000, 'burst')], group(...members));
    expect(ending.reason).toMatch(/^pressure on Module read 16, above its trip level/);
    expect(safeAt).toBeLessThan(1000 + 1.5 * PERIOD);
    expect(pump.switchedOn).toBe(Number(place === 'before'));
  });

  test('leaves those behind it off after an emergency stop', async () => {
    const { ending, pump } = await play(PAIR, [from(1000, 'emergency stop')], group(slow, supply));
    expect([ending.outcome, pump.switchedOn]).toEqual(['emergency', 0]);
  });
});

test('warnings name the device that has no watchdog, and none that only measures', async () => {
  const { preflight } = await play(PAIR, [], group({ ...supply, watchdog: undefined }, module));
  expect(preflight.warnings).toEqual([expect.stringMatching(/^Supply has no watchdog/)]);
});

test('a link that is too slow for the sample period is named', async () => {
  const { refusal } = await play(PAIR, [from(0, 'late reply', { size: 80, ...at(module) })]);
  expect(refusal.message).toMatch(/^The link to Module is too slow/);
});
