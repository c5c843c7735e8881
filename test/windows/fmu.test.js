import { cpSync, mkdirSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { inputsFor, models } from '../support/export-models.js';
import { expectAsSimulated, exported, STRICT_C } from '../support/exports.js';
import { ABI, commandsFor, exportedFmu } from '../support/fmu-importer.js';
import {
  MINGW,
  rowsUnderWine,
  testWithWineAndMingw as test,
  unpackForWindows,
  windowsImporter,
} from '../support/fmu-wine.js';

const inputs = inputsFor(models.nx);
const unpackedNx = async () => unpackForWindows((await exported(models.nx, 'fmu', 'rig.fmu')).file);

test('the DLL equals simulate for every kind of model, exported without a compiler', async () => {
  const importer = windowsImporter();
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const model of Object.values(models)) {
    vi.stubEnv('PATH', '');
    const { file } = await exported(model, 'fmu', 'Öl rig.fmu');
    vi.unstubAllEnvs();
    expectAsSimulated(model, await rowsUnderWine(file, inputsFor(model), importer));
  }
});

test('the DLL finds its model however Windows importers spell the location', async () => {
  const fmu = await unpackedNx();
  const path = fmu.there('resources').replaceAll('\\', '/');
  const deep = Array(6).fill('a long name for a folder, as some importers make');
  cpSync(fmu.here('resources'), fmu.here(...deep), { recursive: true });
  // Wine takes a share from a link in its prefix, without any network.
  const server = fmu.here('..', '..', 'dosdevices', 'unc', 'localserver');
  const share = basename(fmu.here());
  mkdirSync(server, { recursive: true });
  symlinkSync(fmu.here(), join(server, share));
  onTestFinished(() => rmSync(join(server, share)));
  const uris = [
    ...['file:/', 'file://', 'file:///', 'FILE://localhost/', ''].map((start) => start + path),
    `${fmu.uri}/`,
    fmu.uri.replace('T:', 't%3a'),
    fmu.uri.replace('T:', 'T|'),
    `file:///${fmu.there('resources')}\\`,
    `file:///${fmu.there(...deep)}`,
    ...['file://', 'file:////'].map((start) => `${start}localserver/${encodeURI(share)}/resources`),
    `file://localserver/${share}/${deep.join('/')}`,
  ];
  const { open, run } = commandsFor(fmu);
  const [{ rows, logged }] = await windowsImporter()(
    uris.flatMap((uri) => [...open({ uri }), ...run(inputs)]),
  );
  expect(logged).toEqual([]);
  expectAsSimulated(models.nx, rows.slice(0, inputs.length));
  expect(rows).toEqual(uris.flatMap(() => rows.slice(0, inputs.length)));
});

test('the DLL names a file that is cut short or missing', async () => {
  const fmu = await unpackedNx();
  truncateSync(fmu.here('resources', 'model.bin'), 100);
  const { open } = commandsFor(fmu);
  const [{ logged }] = await windowsImporter()([...open(), ...open({ uri: `${fmu.uri}/none` })]);
  const path = fmu.there('resources').replaceAll('\\', '/');
  expect(logged).toEqual([
    `fmi2Instantiate: ${path}/model.bin is cut short`,
    `fmi2Instantiate: ${path}/none/model.bin is missing`,
  ]);
});

test('the DLL needs only what Windows has', async () => {
  const { run } = await exportedFmu(models.nx);
  const headers = run('x86_64-w64-mingw32-objdump', ['-p', 'binaries/win64/my_rig.dll']);
  expect(headers.match(/(?<=DLL Name: )\S+/g)).toEqual(['KERNEL32.dll', 'msvcrt.dll']);
});

test('with nothing defined, the sources make a DLL, and two FMUs link into one program', async () => {
  const [one, other] = [await exportedFmu(models.nx, 'one.fmu'), await exportedFmu(models.narx, 'other.fmu')];
  for (const { run, id } of [one, other])
    run(MINGW, [...STRICT_C, '-O0', '-I', ABI, '-c', `sources/${id}.c`, '-o', 'fmu.o']);
  one.run(MINGW, ['-shared', 'fmu.o', '-o', 'one.dll']);
  const importer = windowsImporter(
    '-Wl,--export-all-symbols',
    join(one.folder, 'fmu.o'),
    join(other.folder, 'fmu.o'),
  );
  const cases = [
    [one, models.nx, { library: join(one.folder, 'one.dll') }],
    [one, models.nx, { library: '-', prefix: 'one_' }],
    [other, models.narx, { library: '-', prefix: 'other_' }],
  ];
  const results = await importer(
    cases.flatMap(([fmu, , way], slot) => {
      const { open, run } = commandsFor(fmu, slot);
      return [...open({ ...way, uri: '' }), ...run(inputs)];
    }),
  );
  cases.forEach(([, model], slot) => expectAsSimulated(model, results[slot].rows));
});
