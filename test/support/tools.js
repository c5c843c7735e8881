import { spawnSync } from 'node:child_process';
import { test } from 'vitest';

/**
 * `test`, for tests that need an outside tool. Where it is not `present` they are skipped, with `howToGet` in
 * their names. In CI they run, and so fail, instead.
 */
export function testIf(present, howToGet) {
  if (process.env.CI || present) return test;
  return (name, ...rest) => test.skip(`${name} [needs ${howToGet}]`, ...rest);
}

/** The same, for a tool that is present if the command line `probe` succeeds. */
export const testWith = ([command, ...args], howToGet) =>
  testIf(spawnSync(command, args).status === 0, howToGet);
