import { cpSync, mkdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ECHO_MS } from '../../scripts/interrupts.mjs';
import { runDesktop } from '../../scripts/desktop.mjs';
import { downloadBinary } from '../../scripts/electron-binary.mjs';
import { launch } from '../support/cli.js';
import { DOUBLED } from '../support/electron.js';
import { scratchFolder } from '../support/folders.js';
import { until } from '../support/real-time.js';

vi.stubEnv('ELECTRON_OVERRIDE_DIST_PATH', undefined);

/** A package whose installer is `source`, and touches no network. */
function packageWith(source) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'install.js'), source);
  return folder;
}

/** Calls a function of a script in a process group of its own, as a terminal would. */
function launcher(script, name, ...args) {
  const url = new URL(`../../scripts/${script}`, import.meta.url);
  const source = `import(${JSON.stringify(url)}).then((m) => m.${name}(...${JSON.stringify(args)})).then(process.exit)`;
  const started = launch(process.execPath, ['-e', source], { detached: true });
  const { child } = started;
  const pressCtrlC = () => {
    process.kill(-child.pid, 'SIGINT');
    // As npm does.
    child.kill('SIGINT');
  };
  // Killed outright, it would leave its own child behind.
  onTestFinished(async () => {
    child.kill('SIGTERM');
    await started.done;
  });
  return { ...started, pressCtrlC };
}

/** The source of a program that does `last` only once there is a file `go`. */
const waitingFor = (go, last) =>
  `const fs = process.getBuiltinModule('fs');
  setInterval(() => { if (fs.existsSync(${JSON.stringify(go)})) { ${last}; process.exit(); } }, 20);`;

/** A clone with the real scripts, but with `install` for npm and `build` for the build. */
function cloneWith({ install, build }) {
  const [folder, tools] = [scratchFolder(), scratchFolder()];
  const file = (path) => join(folder, path);
  cpSync(new URL('../../scripts', import.meta.url), file('scripts'), { recursive: true });
  const packages = {
    '': {},
    'node_modules/a': {},
    'node_modules/b': {},
    'node_modules/c': { optional: true },
  };
  writeFileSync(file('package-lock.json'), JSON.stringify({ packages }));
  mkdirSync(file('node_modules/a'), { recursive: true });
  writeFileSync(file('node_modules/a/package.json'), '{}');
  writeFileSync(file('scripts/build.mjs'), build);
  writeFileSync(join(tools, 'npm-cli.js'), install);
  const env = {
    npm_execpath: join(tools, 'npm-cli.js'),
    PATH: [tools, dirname(process.execPath)].join(delimiter),
  };
  return { file, tools, setUp: () => launch(process.execPath, [file('scripts/set-up.mjs')], { env }) };
}

const INSTALL = `process.getBuiltinModule('fs').writeFileSync('node_modules/.package-lock.json', '')`;
const BUILD = `fs.mkdirSync('dist', { recursive: true }); fs.copyFileSync('source', 'dist/product')`;

/** Lets a stage end only after it has been announced and has shown life. */
async function expectLife(output, go, announced, life) {
  await expect.poll(() => output.stderr, { timeout: 60_000 }).toMatch(life);
  expect(output.stderr.slice(0, output.stderr.search(life))).toContain(`${announced}…\n`);
  writeFileSync(go, '');
}

test('installing and building say what they do for as long as they last', async () => {
  const [installed, built] = ['installed', 'built'].map((name) => join(scratchFolder(), name));
  const { file, setUp } = cloneWith({
    install: waitingFor(installed, INSTALL),
    build: waitingFor(built, BUILD),
  });
  writeFileSync(file('source'), '');
  const { output, done } = setUp();
  await expectLife(output, installed, 'Installing packages', /packages: 1 of 2, \d+ s\n/);
  await expectLife(output, built, 'Building Tiptoe', /Tiptoe: \d+ s\n/);
  const { code, stderr } = await done;
  expect([code, stderr.slice(stderr.indexOf('Building'))]).toEqual([
    0,
    expect.not.stringContaining('Installing'),
  ]);
});

test('a download tells its megabytes, and a window that it is on its way', async () => {
  const [arrived, opened] = ['arrived', 'opened'].map((name) => join(scratchFolder(), name));
  const folder = packageWith(`${waitingFor(arrived, '')}
    fs.writeFileSync(require('os').tmpdir() + '/part', Buffer.alloc(2_500_000));`);
  const download = launcher('electron-binary.mjs', 'downloadBinary', folder);
  const window = launcher('desktop.mjs', 'runDesktop', process.execPath, [
    '-e',
    waitingFor(opened, 'process.send("opened")'),
  ]);
  await expectLife(download.output, arrived, 'Downloading Electron (only once)', /: 2\.5 MB so far, \d+ s\n/);
  await expectLife(window.output, opened, 'Opening the window', /window: \d+ s\n/);
  expect((await window.done).stderr).toMatch(/Tiptoe is open\.\n$/);
  await download.done;
});

test('the build is skipped only while its sources, its tools and its products are as it left them', async () => {
  const { file, tools, setUp } = cloneWith({
    install: INSTALL,
    build: `import fs from 'node:fs'; ${BUILD};
      if (fs.readFileSync('source', 'utf8') === 'broken') process.exit(3);
      if (fs.readFileSync('source', 'utf8') === 'in work') fs.writeFileSync('source', 'edited');`,
  });
  const builds = async () => (await setUp().done).stderr.includes('Building');
  const write = (path, text) => () => writeFileSync(file(path), text);
  for (const [what, change] of Object.entries({
    'a fresh clone': () => (write('source', 'one')(), utimesSync(file('source'), 1, 1)),
    'an edit that keeps size and date': () => (write('source', 'two')(), utimesSync(file('source'), 1, 1)),
    'a new file': write('scripts/new', ''),
    'a removed file': () => rmSync(file('scripts/new')),
    'other packages': write('node_modules/.package-lock.json', '{}'),
    'a new compiler': () => writeFileSync(join(tools, 'cc'), ''),
    'a changed product': write('dist/product', 'other'),
    'a lost product': () => rmSync(file('dist/product')),
  })) {
    change();
    expect([await builds(), await builds()], what).toEqual([true, false]);
  }
  write('source', 'broken')();
  expect([(await setUp().done).code, (await setUp().done).code]).toEqual([3, 3]);
  write('source', 'in work')();
  expect([await builds(), await builds()]).toEqual([true, true]);
  expect(readFileSync(file('dist/product'), 'utf8')).toBe('edited');
});

test('a download that fails or stalls is given up, with the reason', async () => {
  await expect(downloadBinary(packageWith('throw new TypeError("fetch failed")'))).rejects.toThrow(
    '(TypeError: fetch failed)',
  );
  await expect(downloadBinary(packageWith('setInterval(() => {}, 1000)'), 300)).rejects.toThrow(
    'nothing arrived',
  );
});

test('a download that is slow but moving is waited for', async () => {
  const folder = packageWith(`
    const fs = require('fs');
    setInterval(() => fs.appendFileSync(require('os').tmpdir() + '/part', 'x'), 50);
    setTimeout(() => {
      fs.mkdirSync(__dirname + '/dist');
      fs.writeFileSync(__dirname + '/dist/program', '');
      fs.writeFileSync(__dirname + '/path.txt', 'program');
      process.exit();
    }, 2500);`);
  expect(await downloadBinary(folder, 2000)).toBe(join(folder, 'dist', 'program'));
});

test('a failure before the window is open is explained, and a later one is only an exit status', async () => {
  const run = (source) => runDesktop(process.execPath, ['-e', source]);
  await expect(
    run('console.error("[1:FATAL:host.cc(9)] No sandbox\\nmore"); process.exit(5)'),
  ).rejects.toThrow('could not start (No sandbox)');
  await expect(runDesktop(join(scratchFolder(), 'none'), [])).rejects.toThrow(/could not start.*ENOENT/);
  expect(await run('process.send("opened", () => process.exit(5))')).toBe(5);
  vi.stubEnv('ELECTRON_DOUBLE', '{"fails":"load"}');
  await expect(runDesktop(process.execPath, DOUBLED)).rejects.toThrow('window could not be opened');
});

const withSignals = test.skipIf(process.platform === 'win32');

withSignals('each Ctrl+C reaches the desktop application once, and it is waited for', async () => {
  const application = `
    let count = 0;
    process.on('SIGINT', () => console.error('from the terminal'));
    process.on('message', (signal) => {
      console.error(signal);
      if (signal === 'SIGTERM' || ++count === 2) setTimeout(process.exit, 200, 7);
    });
    process.send('opened');
    setInterval(() => count || console.error('waiting'), 20);`;
  const { output, done, pressCtrlC } = launcher('desktop.mjs', 'runDesktop', process.execPath, [
    '-e',
    application,
  ]);
  await until(() => output.stderr.includes('waiting'));
  pressCtrlC();
  await until(() => output.stderr.includes('SIGINT'));
  const heardAt = performance.now();
  await until(() => performance.now() - heardAt > ECHO_MS);
  const heard = () => output.stderr.replace(/^(waiting|.*Opening the window.*|Tiptoe is open\.)\n/gm, '');
  expect(heard()).toBe('SIGINT\n');
  pressCtrlC();
  expect([(await done).code, heard()]).toEqual([7, 'SIGINT\nSIGINT\n']);
});

withSignals('Ctrl+C ends the server in good order', async () => {
  const { output, done, pressCtrlC } = launcher('browser.mjs', 'runServer', '--home', scratchFolder());
  await until(() => output.stderr.includes('Ctrl+C ends Tiptoe'));
  expect(output.stderr).toMatch(/^Starting the server…\n/);
  // The server says this just before it begins to listen for signals; it answers only afterwards.
  await fetch(output.stdout.trim());
  pressCtrlC();
  expect((await done).code).toBe(130);
});
