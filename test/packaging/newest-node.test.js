// What newer releases of Node do otherwise than the one that runs the tests.
import { expect } from 'vitest';
import { bundle } from '../../scripts/bundle.mjs';
import { frame } from '../support/bench-mock.js';
import { hillBench, launch } from '../support/cli.js';
import { nodeFor } from '../support/nodes.js';
import { ptyPair, testWithPty } from '../support/pty.js';

const REQUESTS = 50;

testWithPty('on Node 26 a serial reply is taken when it comes, and not at the next timer', async () => {
  const node = nodeFor('linux', '26.10.0');
  const { host, bench: path } = await ptyPair();
  // Late enough for the program to have gone idle.
  const tamper = ({ line, send }) => (setTimeout(send, 10, line), null);
  const mock = await hillBench({ clock: 'real', path, tamper });
  const outdir = 'node_modules/.cache/newest-node';
  await bundle({ serial: 'src-main/bench/transport/serial.ts' }, { outdir });
  const script = `
    const { connectSerial } = await import('./${outdir}/serial.mjs');
    const [path, request] = process.argv.slice(1);
    let left = ${REQUESTS};
    const data = (bytes) => bytes.includes(10) && (--left > 0 ? port.write(request) : process.exit(0));
    const port = await connectSerial(path, {}, { data, lost() {} });
    port.write(request);
    // The only timer.
    setTimeout(() => process.exit(1), 30_000);`;
  const { code, stderr } = await launch(node, ['--input-type=module', '-e', script, host, frame(1, 'GET')])
    .done;
  expect([code, mock.received('GET').length], stderr).toEqual([0, REQUESTS]);
});
