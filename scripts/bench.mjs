import './build.mjs';
import { bundle, NATIVE } from './bundle.mjs';

// Beside dist/, not in it: these bundles find the package's files in the same way, but are not shipped.
await bundle(['benchmarks/main.ts', 'benchmarks/timed-bench.ts', 'benchmarks/timed-cell.js'], {
  outdir: '.bench',
  external: [...NATIVE, 'playwright-core', './opcua-server.mjs'],
});
await import('../.bench/main.mjs');
