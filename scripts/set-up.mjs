// Makes a clone ready to run. It imports no package before it has seen to it that they are installed.
import { spawnSync } from 'node:child_process';
import { statSync, utimesSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** npm writes this last, so an installation that was broken off has none. */
const INSTALLED = 'node_modules/.package-lock.json';
const changed = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(...args) {
  const { npm_execpath: script } = process.env;
  // On Windows npm is a batch file, which only a shell can start. Its script needs none.
  return script?.endsWith('npm-cli.js')
    ? spawnSync(process.execPath, [script, ...args], { stdio: 'inherit' })
    : spawnSync(['npm', ...args].join(' '), { stdio: 'inherit', shell: true });
}

if (!changed(INSTALLED) || changed(INSTALLED) < changed('package-lock.json')) {
  console.error('Installing the packages that Tiptoe needs…');
  const { status } = npm(
    ...['install', '--no-save', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'],
    // The packages come with their binaries, and Tiptoe's own build follows below.
    '--ignore-scripts',
    // By default npm waits a quarter of an hour on a dead network.
    ...['--fetch-retries=1', '--fetch-timeout=30000'],
  );
  if (status !== 0) {
    console.error('The packages could not be installed. Check the network and npm’s proxy settings.');
    process.exit(1);
  }
  utimesSync(INSTALLED, new Date(), new Date());
}

// In a process of its own, so that the compilers' memory is not held for as long as Tiptoe runs.
const { status } = spawnSync(process.execPath, ['scripts/build.mjs'], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);
