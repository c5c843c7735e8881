import { realTime } from './real-time.ts';

const benchmarks: Record<string, () => Promise<void>> = { 'real-time': realTime };

const name = process.argv[2];
if (name in benchmarks) await benchmarks[name]();
else {
  console.error(`Choose one of: ${Object.keys(benchmarks).join(', ')}`);
  process.exitCode = 2;
}
