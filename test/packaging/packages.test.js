// What users install, tried outside the checkout. These need the npm registry, so `npm test` leaves them out.
import asar from '@electron/asar';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { listenTcp } from '../../examples/cell/players/listening.mjs';
import { openPage, see } from '../support/browser.js';
import { launch } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { until } from '../support/real-time.js';

const MINUTES = 60_000;

async function succeed(command, args, cwd) {
  const { code, stdout, stderr } = await launch(command, args, { cwd }).done;
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

const npm = (args, cwd) => succeed(process.execPath, [process.env.npm_execpath, ...args], cwd);

/** Finds the licences of both sides' bundles, runs the package's own rail example, cut short, and loads serialport's native code and the OPC UA library. */
async function expectWorking([command, ...args], root) {
  const notices = readFileSync(join(root, 'dist', 'THIRD-PARTY-NOTICES.txt'), 'utf8');
  for (const name of ['zod', 'chart.js'])
    expect(notices).toMatch(new RegExp(`^${name} .*\\s+(The )?MIT License`, 'm'));
  expect(notices).toMatch(/^mingw-w64 runtime[^]*Redistributions in binary form must reproduce/m);
  const folder = scratchFolder();
  const example = JSON.parse(readFileSync(join(root, 'examples', 'rail.json'), 'utf8'));
  writeFileSync(join(folder, 'rail.json'), JSON.stringify({ ...example, sections: 5 }));
  expect(await succeed(command, [...args, 'run', 'rail.json', '--out', 'run'], folder)).toContain('5 of 5');
  writeFileSync(
    join(folder, 'serial.json'),
    JSON.stringify({ ...example, bench: { driver: 'line', address: join(folder, 'no-port') } }),
  );
  expect((await launch(command, [...args, 'check', 'serial.json'], { cwd: folder }).done).stderr).toMatch(
    /no such (serial )?port/i,
  );
  const { address, close } = await listenTcp(0, {});
  close();
  const opcUa = JSON.parse(readFileSync(join(root, 'examples', 'cell', 'opcua.json'), 'utf8'));
  writeFileSync(
    join(folder, 'opcua.json'),
    JSON.stringify({ ...opcUa, bench: { ...opcUa.bench, address: `opc.${address}` } }),
  );
  const env = { ...process.env, TIPTOE_HOME: folder };
  expect((await launch(command, [...args, 'check', 'opcua.json'], { cwd: folder, env }).done).stderr).toMatch(
    /connection was refused/,
  );
}

test(
  "the desktop application's archive is whole, and its engine runs",
  { timeout: 5 * MINUTES },
  async () => {
    const folder = scratchFolder();
    const placeholder = join(folder, 'electron');
    mkdirSync(join(placeholder, 'resources'), { recursive: true });
    writeFileSync(join(placeholder, 'electron'), '');
    const options = [
      `--config.electronDist=${placeholder}`,
      `--config.directories.output=${join(folder, 'out')}`,
    ];
    await succeed(process.execPath, [
      'node_modules/electron-builder/cli.js',
      '--linux',
      '--x64',
      '--dir',
      ...options,
    ]);

    const archive = join(folder, 'out', 'linux-unpacked', 'resources', 'app.asar');
    const unpacked = (path) => join(`${archive}.unpacked`, path);
    const threads = ['planner', 'trainer', 'analysis', 'study', 'opcua'].map(
      (name) => `dist/${name}-worker.mjs`,
    );
    for (const path of [
      'dist/electron.mjs',
      'dist/preload.cjs',
      'dist/renderer/index.html',
      'dist/kernels.wasm',
      'dist/fmu/binaries/win64.dll',
      'dist/fmu/binaries/linux64.so',
      'dist/fmu/runtime/tiptoe-step.h',
      'examples/rail.json',
      ...threads,
    ])
      expect([path, asar.statFile(archive, path).unpacked, existsSync(unpacked(path))]).toEqual([
        path,
        true,
        true,
      ]);
    expect(readdirSync(unpacked('dist/renderer/assets')).join()).toMatch(/\.js/);
    // Its native part is a package for each system, and npm has installed this one's.
    expect(
      readdirSync(unpacked('node_modules/@koromix/koffi-linux-x64'), { recursive: true }).join(),
    ).toMatch(/koffi\.node/);
    for (const system of ['win32-x64', 'linux-x64', 'darwin-x64+arm64'])
      expect(
        readdirSync(unpacked(`node_modules/@serialport/bindings-cpp/prebuilds/${system}`)).join(),
      ).toMatch(/\.node/);

    const app = join(folder, 'app');
    asar.extractAll(archive, app);
    await expectWorking([process.execPath, join(app, 'dist', 'cli.mjs')], app);
  },
);

const sources = {
  'a tarball': async (folder) => {
    await npm(['pack', '--pack-destination', folder]);
    return join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('.tgz')),
    );
  },
  'a git URL': () => `git+${pathToFileURL(process.cwd())}`,
};

test.for(Object.keys(sources))(
  'installed from %s, tiptoe runs an example and serves the interface',
  { timeout: 8 * MINUTES },
  async (kind) => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'package.json'), '{}');
    await npm(['install', '--prefer-offline', await sources[kind](folder)], folder);
    const tiptoe = join(folder, 'node_modules', '.bin', 'tiptoe');
    await expectWorking([tiptoe], join(folder, 'node_modules', 'tiptoe'));
    const { output } = launch(tiptoe, ['serve', '--home', join(folder, 'home')], { cwd: folder });
    await until(() => output.stdout.includes('\n'));
    await see(await openPage(output.stdout.trim()), 'Rail pressure');
  },
);
