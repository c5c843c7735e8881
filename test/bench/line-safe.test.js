import { expect, test, vi } from 'vitest';
import { LineBench } from '../../src-main/bench/drivers/line.ts';
import { Transport } from '../../src-main/bench/transport/transport.ts';
import { arithmetic, armedPair, channelsOf, failure, lineBench } from '../support/bench-line.js';
import { frame, mockBench } from '../support/bench-mock.js';

const verbs = (mock) => mock.requests.map(({ verb }) => verb);
const connections = (mock) => mock.events.filter(({ what }) => what === 'connect').length;
const caught = (promise) => promise.catch((error) => error);

test('SAFE is written before safe() returns, ahead of all that waits, and only its read-back follows it', async () => {
  const written = [];
  let hear;
  const transport = new Transport('wire', async (listener) => {
    hear = (seq, body) => listener.data(Buffer.from(frame(seq, body)));
    return { write: (bytes) => written.push(`${bytes}`), close: async () => undefined };
  });
  const bench = new LineBench(transport, channelsOf(arithmetic), { timeoutMs: 200 });
  const opening = bench.open();
  await vi.waitUntil(() => written.length > 0, { interval: 1 });
  hear(0, 'BENCH 1 clock=real in=a,b out=sum,difference');
  await opening;
  written.length = 0;

  const abandoned = [bench.set([1, 2]), bench.set([3, 4])].map(caught);
  const going = bench.safe();
  expect(written).toEqual([frame(1, 'SET 1 2'), frame(2, 'SAFE')]);
  const latecomer = caught(bench.set([5, 6]));
  hear(2, 'OK');
  await vi.waitUntil(() => written.length > 2, { interval: 1 });
  hear(3, 'VAL 0 0 0 0');
  await going;
  for (const error of await Promise.all(abandoned)) expect(error).toMatchObject(failure('link', /abandoned/));
  expect(await latecomer).toMatchObject(failure('link', /being made safe/));
  // By the time that this has run out of tries, any abandoned request would have been sent again.
  expect(await caught(bench.get())).toMatchObject(failure('link', /GET/));
  expect(written.slice(2)).toEqual([frame(3, 'GET'), ...Array(3).fill(frame(4, 'GET'))]);
});

test("an abandoned request's late OK does not pass for the confirmation", async () => {
  const tamper = ({ verb, seq }) => ({ SET: null, SAFE: frame(seq - 1, 'OK') })[verb];
  const { bench } = await armedPair({ tamper }, { timeoutMs: 200, patienceMs: 0 });
  const setting = caught(bench.set([1, 2]));
  await expect(bench.safe()).rejects.toMatchObject(failure('link', /^SAFE was not confirmed/));
  expect(await setting).toMatchObject(failure('link', /abandoned/));
});

test('safe() reconnects after the bench hung up', async () => {
  const { mock, bench } = await armedPair();
  mock.hangUp();
  await bench.safe();
  expect(mock.armed).toBe(false);
  expect(connections(mock)).toBe(2);
});

test('safe() replaces a connection that has gone silent', async () => {
  const tamper = ({ verb }, mock) => (verb === 'SAFE' && connections(mock) === 1 ? null : undefined);
  const { mock, bench } = await armedPair({ tamper }, { timeoutMs: 200 });
  await bench.safe();
  expect(connections(mock)).toBe(2);
  expect((await bench.get()).inputs).toEqual([0, 0]);
});

test('safe() rejects when the bench is gone for good', async () => {
  const { mock, bench } = await armedPair({}, { patienceMs: 300 });
  await mock.close();
  await expect(bench.safe()).rejects.toMatchObject(failure('link', /not confirmed.*refused/));
});

test('a refused SAFE is asked anew, since a repeat would only get the same reply', async () => {
  const tamper = ({ verb, seq }) => (verb === 'SAFE' && seq === 2 ? frame(seq, 'ERR busy') : undefined);
  const { mock, bench } = await armedPair({ tamper });
  await bench.safe();
  expect(mock.received('SAFE').map(({ seq }) => seq)).toEqual([2, 3]);
});

test('a TRIP is no confirmation', async () => {
  const tamper = ({ verb, seq }) => (verb === 'SAFE' ? frame(seq, 'TRIP latched') : undefined);
  const { bench } = await armedPair({ tamper }, { patienceMs: 0 });
  await expect(bench.safe()).rejects.toMatchObject(failure('tripped', /not confirmed.*latched/));
});

test('overlapping calls share one SAFE, and close() lets it finish', async () => {
  const tamper = ({ verb, line, send }) => (verb === 'SAFE' ? setTimeout(send, 50, line) && null : undefined);
  const { mock, bench } = await armedPair({ tamper });
  await Promise.all([bench.safe(), bench.safe(), bench.close()]);
  expect(verbs(mock)).toEqual(['HELLO', 'ARM', 'SAFE']);
});

test('safe() overtakes an open() that is still connecting', async () => {
  const mock = await mockBench(arithmetic);
  const bench = lineBench(mock.address);
  const opening = caught(bench.open());
  await bench.safe();
  expect(await opening).toMatchObject(failure('link', /abandoned/));
  expect(verbs(mock)).toEqual(['SAFE', 'HELLO']);
});

test('close() ends an open() that gets no answer', async () => {
  const mock = await mockBench({ ...arithmetic, tamper: () => null });
  const bench = lineBench(mock.address);
  const opening = caught(bench.open());
  await vi.waitUntil(() => mock.requests.length > 0, 20_000);
  await bench.close();
  expect(await opening).toMatchObject(failure('link', /was closed/));
});
