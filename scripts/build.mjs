// Builds everything under dist/: the WebAssembly kernels and the bundles that run in Node.
import asc from 'assemblyscript/asc';
import { fileURLToPath } from 'node:url';
import { bundle } from './bundle.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const { error, stderr } = await asc.main([
  'src-main/numerics/assembly/index.ts',
  ...['--outFile', 'dist/kernels.wasm', '--runtime', 'stub', '--enable', 'simd,threads'],
  ...['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '32767'],
  ...['-O3', '--noAssert'],
]);
if (error) throw new Error(String(stderr), { cause: error });

await bundle({
  cli: 'src-main/hosts/cli/main.ts',
  'planner-worker': 'src-main/campaign/threads/planner-worker.ts',
  'trainer-worker': 'src-main/campaign/threads/trainer-worker.ts',
});
