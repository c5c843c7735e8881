import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file, and every bundle that holds it, lies one folder below the package's root.
const root = new URL('../', import.meta.url);

/** A file of the package. In an installed application these lie unpacked beside the archive. */
export const packageFile = (path: string): string =>
  fileURLToPath(new URL(path, root)).replace(/app\.asar(?=[\\/])/, 'app.asar.unpacked');

export const defaultHome = (): string => process.env.TIPTOE_HOME ?? join(homedir(), 'Tiptoe');

export const compiledKernels = (): Uint8Array => readFileSync(packageFile('dist/kernels.wasm'));
