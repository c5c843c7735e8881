// Makes a shared library with a compiler of gcc's kind. The package's build and the export both come here.
import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const PATIENCE_MS = 120_000;

const run = (compiler: string, args: string[], cwd?: string) =>
  promisify(execFile)(compiler, args, { cwd, timeout: PATIENCE_MS, windowsHide: true });

/** $CC alone, or else the usual names. */
export const localCompilers = (): string[] => (process.env.CC ? [process.env.CC] : ['cc', 'gcc', 'clang']);

/** What a compiler says that it builds for, such as x86_64-linux-gnu. Empty if it does not say, or is not there. */
export const targetOf = (compiler: string): Promise<string> =>
  run(compiler, ['-dumpmachine']).then(
    ({ stdout }) => stdout.trim(),
    () => '',
  );

/** Sets of flags to try, best first. */
function flagsFor(target: string): string[][] {
  // Windows has neither -fPIC nor a separate libm, and clang refuses both there.
  if (/mingw|windows-gnu/.test(target)) return [['-static', '-s', '-Wl,--no-insert-timestamp'], []];
  if (/windows|cygwin|msys/.test(target) || (!target && process.platform === 'win32')) return [[]];
  const flags = ['-fvisibility=hidden', '-lm'];
  // Importers on a Mac differ in the folder that they look in, and a universal library belongs in both.
  if (target.includes('darwin')) return [['-arch', 'x86_64', '-arch', 'arm64', ...flags], flags];
  return [['-fPIC', ...flags], flags];
}

/** Compiles `main`, one of `files`, into a library that exports the plain fmi2 names. */
export async function compile(
  compiler: string,
  main: string,
  files: Record<string, string>,
): Promise<Buffer> {
  const target = await targetOf(compiler);
  const cwd = await mkdtemp(join(tmpdir(), 'tiptoe-fmu-'));
  // With an extension, since compilers for Windows would add one.
  const library = 'library.bin';
  const args = ['-std=c99', '-O2', '-shared', '-DFMI2_OVERRIDE_FUNCTION_PREFIX', main, '-o', library];
  try {
    for (const [name, text] of Object.entries(files)) await writeFile(join(cwd, name), text);
    const failures: unknown[] = [];
    for (const flags of flagsFor(target)) {
      try {
        await run(compiler, [...args, ...flags], cwd);
      } catch (error) {
        failures.push(error);
        continue;
      }
      return await readFile(join(cwd, library)).catch((cause: unknown) => {
        throw new Error(`${compiler} wrote no library`, { cause });
      });
    }
    throw failures.at(-1);
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
