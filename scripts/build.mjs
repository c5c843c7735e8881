// Builds everything under dist/: the WebAssembly kernels, the FMU runtime, the bundles that run in Node, and the renderer.
import vue from '@vitejs/plugin-vue';
import asc from 'assemblyscript/asc';
import { fileURLToPath } from 'node:url';
import { build as buildPages } from 'vite';
import { bundle } from './bundle.mjs';
import { commitOfCheckout } from './commit.mjs';
import { buildFmuRuntimes } from './fmu-runtime.mjs';
import { writeNotices } from './notices.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const { error, stderr } = await asc.main([
  'src-main/numerics/assembly/index.ts',
  ...['--outFile', 'dist/kernels.wasm', '--runtime', 'stub', '--enable', 'simd,threads'],
  ...['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '32767'],
  ...['-O3', '--noAssert'],
]);
if (error) throw new Error(String(stderr), { cause: error });

const lacking = await buildFmuRuntimes();
if (lacking.length > 0) console.error(`Built without the FMU runtime for ${lacking.join(' and ')}.`);

const { metafile } = await bundle(
  {
    cli: 'src-main/hosts/cli/main.ts',
    electron: 'src-main/hosts/electron/main.ts',
    'bench-process': 'src-main/campaign/process/main.ts',
    'planner-worker': 'src-main/workers/planner-worker.ts',
    'trainer-worker': 'src-main/workers/trainer-worker.ts',
    'fit-worker': 'src-main/workers/fit-worker.ts',
    'opcua-worker': 'src-main/bench/opcua/worker.ts',
    'hdf5-worker': 'src-main/recordings/mat/hdf5-worker.ts',
    'study-worker': 'src-main/study/study-worker.ts',
    'analysis-worker': 'src-main/service/analysis/worker.ts',
  },
  { metafile: true, define: { BUILT_FROM: JSON.stringify(commitOfCheckout()) } },
);

// A sandboxed preload script cannot be an ES module.
await bundle(
  { preload: 'src-main/hosts/electron/preload.ts' },
  { format: 'cjs', outExtension: { '.js': '.cjs' }, banner: {} },
);

const { output } = await buildPages({
  root: 'src-renderer',
  configFile: false,
  plugins: [vue()],
  logLevel: 'warn',
  // Inlined assets would be data: addresses, which the content security policy forbids.
  build: { outDir: '../dist/renderer', emptyOutDir: true, assetsInlineLimit: 0, chunkSizeWarningLimit: 2000 },
});

writeNotices('dist/THIRD-PARTY-NOTICES.txt', [
  ...Object.keys(metafile.inputs),
  ...output.flatMap(({ moduleIds = [] }) => moduleIds),
]);
