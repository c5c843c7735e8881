import { fileURLToPath } from 'node:url';
import { expect, test, vi } from 'vitest';
import { inputsFor, models } from '../support/export-models.js';
import { expectAsSimulated, testWithGcc } from '../support/exports.js';
import { commandsFor, exportedFmu, linuxImporter } from '../support/fmu-importer.js';
import { testWith } from '../support/tools.js';

const IMPORTER = fileURLToPath(new URL('../support/export-importer.py', import.meta.url));
const testWithImporter = testWith(
  ['sh', '-c', 'gcc --version && python3 -c "import ctypes"'],
  'gcc and python3',
);

const functions = `GetTypesPlatform GetVersion SetDebugLogging Instantiate FreeInstance SetupExperiment
  EnterInitializationMode ExitInitializationMode Terminate Reset GetReal GetInteger GetBoolean GetString SetReal
  SetInteger SetBoolean SetString GetFMUstate SetFMUstate FreeFMUstate SerializedFMUstateSize SerializeFMUstate
  DeSerializeFMUstate GetDirectionalDerivative SetRealInputDerivatives GetRealOutputDerivatives DoStep CancelStep
  GetStatus GetRealStatus GetIntegerStatus GetBooleanStatus GetStringStatus`.split(/\s+/);

/** Exports with no compiler within reach. */
async function unpacked(model) {
  vi.stubEnv('PATH', '');
  vi.stubEnv('CC', '');
  const made = await exportedFmu(model).finally(() => vi.unstubAllEnvs());
  const drive = (rows, periods = 1) =>
    JSON.parse(made.run('python3', [IMPORTER, made.folder], JSON.stringify({ rows, periods, functions })));
  return { ...made, drive };
}

for (const [name, model] of Object.entries(models))
  testWithImporter(`the FMU equals simulate, also from a saved state: ${name}`, async () => {
    const result = (await unpacked(model)).drive(inputsFor(model));
    expectAsSimulated(model, result.rows);
    expect(result).toMatchObject({
      replayed: result.rows,
      initial: result.rows[0].slice(0, -2),
      period: (model.samplePeriodMs ?? 1000) / 1000,
      missing: [],
      logged: [expect.stringContaining('GUID'), 'fmi2DoStep: not running'],
    });
  });

testWithImporter('steps shorter or longer than the period keep to the sample times', async () => {
  const { drive } = await unpacked(models.narx);
  const inputs = inputsFor(models.narx);
  const short = drive(
    inputs.flatMap((u) => [u, [9, 9], [-9, 9]]),
    1 / 3,
  );
  expectAsSimulated(
    models.narx,
    short.rows.filter((_, k) => k % 3 === 2),
  );
  expect(short.replayed).toEqual(short.rows);
  const { rows } = drive(inputs.flatMap((u, k) => Array(k % 2 ? 2 : 3).fill(u)));
  expect(drive(inputs, 2.5).rows).toEqual(inputs.map((_, k) => rows[Math.floor(2.5 * (k + 1)) - 1]));
});

testWithImporter('variables keep their names and units, and stay distinct', async () => {
  const { names, units } = (await unpacked(models.awkward)).drive(inputsFor(models.awkward));
  expect(names.slice(0, 14)).toEqual(models.awkward.inputs.slice(0, 14).map(({ name }) => name));
  expect([names[14], ...names.slice(-3), units.at(-3)]).toEqual([
    'a b_',
    'safe',
    'safe_',
    'known',
    '°C */ ??/',
  ]);
});

testWith(['xmllint', '--version'], 'libxml2-utils')(
  'the description is XML that defines its units',
  async () => {
    const { run } = await unpacked(models.awkward);
    const count = (path) => Number(run('xmllint', ['--xpath', `count(${path})`, 'modelDescription.xml']));
    expect(count('//Real[@unit = //Unit/@name]')).toBe(models.awkward.inputs.length + 1);
  },
);

testWith(['x86_64-w64-mingw32-gcc', '--version'], 'gcc-mingw-w64-x86-64')(
  'without a compiler, the FMU holds both binaries, its model and its sources',
  async () => {
    const { names, notes } = await unpacked(models.nx);
    expect(names.filter((name) => !name.endsWith('.h'))).toEqual([
      'modelDescription.xml',
      'resources/model.bin',
      'sources/my_rig.c',
      'binaries/win64/my_rig.dll',
      'binaries/linux64/my_rig.so',
      'documentation/licenses/mingw-w64.txt',
    ]);
    expect(notes).toEqual([]);
  },
);

testWithGcc('the Linux binary asks only for the oldest glibc, and exports only fmi2 functions', async () => {
  const { run, library } = await unpacked(models.nx);
  expect(new Set(run('objdump', ['-T', library]).match(/GLIBC_[\d.]+/g))).toEqual(new Set(['GLIBC_2.2.5']));
  expect(run('nm', ['-D', '--defined-only', library]).match(/ (?!fmi2)\S+$/gm)).toBeNull();
});

test('outputs depend on no input, except in initialization', async () => {
  const declared = async (model, list) => {
    const [section] = new RegExp(`<${list}>[^]*</${list}>`).exec((await unpacked(model)).description);
    return [...section.matchAll(/index="(\d+)" dependencies="(.*)"/g)].map(
      ([, index, on]) => `${index}: ${on}`,
    );
  };
  expect(await declared(models.narx, 'Outputs')).toEqual(['3: ', '4: ', '5: ', '6: ']);
  // Each output reads one input, and the other through the other output.
  expect(await declared(models.narx, 'InitialUnknowns')).toEqual(['3: 1 2', '4: 1 2', '5: 1 2', '6: 1 2']);
  expect(await declared(models.format_2, 'InitialUnknowns')).toEqual(['3: 1 2', '4: 2', '5: 1 2', '6: 1 2']);
  // Its process reads both inputs, and its state space only one.
  expect(await declared(models.bounded_state, 'InitialUnknowns')).toEqual(['3: 1', '4: 1 2', '5: 1 2']);
  expect(await declared(models.no_limit, 'InitialUnknowns')).toEqual(['2: 1', '3: 1', '4: 1']);
});

testWithGcc(
  'after initialization only a step changes the outputs, and the first step starts from rest',
  async () => {
    const { open, set, get, steps } = commandsFor(await unpacked(models.narx));
    const inputs = inputsFor(models.narx);
    const [{ rows }] = linuxImporter()([
      ...[...open(), set([0.9, -0.9]), get],
      ...[...open(), set([0.9, -0.9]), '0 start', set(inputs[0]), get, '0 step 0', get],
      ...steps(inputs),
    ]);
    expect(rows.slice(1, 3)).toEqual([rows[0], rows[0]]);
    expect(rows[3]).not.toEqual(rows[0]);
    expectAsSimulated(models.narx, rows.slice(3));
  },
);

testWithGcc('instances and FMUs in one process keep apart', async () => {
  const [narx, paper] = [await unpacked(models.narx), await unpacked(models.paper)];
  const inputs = inputsFor(models.narx);
  const cases = [
    [narx, models.narx, inputs],
    [narx, models.narx, inputs.map(([a, b]) => [a, -b])],
    [paper, models.paper, inputs],
    // An importer may load one library for two FMUs of the same name.
    [{ ...paper, library: narx.library }, models.paper, inputs.toReversed()],
  ];
  const scripts = cases.map(([fmu, , rows], slot) => {
    const { open, run } = commandsFor(fmu, slot);
    return [...open(), ...run(rows)];
  });
  const inTurns = scripts[0].flatMap((_, line) => scripts.map((script) => script[line]));
  const results = linuxImporter()([...inTurns, '1 adopt 0', '3 adopt 0']);
  cases.forEach(([, model, rows], slot) => expectAsSimulated(model, results[slot].rows, rows));
  expect(results.map(({ logged }) => logged)).toEqual([
    [],
    [],
    [],
    ['fmi2SetFMUstate: not a state of this model'],
  ]);
});
