import './build.mjs';
import { bundle } from './bundle.mjs';

// Beside dist/, not in it: these bundles find the package's files in the same way, but are not shipped.
await bundle(['benchmarks/main.ts', 'benchmarks/timed-bench.ts'], { outdir: '.bench' });
await import('../.bench/main.mjs');
