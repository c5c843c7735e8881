import { spawnSync } from 'node:child_process';
import { test } from 'vitest';

/**
 * `test`, for tests that need an outside tool. Where `probe` (a command line) fails they are skipped,
 * with `howToGet` in their names. In CI they run, and so fail, instead.
 */
export function testWith(probe, howToGet) {
  if (process.env.CI || spawnSync(probe[0], probe.slice(1)).status === 0) return test;
  return (name, ...rest) => test.skip(`${name} [needs ${howToGet}]`, ...rest);
}
