// The property test of random mishaps, with many more cases than `npm test` plays, and other ones.
import { spawnSync } from 'node:child_process';
import { packageFile } from '../src-main/paths.ts';

export async function faults(): Promise<void> {
  const { status } = spawnSync(
    process.execPath,
    [packageFile('node_modules/vitest/vitest.mjs'), 'run', 'test/mishaps/random.test.js'],
    { stdio: 'inherit', env: { MISHAP_CASES: '10000', MISHAP_SEED: '7000', ...process.env } },
  );
  if (status !== 0) process.exitCode = 1;
}
