// What newer releases of Node do otherwise than the one that runs the tests.
import { expect } from 'vitest';
import { hillBench, hillFiles, launch, TIPTOE } from '../support/cli.js';
import { nodeFor } from '../support/nodes.js';
import { ptyPair, testWithPty } from '../support/pty.js';

testWithPty('on Node 26 a serial reply is taken when it comes, and not at the next timer', async () => {
  const node = nodeFor('linux', '26.10.0');
  const { host, bench: path } = await ptyPair();
  // Late enough for the program to have gone idle.
  const tamper = ({ line, send }) => (setTimeout(send, 20, line), null);
  const mock = await hillBench({ clock: 'real', path, tamper });
  const bench = { driver: 'line', address: host, timeoutMs: 3000 };
  const { file } = hillFiles(host, { bench, samplePeriodMs: 1000 });
  // The next timer would be the one that gives the request up, and sends it again.
  const { code, stderr } = await launch(node, [TIPTOE, 'check', file]).done;
  expect(code, stderr).toBe(0);
  expect(mock.received('GET').length).toBeGreaterThan(0);
  expect(mock.requests.filter(({ repeat }) => repeat)).toEqual([]);
});
