import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf } from '../../../shared/errors.ts';
import { codeOf } from '../../files/disk.ts';
import { ABI } from './abi.ts';

const SYSTEMS: Partial<Record<NodeJS.Platform, [folder: string, extension: string]>> = {
  linux: ['linux', 'so'],
  darwin: ['darwin', 'dylib'],
  win32: ['win', 'dll'],
};
const FLAGS = ['-std=c99', '-O2', '-shared', '-fPIC', '-fvisibility=hidden'];
const PATIENCE_MS = 120_000;

export type Binary = { path: string; bytes: Uint8Array } | { missing: string };

/** Compiles `id`.c among `sources` for this machine, with $CC or else with the first compiler that works. */
export async function buildBinary(id: string, sources: Record<string, string>): Promise<Binary> {
  const system = SYSTEMS[process.platform];
  if (!system) return { missing: `FMI 2.0 names no binary for ${process.platform}` };
  const library = `${id}.${system[1]}`;
  const path = `binaries/${system[0]}${process.arch.includes('64') ? 64 : 32}/${library}`;
  const compilers = process.env.CC ? [process.env.CC] : ['cc', 'gcc', 'clang'];
  const cwd = await mkdtemp(join(tmpdir(), 'tiptoe-fmu-'));
  try {
    for (const [name, text] of Object.entries({ ...sources, 'fmi2Functions.h': ABI }))
      await writeFile(join(cwd, name), text);
    let missing = `no C compiler was found (${compilers.join(', ')})`;
    for (const compiler of compilers) {
      try {
        const options = { cwd, timeout: PATIENCE_MS, windowsHide: true };
        await promisify(execFile)(compiler, [...FLAGS, `${id}.c`, '-o', library, '-lm'], options);
        return { path, bytes: await readFile(join(cwd, library)) };
      } catch (error) {
        if (codeOf(error) !== 'ENOENT') missing = messageOf(error).trim().slice(0, 600);
      }
    }
    return { missing };
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
