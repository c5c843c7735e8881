import { describe, expect, test, vi } from 'vitest';
import { LineBench } from '../../src-main/bench/drivers/line.ts';
import { createResponder } from '../../src-main/bench/line/responder.ts';
import { Transport } from '../../src-main/bench/transport/transport.ts';
import { arithmetic, armedPair, channelsOf, failure, lineBench } from '../support/bench-line.js';
import { frame, mockBench } from '../support/bench-mock.js';

const on = (verb, change) => ({
  tamper: (reply, mock) => (reply.verb === verb ? change(reply, mock) : undefined),
});
const brisk = { timeoutMs: 200 };

describe('opening', () => {
  test.each([
    ['step', false],
    ['real', true],
  ])('reports a %s clock, and sends nothing but HELLO', async (clock, watchdog) => {
    const mock = await mockBench({ ...arithmetic, clock });
    expect(await lineBench(mock.address).open()).toEqual({
      clock,
      watchdog,
      wayOut: { safeState: 'confirmed' },
    });
    expect(mock.requests.map(({ line }) => line)).toEqual([frame(0, 'HELLO')]);
  });

  test('waits out a board that is still booting', async () => {
    const boot = (_, { requests }) => (requests.length <= 5 ? Buffer.from([0xff, 0, 0x2a, 0xc3]) : undefined);
    const mock = await mockBench({ ...arithmetic, ...on('HELLO', boot) });
    const bench = lineBench(mock.address, { timeoutMs: 20 });
    await bench.open();
    expect(mock.requests.length).toBeGreaterThan(5);
    expect(bench.health.discarded).toBeGreaterThan(0);
  });

  test('points to the baud rate when only noise comes back', async () => {
    const mock = await mockBench({ ...arithmetic, tamper: () => '???' });
    const opening = lineBench(mock.address, { ...brisk, patienceMs: 0 }).open();
    await expect(opening).rejects.toMatchObject(failure('link', /did not answer HELLO.*baud rate/));
  });

  test('refuses another version of the protocol', async () => {
    const mock = await mockBench({ ...arithmetic, tamper: ({ seq }) => frame(seq, 'BENCH 2') });
    await expect(lineBench(mock.address).open()).rejects.toMatchObject(failure('link', /only version 1/));
  });

  test.each([
    [['a', 'c'], ['sum'], /^inputs\[1\]\.name: "c" .* a, b\.$/],
    [['a', 'b'], ['sum', 'Sum'], /^outputs\[1\]\.name: "Sum" .* sum, difference\.$/],
    [['b'], ['sum'], /^inputs: .*"a" is missing.* a, b\.$/],
  ])('names the field when %j and %j are not the channels', async (inputs, outputs, message) => {
    const mock = await mockBench(arithmetic);
    const bench = lineBench(mock.address, { names: { inputs, outputs } });
    await expect(bench.open()).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
    await expect(
      bench.arm(
        500,
        inputs.map(() => 0),
      ),
    ).rejects.toMatchObject(failure('link', /not open/));
    expect(mock.received('ARM')).toEqual([]);
  });

  test('can be done again after a close', async () => {
    const { bench } = await armedPair();
    await bench.close();
    await expect(bench.get()).rejects.toMatchObject(failure('link', /not open/));
    await bench.open();
    expect((await bench.get()).inputs).toEqual([0, 0]);
  });
});

describe('sampling', () => {
  test('matches channels by name, and skips outputs that the campaign does not use', async () => {
    const { mock, bench } = await armedPair({}, { names: { inputs: ['b', 'a'], outputs: ['difference'] } });
    await bench.arm(499.5, [3, 4]);
    await bench.set([1, 10]);
    expect(await bench.get()).toEqual({ inputs: [1, 10], outputs: [9] });
    expect(mock.received('ARM')[1].values).toEqual([500, 4, 3]);
    expect(mock.samples[0].inputs).toEqual([10, 1]);
  });

  test('loses no precision', async () => {
    const { bench } = await armedPair();
    const inputs = [0.1 + 0.2, -1e-9 / 3];
    await bench.set(inputs);
    expect(await bench.get()).toEqual({ inputs, outputs: arithmetic.step(inputs) });
  });

  test('gives NaN for an output that was not measured', async () => {
    const { bench } = await armedPair(on('GET', ({ seq }) => frame(seq, 'VAL 1 2 -nan 4')));
    expect((await bench.get()).outputs).toEqual([NaN, 4]);
  });

  test.each([[[1, NaN]], [[Infinity, 1]], [[1]]])('never sends the demand %o', async (demand) => {
    const { mock, bench } = await armedPair();
    await expect(bench.set(demand)).rejects.toMatchObject(failure('refused', /Not sent/));
    await bench.get();
    expect(mock.received('SET')).toEqual([]);
  });

  test('answers overlapping calls in order', async () => {
    const { bench } = await armedPair();
    const [, first, , second] = await Promise.all([
      bench.set([1, 1]),
      bench.get(),
      bench.set([2, 2]),
      bench.get(),
    ]);
    expect([first.outputs[0], second.outputs[0]]).toEqual([2, 4]);
  });

  test('waits on no timer, and leaves none behind', async () => {
    const { bench } = await armedPair();
    vi.useFakeTimers();
    try {
      await bench.set([1, 2]);
      expect((await bench.get()).outputs).toEqual([3, -1]);
      expect(vi.getTimerCount()).toBe(0);
    } finally {
      vi.useRealTimers();
    }
  });

  test('wraps the sequence number after 65535', async () => {
    // In memory: so many round trips through a socket would take half a minute.
    const numbers = [];
    const transport = new Transport('memory', async (listener) => ({
      write: createResponder(
        (request) => (request === 'HELLO' ? 'BENCH 1 clock=step in=a,b out=sum,difference' : 'OK'),
        (reply) => {
          numbers.push(parseInt(reply));
          queueMicrotask(() => listener.data(reply));
        },
      ),
      close: async () => undefined,
    }));
    const bench = new LineBench(transport, channelsOf(arithmetic), { timeoutMs: 10_000 });
    await bench.open();
    while (numbers.length < 65538) await bench.set([1, 2]);
    expect(numbers.slice(-3)).toEqual([65535, 0, 1]);
  });
});

describe('a faulty link', () => {
  test.each([
    ['lost', () => null],
    ['corrupt', ({ line }) => line.replace('OK', 'OX')],
    ['stale', ({ seq }) => frame(seq - 1, 'OK')],
    ['a mere echo', ({ seq }) => frame(seq, 'SET 1 2')],
  ])('sends the same request again when the reply is %s', async (_, damage) => {
    const { mock, bench } = await armedPair(
      on('SET', (reply) => (reply.repeat ? undefined : damage(reply))),
      brisk,
    );
    await bench.set([1, 2]);
    const [first, second] = mock.received('SET');
    expect(second.line).toBe(first.line);
    expect(mock.samples).toHaveLength(1);
    expect(bench.health.retries).toBeGreaterThan(0);
  });

  test('finds a reply among noise, stale replies and its own double', async () => {
    const clutter = ({ seq, line }) => `boot v2\r\n${frame(seq - 1, 'VAL 9 9 9 9')}${line}${line}`;
    const { bench } = await armedPair(on('GET', clutter));
    expect(await bench.get()).toEqual({ inputs: [0, 0], outputs: [0, 0] });
    await bench.set([1, 2]);
    expect(bench.health).toMatchObject({ requests: 4, retries: 0, discarded: 3 });
    expect(bench.health.roundTripMs).toBeGreaterThan(0);
  });

  test('joins a split reply', async () => {
    const split = ({ line, send }) => {
      setTimeout(send, 20, line.slice(7));
      return line.slice(0, 7);
    };
    const { bench } = await armedPair(on('GET', split));
    expect((await bench.get()).inputs).toEqual([0, 0]);
    expect(bench.health).toMatchObject({ retries: 0, discarded: 0 });
  });

  test('gives up after three tries, and can go on afterwards', async () => {
    const { mock, bench } = await armedPair(
      on('SET', () => null),
      brisk,
    );
    await expect(bench.set([1, 2])).rejects.toMatchObject(failure('link', /did not answer SET in 3 tries/));
    expect((await bench.get()).inputs).toEqual([1, 2]);
    expect(mock.received('SET')).toHaveLength(3);
  });

  test.each(['VAL 1 2 3', 'VAL 1 2 3 4 5', 'VAL nan 2 3 4', 'OK'])(
    'takes "%s" for no reading',
    async (body) => {
      const { bench } = await armedPair(
        on('GET', ({ seq }) => frame(seq, body)),
        brisk,
      );
      await expect(bench.get()).rejects.toMatchObject(failure('link', new RegExp(`GET with "${body}"`)));
    },
  );

  test('fails a request when the bench hangs up, and does not repeat it on a new connection', async () => {
    const { mock, bench } = await armedPair(on('SET', (_, mock) => mock.hangUp() ?? null));
    await expect(bench.set([1, 2])).rejects.toMatchObject(failure('link', /was lost/));
    await expect(bench.get()).rejects.toMatchObject(failure('link', /not open/));
    expect(mock.received('SET')).toHaveLength(1);
  });

  test.each([
    ['ERR valve stuck', failure('refused', /refused SET: valve stuck/)],
    ['TRIP overpressure', failure('tripped', /overpressure/)],
  ])('passes on "%s" without a retry', async (body, error) => {
    const { mock, bench } = await armedPair(on('SET', ({ seq }) => frame(seq, body)));
    await expect(bench.set([1, 2])).rejects.toMatchObject(error);
    expect(mock.received('SET')).toHaveLength(1);
  });
});
