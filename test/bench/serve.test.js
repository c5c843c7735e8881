import { connect } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { servePlant } from '../../src-main/bench/serve.ts';
import { Controller } from '../../src-main/bench/simulators/controller.ts';
import { failure, lineBench } from '../support/bench-line.js';
import { byLine, frame } from '../support/bench-mock.js';
import { ptyPair, testWithPty } from '../support/pty.js';

/** Its output adds up its input, which shows how many samples have passed. */
const tank = {
  inputs: [{ name: 'flow', min: 0, max: 10, safe: 0 }],
  outputs: [{ name: 'level', noise: 0 }],
  settle: 100,
  create() {
    let level = 0;
    return ([flow]) => [(level += flow)];
  },
};

async function serve(address = 'tcp://127.0.0.1:0', more = {}) {
  const served = await servePlant(tank, { address, clock: 'step', seed: 1, ...more });
  onTestFinished(() => served.close());
  return served;
}

/** Gives a function that lets `ms` pass and then asks. */
function controller(clock) {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => vi.useRealTimers());
  const made = new Controller(tank, { clock, seed: 1, periodMs: 100 });
  return (request, ms = 0) => {
    vi.advanceTimersByTime(ms);
    return made.answer(request);
  };
}

test('a repeated request is answered again but carried out once, and a corrupt one is ignored', async () => {
  const { address } = await serve();
  const socket = connect(Number(new URL(address).port), '127.0.0.1');
  onTestFinished(() => socket.destroy());
  const replies = [];
  socket.on(
    'data',
    byLine((line) => replies.push(line)),
  );
  const set = frame(2, 'SET 1');
  socket.write(frame(0, 'HELLO') + frame(1, 'ARM 500 0') + set + set.replace('\n', '\r\n'));
  socket.write(frame(3, 'SET 1') + frame(4, 'SET 1').replace('SET 1', 'SET 7') + frame(5, 'GET'));
  await vi.waitUntil(() => replies.length >= 6, 20_000);
  expect(replies).toEqual([
    frame(0, 'BENCH 1 clock=step in=flow out=level'),
    ...[1, 2, 2, 3].map((seq) => frame(seq, 'OK')),
    frame(5, 'VAL 1 2'),
  ]);
});

test('SET works only between ARM and SAFE, and GET always', () => {
  const ask = controller('step');
  expect(ask('SET 1')).toMatch(/^ERR .*not armed/);
  expect(['GET', 'ARM 500 0', 'SET 3', 'GET'].map((body) => ask(body))).toEqual([
    'VAL 0 0',
    'OK',
    'OK',
    'VAL 3 3',
  ]);
  expect([ask('SAFE'), ask('GET')]).toEqual(['OK', 'VAL 0 0']);
  expect(ask('SET 1')).toMatch(/^ERR .*not armed/);
});

test.each(['SET 11', 'SET nan', 'SET', 'SET 1 1', 'ARM 0 0', 'ARM 500 -1', 'ARM', 'set 1', ''])(
  '"%s" is refused and changes nothing',
  (request) => {
    const ask = controller('step');
    ask('ARM 500 0');
    ask('SET 2');
    expect(ask(request)).toMatch(/^ERR \w/);
    expect(ask('GET')).toBe('VAL 2 2');
  },
);

test('on a step clock, time moves neither the plant nor the watchdog', () => {
  const ask = controller('step');
  ask('ARM 500 0');
  ask('SET 1');
  expect([ask('GET', 60_000), ask('SET 1')]).toEqual(['VAL 1 1', 'OK']);
});

test('on a real clock, jitter adds no sample, but a held input goes on acting', () => {
  const ask = controller('real');
  ask('ARM 1000 0');
  const levels = [95, 130, 100, 320].map((ms) => ask('SET 1') && ask('GET', ms));
  expect(levels).toEqual(['VAL 1 1', 'VAL 1 2', 'VAL 1 3', 'VAL 1 6']);
});

test('the watchdog is fed by SET alone, and its trip lasts until the next ARM', () => {
  const ask = controller('real');
  ask('ARM 500 0');
  expect([ask('SET 1', 400), ask('SET 1', 400)]).toEqual(['OK', 'OK']);
  expect(ask('GET', 400)).toMatch(/^VAL 1 /);
  expect(ask('GET', 200)).toBe('VAL 0 0');
  expect(ask('SET 1')).toMatch(/^TRIP .*watchdog/);
  expect([ask('ARM 500 0'), ask('SET 1')]).toEqual(['OK', 'OK']);
});

test('the bench goes to the safe point that ARM gave', () => {
  const ask = controller('real');
  ask('ARM 500 2');
  ask('SET 9');
  expect(ask('GET', 501)).toMatch(/^VAL 2 /);
});

test('a port in use is explained', async () => {
  const { address } = await serve();
  await expect(serve(address)).rejects.toMatchObject(failure('link', /the port is in use/));
});

test.each(['tcp://127.0.0.1', '127.0.0.1:5025', 'tcp://127.0.0.1:70000'])(
  '%s is bad input',
  async (address) => {
    await expect(serve(address)).rejects.toMatchObject({ name: 'InputError' });
  },
);

testWithPty('a plant is served on a serial port, until the port goes away', async () => {
  const cable = await ptyPair();
  const onLost = vi.fn();
  await serve(cable.bench, { onLost });
  const bench = lineBench(cable.host, { names: { inputs: ['flow'], outputs: ['level'] } });
  await bench.open();
  await bench.arm(500, [0]);
  for (const flow of [1, 2, 3]) await bench.set([flow]);
  expect(await bench.get()).toEqual({ inputs: [3], outputs: [6] });
  await cable.unplug();
  await vi.waitFor(() => expect(onLost).toHaveBeenCalledOnce(), 20_000);
});
