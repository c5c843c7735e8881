// A virtual machine's host may take its cores away for a while, which spoils any timing.
import { readFileSync } from 'node:fs';
import { sum } from '../src-main/numerics/vectors.ts';

/** Linux's ticks in each state so far. The eighth state is stolen time. */
const ticks = () => readFileSync('/proc/stat', 'utf8').split(/\s+/).slice(1, 9).map(Number);

export async function reportingSteal(benchmark: () => Promise<void>): Promise<void> {
  if (process.platform !== 'linux') return benchmark();
  const before = ticks();
  await benchmark();
  const spent = ticks().map((count, state) => count - before[state]);
  console.log(`  processor time taken by the host: ${((100 * spent[7]) / sum(spent)).toFixed(1)}%`);
}
