import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { explainSerialError } from '../../src-main/bench/transport/serial.ts';
import { createTransport, Transport } from '../../src-main/bench/transport/transport.ts';
import { arithmetic, failure, lineBench } from '../support/bench-line.js';
import { mockBench } from '../support/bench-mock.js';
import { scratchFolder } from '../support/folders.js';
import { ptyPair, testWithPty } from '../support/pty.js';

function open(address) {
  const transport = createTransport({ address, baudRate: 115200 });
  onTestFinished(() => transport.close());
  return transport.open();
}

function fakeTransport() {
  const connections = [];
  const transport = new Transport('fake', async (listener) => {
    connections.push({ listener, write: vi.fn(), close: vi.fn(async () => undefined) });
    return connections.at(-1);
  });
  return { transport, connections };
}

test('a loss is reported once, and the old connection is not heard after reopening', async () => {
  const { transport, connections } = fakeTransport();
  const listener = { data: vi.fn(), lost: vi.fn() };
  transport.listen(listener);
  await transport.open();
  connections[0].listener.lost('unplugged');
  expect(() => transport.write(Buffer.from('x'))).toThrow(/not open/);
  await transport.open();
  connections[0].listener.lost('closed');
  connections[0].listener.data('old');
  connections[1].listener.data('new');
  expect(listener.lost.mock.calls).toEqual([['unplugged']]);
  expect(listener.data.mock.calls).toEqual([['new']]);
  expect(connections[0].close).toHaveBeenCalledOnce();
});

test('overlapping opens make one connection, which a close during them releases', async () => {
  const { transport, connections } = fakeTransport();
  await Promise.all([transport.open(), transport.open(), transport.close()]);
  expect(connections).toHaveLength(1);
  expect(connections[0].close).toHaveBeenCalledOnce();
  expect(transport.isOpen).toBe(false);
});

test('a refused connection is explained', async () => {
  const mock = await mockBench(arithmetic);
  await mock.close();
  await expect(open(mock.address)).rejects.toMatchObject(
    failure('link', /127\.0\.0\.1.*Is the bench running/),
  );
});

test('a missing port is explained', async () => {
  const path = join(scratchFolder(), 'ttyUSB0');
  await expect(open(path)).rejects.toMatchObject(failure('link', /ttyUSB0: there is no such port/));
});

test.runIf(process.platform === 'linux')('a plain file is not taken for a port', async () => {
  const path = join(scratchFolder(), 'notes.txt');
  writeFileSync(path, 'notes');
  await expect(open(path)).rejects.toMatchObject(failure('link', /not a serial port/));
});

test.each([
  ['Error: Permission denied, cannot open /dev/ttyS0', /dialout/],
  ['Opening COM3: Access denied', /busy/],
  ['Opening COM9: File not found', /no such port/],
  ['Something else', /^Something else$/],
])('"%s" is explained', (text, explanation) => {
  expect(explainSerialError(new Error(text))).toMatch(explanation);
});

testWithPty('a busy port is explained', async () => {
  const { host } = await ptyPair();
  await open(host);
  await expect(open(host)).rejects.toMatchObject(failure('link', /the port is busy/));
});

testWithPty('an unplugged port fails the request, and SAFE gets through once it is back', async () => {
  const cable = await ptyPair();
  const first = await mockBench({ ...arithmetic, path: cable.bench });
  const bench = lineBench(cable.host, { timeoutMs: 500, patienceMs: 30_000 });
  await bench.open();
  await bench.arm(500, [0, 0]);
  await bench.set([5, 2]);
  expect(await bench.get()).toEqual({ inputs: [5, 2], outputs: [7, 3] });

  await cable.unplug();
  await first.close();
  await expect(bench.set([1, 1])).rejects.toMatchObject({ kind: 'link' });
  const going = bench.safe();
  await cable.plug();
  const second = await mockBench({ ...arithmetic, path: cable.bench });
  await going;
  expect(second.received('SAFE')).not.toEqual([]);
  expect(second.received('SET')).toEqual([]);
});
