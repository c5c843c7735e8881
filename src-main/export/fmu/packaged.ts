// What scripts/fmu-runtime.mjs has put under dist/fmu/.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { packageFile } from '../../paths.ts';
import { extensionOn, PACKAGED } from './platforms.ts';

/** The runtime's sources, or the header that stands in for the standard's, by file name. */
export function packagedTexts(folder: 'runtime' | 'abi'): Record<string, string> {
  const read = (name: string) => readFileSync(packageFile(`dist/fmu/${folder}/${name}`), 'utf8');
  return Object.fromEntries(readdirSync(packageFile(`dist/fmu/${folder}`)).map((name) => [name, read(name)]));
}

/** The generic runtime, by platform. */
export function packagedBinaries(): Map<string, Uint8Array> {
  const binaries = new Map<string, Uint8Array>();
  for (const platform of PACKAGED) {
    const file = packageFile(`dist/fmu/binaries/${platform}.${extensionOn(platform)}`);
    if (existsSync(file)) binaries.set(platform, readFileSync(file));
  }
  return binaries;
}

/** Of the C runtime that is linked into the Windows binary. */
export const mingwLicence = (): Uint8Array => readFileSync(packageFile('dist/fmu/mingw-w64-licence.txt'));
