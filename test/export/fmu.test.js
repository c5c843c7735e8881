import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unzipSync } from 'fflate';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ABI } from '../../src-main/export/fmu/abi.ts';
import { inputsFor, models } from '../support/export-models.js';
import { expectAsSimulated, exported, STRICT_C, testWithGcc } from '../support/exports.js';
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

async function unpacked(model) {
  const made = await exported(model, 'fmu', 'my rig.fmu');
  const files = unzipSync(readFileSync(made.file));
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(made.folder, name)), { recursive: true });
    made.write(name, bytes);
  }
  const drive = (rows, periods = 1) =>
    JSON.parse(made.run('python3', [IMPORTER, made.folder], JSON.stringify({ rows, periods, functions })));
  return { ...made, names: Object.keys(files), drive };
}

for (const [name, model] of Object.entries(models))
  testWithImporter(`the FMU equals simulate, also from a saved state: ${name}`, async () => {
    const result = (await unpacked(model)).drive(inputsFor(model));
    expectAsSimulated(model, result.rows);
    expect(result).toMatchObject({
      replayed: result.rows,
      initial: result.rows[0].slice(0, -1),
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
  expect([names[14], ...names.slice(-2), units.at(-2)]).toEqual(['a b_', 'safe', 'safe_', '°C */ ??/']);
});

testWith(['xmllint', '--version'], 'libxml2-utils')(
  'the description is XML that defines its units',
  async () => {
    const { run } = await unpacked(models.awkward);
    const count = (path) => Number(run('xmllint', ['--xpath', `count(${path})`, 'modelDescription.xml']));
    expect(count('//Real[@unit = //Unit/@name]')).toBe(models.awkward.inputs.length + 1);
  },
);

testWithGcc("the FMU's sources compile without a warning", async () => {
  const { write, run } = await unpacked(models.paper);
  write('fmi2Functions.h', ABI);
  expect(run('gcc', [...STRICT_C, '-I.', '-c', 'sources/my_rig.c'])).toBe('');
});

test('without a compiler, the FMU holds sources and the user is told', async () => {
  vi.stubEnv('CC', 'no-such-compiler');
  onTestFinished(() => void vi.unstubAllEnvs());
  const { names, notes } = await unpacked(models.nx);
  expect(names).toEqual(['modelDescription.xml', 'sources/model.h', 'sources/my_rig.c']);
  expect(notes).toEqual([expect.stringContaining('no C compiler was found')]);
});
