import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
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
  vi.stubEnv('ELECTRON_DOUBLE', '{"loadFails":true}');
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
  await sleep(400);
  const heard = () => output.stderr.replaceAll('waiting\n', '');
  expect(heard()).toBe('SIGINT\n');
  pressCtrlC();
  expect([(await done).code, heard()]).toEqual([7, 'SIGINT\nSIGINT\n']);
});

withSignals('Ctrl+C ends the server in good order', async () => {
  const { output, done, pressCtrlC } = launcher('browser.mjs', 'runServer', '--home', scratchFolder());
  await until(() => output.stderr.includes('Ctrl+C ends Tiptoe'));
  // The server says this just before it begins to listen for signals; it answers only afterwards.
  await fetch(output.stdout.trim());
  pressCtrlC();
  expect((await done).code).toBe(130);
});
