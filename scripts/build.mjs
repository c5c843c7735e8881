// Builds everything under dist/: the WebAssembly kernels and the bundles that run in Node.
import asc from 'assemblyscript/asc';
import { build } from 'esbuild';
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const { error, stderr } = await asc.main([
  'src-main/numerics/assembly/index.ts',
  ...['--outFile', 'dist/kernels.wasm', '--runtime', 'stub', '--enable', 'simd,threads'],
  ...['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '32767'],
  ...['-O3', '--noAssert'],
]);
if (error) throw new Error(String(stderr), { cause: error });

await build({
  entryPoints: {
    cli: 'src-main/hosts/cli/main.ts',
    'planner-worker': 'src-main/campaign/threads/planner-worker.ts',
    'trainer-worker': 'src-main/campaign/threads/trainer-worker.ts',
  },
  outdir: 'dist',
  outExtension: { '.js': '.mjs' },
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: ['serialport'],
  // Some packages' CommonJS entry points cannot be bundled.
  mainFields: ['module', 'main'],
  // Bundled CommonJS packages call require, which an ES module lacks.
  banner: {
    js: "import { createRequire as _require } from 'node:module'; const require = _require(import.meta.url);",
  },
});
