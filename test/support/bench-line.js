import { expect, onTestFinished } from 'vitest';
import { LineBench } from '../../src-main/bench/drivers/line.ts';
import { createTransport } from '../../src-main/bench/transport/transport.ts';
import { mockBench } from './bench-mock.js';

/** A plant for `mockBench` whose readings show at a glance which value went where. */
export const arithmetic = {
  inputs: ['a', 'b'],
  outputs: ['sum', 'difference'],
  step: ([a, b]) => [a + b, a - b],
};

export const channelsOf = (names, safe = []) => ({
  inputs: names.inputs.map((name, i) => ({ name, min: -10, max: 10, safe: safe[i] ?? 0 })),
  outputs: names.outputs.map((name) => ({ name })),
});

/** A line driver, not yet open, that is closed when the running test ends. `patienceMs` is for all that it insists on. */
export function lineBench(address, { names = arithmetic, safe, timeoutMs = 10_000, patienceMs } = {}) {
  const bench = new LineBench(createTransport({ address, baudRate: 115200 }), channelsOf(names, safe), {
    timeoutMs,
    patienceMs,
    safeTimeoutMs: patienceMs,
  });
  onTestFinished(() => bench.close());
  return bench;
}

/** The driver, open and armed, and the mock at the other end. */
export async function armedPair(mockOptions, driverOptions) {
  const mock = await mockBench({ ...arithmetic, ...mockOptions });
  const bench = lineBench(mock.address, driverOptions);
  await bench.open();
  await bench.arm(60_000, [0, 0]);
  return { mock, bench };
}

/** Matches a `BenchError` in `toMatchObject`. */
export const failure = (kind, message) => ({
  name: 'BenchError',
  kind,
  message: expect.stringMatching(message),
});
