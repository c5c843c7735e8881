import { build } from 'esbuild';

/** Native code cannot be bundled, nor can a library that finds its own files by their paths. */
export const NATIVE = [
  'electron',
  'koffi',
  'serialport',
  'modbus-serial',
  'node-opcua-client',
  'node-opcua-certificate-manager',
];

/** Bundles for Node. `entryPoints` maps each bundle's name to its source. */
export const bundle = (entryPoints, options) =>
  build({
    entryPoints,
    outdir: 'dist',
    outExtension: { '.js': '.mjs' },
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    // Each thread keeps its bundle's text in memory.
    minifyWhitespace: true,
    lineLimit: 200,
    external: NATIVE,
    // Some packages' CommonJS entry points cannot be bundled either.
    mainFields: ['module', 'main'],
    // The CommonJS packages that can be call require, which an ES module lacks.
    banner: {
      js: "import { createRequire as _require } from 'node:module'; const require = _require(import.meta.url);",
    },
    ...options,
  });
