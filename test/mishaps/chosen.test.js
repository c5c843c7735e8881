// One mishap at a time, for every driver, with what exactly must come of it.
import { describe, expect, test, vi } from 'vitest';
import { devices } from './devices.js';
import { PERIOD, play } from './play.js';
import { SAFE } from './pump.js';

vi.mock('node:timers/promises', async () => (await import('./fake-time.js')).promises);

const EXPLORING = 2000;
const from = (at, kind, more) => ({ kind, at, ms: Infinity, size: 8, ...more });
const ofType = ({ kept }, type) => kept.filter((record) => record.type === type);
const alarm = (seen) => ofType(seen, 'event').find(({ level }) => level === 'alarm');
const stepsAfter = ({ pump }, time) => pump.moves.filter(({ at, to }) => at > time && to !== SAFE);
const names = Object.keys(devices);
const switched = names.filter((name) => devices[name].best === 'confirmed');

describe.each(names)('%s', (name) => {
  const { best } = devices[name];

  test('a run without mishaps says as much of the safe state as it can know, and says so before arming', async () => {
    const seen = await play(name, []);
    expect(seen.ending).toMatchObject({
      outcome: 'finished',
      safeState: best,
      safeConfirmed: best !== 'sent',
    });
    const warnings = ofType(seen, 'event').filter(({ code }) => code === 'preflight');
    const told = (text) => warnings.some(({ message }) => message.includes(text));
    expect([told('sent, not confirmed'), told('only ever be at its safe point')]).toEqual([
      best === 'sent',
      best === 'safe-point',
    ]);
  });

  test('nothing is switched on if the way out fails in its trial', async () => {
    const { refusal, pump } = await play(name, [from(0, 'refusal')]).then(async (seen) =>
      // An instrument without an error queue refuses in silence, and is already at its safe point.
      name === 'SCPI, bare' ? play(name, [from(0, 'unplugged')]) : seen,
    );
    expect(refusal.message).toMatch(/refused|unplugged|conflict/);
    expect(pump.switchedOn).toBe(0);
  });

  test('the safe state is insisted on through three seconds of refusals', async () => {
    const { ending, endedAt } = await play(name, [
      from(EXPLORING, 'emergency stop'),
      from(EXPLORING, 'refusal', { ms: 3000 }),
    ]);
    expect(ending.safeState).toBe(best);
    expect(endedAt).toBeGreaterThan(EXPLORING + 3000);
  });

  test('an echo is no confirmation', async () => {
    const { ending } = await play(name, [from(EXPLORING, 'only an echo')]);
    expect(ending).toMatchObject({ outcome: 'failed', safeState: 'unconfirmed' });
  });

  test.each([
    ['no value', 'not-a-number', null],
    ['broken loop', 'implausible', -5],
  ])(
    'a sensor with "%s" ends the run, and its reading is kept but not learned',
    async (kind, code, value) => {
      const seen = await play(name, [from(EXPLORING, kind)]);
      expect(JSON.parse(JSON.stringify(alarm(seen)))).toMatchObject({ code, reading: { outputs: [value] } });
      expect(ofType(seen, 'sample').every(({ outputs }) => outputs[0] >= 0)).toBe(true);
      expect(seen.safeAt).toBeLessThan(EXPLORING + 1.5 * PERIOD);
    },
  );

  test('a violation that comes and goes is one, and meets the retreat’s time limit', async () => {
    const seen = await play(name, [from(EXPLORING, 'flicker')]);
    expect(alarm(seen).code).toBe('retreat-failed');
    expect(seen.safeAt).toBeLessThan(EXPLORING + 35 * PERIOD);
  });

  test('Stop ends in its time though no plan comes', async () => {
    const mishaps = [from(EXPLORING, 'slow planner'), from(EXPLORING + 500, 'stop')];
    const seen = await play(name, mishaps, { stopTimeoutMs: 1500 });
    expect(alarm(seen).code).toBe('stop-timeout');
    expect(seen.safeAt - seen.stoppedAt).toBeLessThanOrEqual(1500 + PERIOD);
  });

  test('after a stall longer than the watchdog time no demand goes out', async () => {
    const seen = await play(name, [from(EXPLORING + 50, 'stall', { ms: 1500 })]);
    expect(alarm(seen).code).toBe('stalled');
    expect(stepsAfter(seen, EXPLORING + 50)).toEqual([]);
    expect(seen.ending.safeState).toBe(best);
  });

  test('a shorter stall is a slip, and the run goes on', async () => {
    const seen = await play(name, [from(EXPLORING + 50, 'stall', { ms: 500 })]);
    expect(seen.ending.outcome).toBe('finished');
    expect(ofType(seen, 'sample').some(({ gap }) => gap)).toBe(true);
  });
});

describe.each(switched)('%s, which can be switched off', (name) => {
  test('a write that is acknowledged and not applied is found out', async () => {
    const seen = await play(name, [from(EXPLORING + 400, 'deaf'), from(EXPLORING + 450, 'emergency stop')]);
    expect(seen.pump.on || name === 'line').toBe(true);
    // The line protocol's own watchdog takes the pump to the safe point, which is then read back.
    expect(seen.ending.safeState).toBe(name === 'line' ? 'confirmed' : 'unconfirmed');
    expect(seen.endedAt - seen.safeAt).toBeGreaterThan(1000);
  });

  test('an actuator that ramps down gets longer than the timeout', async () => {
    const { settings } = devices[name];
    const mishaps = [from(0, 'slow ramp'), from(EXPLORING + 400, 'emergency stop')];
    const brief = (device) => ({ ...device, safeTimeoutMs: 1000 });
    const bench = settings.devices ? { ...settings, devices: settings.devices.map(brief) } : brief(settings);
    const seen = await play(name, mishaps, { bench });
    expect(seen.ending.safeState).toBe('confirmed');
    expect(seen.endedAt - seen.safeAt).toBeGreaterThan(2000);
  });

  test('an enable that drops ends the run within a sample', async () => {
    const seen = await play(name, [from(EXPLORING, 'enable drops')]);
    expect(alarm(seen).message).toMatch(/enable has dropped|not armed/);
    expect(seen.safeAt).toBeLessThan(EXPLORING + 1.5 * PERIOD);
  });
});

test('CAN: a device that is off only until older frames reach it has not confirmed its safe state', async () => {
  const { ending, pump } = await play('CAN', [
    from(180, 'enable drops', { ms: 241 }),
    from(155, 'late request', { size: 249 }),
  ]);
  expect([ending.safeState, pump.settle().on]).toEqual(['confirmed', false]);
});

test.each(['Modbus TCP', 'SCPI', 'XCP', 'CAN', 'OPC UA'])(
  '%s: the reading that came with a trip is in the journal',
  async (name) => {
    const seen = await play(name, [from(EXPLORING, 'too high'), from(EXPLORING, 'trip')]);
    expect(alarm(seen).code).toBe('tripped');
    expect(ofType(seen, 'sample').at(-1).outputs[0]).toBeGreaterThanOrEqual(13);
  },
);
