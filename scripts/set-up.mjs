// Makes a clone ready to run. It imports no package before it has seen to it that they are installed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { unlessFresh } from './freshness.mjs';
import { announce } from './progress.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** npm writes this last, so an installation that was broken off has none. */
const INSTALLED = 'node_modules/.package-lock.json';
const changed = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const node = (...args) => spawn(process.execPath, args, { stdio: 'inherit' });

function npm(...args) {
  const { npm_execpath: script } = process.env;
  // On Windows npm is a batch file, which only a shell can start. Its script needs none.
  return script?.endsWith('npm-cli.js')
    ? node(script, ...args)
    : spawn(['npm', ...args].join(' '), { stdio: 'inherit', shell: true });
}

/** Returns the function that tells how many packages have arrived. The optional ones are mostly for other systems. */
function countPackages() {
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  const wanted = Object.keys(packages).filter((folder) => folder && !packages[folder].optional);
  return () =>
    `${wanted.filter((folder) => existsSync(`${folder}/package.json`)).length} of ${wanted.length}`;
}

if (!changed(INSTALLED) || changed(INSTALLED) < changed('package-lock.json')) {
  const done = announce('Installing packages', countPackages());
  const installing = npm(
    ...['install', '--no-save', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'],
    // Its spinner would write into the lines that tell the progress.
    '--no-progress',
    // The packages come with their binaries, and Tiptoe's own build follows below.
    '--ignore-scripts',
    // By default npm waits a quarter of an hour on a dead network.
    ...['--fetch-retries=1', '--fetch-timeout=30000'],
  );
  const [status] = await once(installing, 'exit').finally(done);
  if (status !== 0) {
    console.error('The packages could not be installed. Check the network and npm’s proxy settings.');
    process.exit(1);
  }
  utimesSync(INSTALLED, new Date(), new Date());
}

await unlessFresh(async () => {
  const done = announce('Building Tiptoe');
  // In a process of its own, so that the compilers' memory is not held for as long as Tiptoe runs.
  const [status] = await once(node('scripts/build.mjs'), 'exit').finally(done);
  if (status !== 0) process.exit(status ?? 1);
});
