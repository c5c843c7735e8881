// The ways in which an FMU's sources get compiled: by an importer, by the export, and by the package's build.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { buildFmuRuntimes } from '../../scripts/fmu-runtime.mjs';
import { packagedBinaries } from '../../src-main/export/fmu/packaged.ts';
import { ownPlatform } from '../../src-main/export/fmu/platforms.ts';
import { inputsFor, models } from '../support/export-models.js';
import { expectAsSimulated, STRICT_C, testWithGcc } from '../support/exports.js';
import { ABI, commandsFor, exportedFmu, linuxImporter } from '../support/fmu-importer.js';
import { scratchFolder } from '../support/folders.js';

vi.mock('../../src-main/export/fmu/packaged.ts', { spy: true });
vi.mock('../../src-main/export/fmu/platforms.ts', { spy: true });
afterEach(() => {
  vi.unstubAllEnvs();
  vi.resetAllMocks();
});

const inputs = inputsFor(models.nx);

/** Runs each [fmu, model, way to open it] in one process, without resources. */
function expectRunning(importer, cases) {
  const results = importer(
    cases.flatMap(([fmu, , way], slot) => {
      const { open, run } = commandsFor(fmu, slot);
      return [...open({ ...way, uri: '' }), ...run(inputs)];
    }),
  );
  cases.forEach(([, model], slot) => expectAsSimulated(model, results[slot].rows));
}

/** The first bytes of a library: `fields` holds bytes in hexadecimal, by their offset. */
function header(fields) {
  const bytes = Buffer.alloc(128);
  for (const [at, digits] of Object.entries(fields)) bytes.write(digits, Number(at), 'hex');
  return bytes;
}
const elf = (machine, bits = '02') => header({ 0: `7f454c46${bits}01`, 18: machine });
const pe = (machine) => header({ 0: '4d5a', 60: '40', 64: `50450000${machine}` });

/** A compiler, alone in its folder, that writes `library`. It fails if it is given `rejected`. */
function fakeCompiler(target, library, { name = 'cc', rejected = '--none' } = {}) {
  const folder = scratchFolder();
  const [path, log] = [join(folder, name), join(folder, 'calls')];
  const octal = [...library].map((byte) => `\\${byte.toString(8)}`).join('');
  const script = `#!/bin/sh
    [ "$1" = -dumpmachine ] && echo ${target} && exit
    echo "$@" >> '${log}'
    for word; do
      [ "$word" = ${rejected} ] && echo "error: unsupported option $word" >&2 && exit 1
      [ "$last" = -o ] && out=$word
      last=$word
    done
    printf '${octal}' > "$out"\n`;
  writeFileSync(path, script, { mode: 0o755 });
  return { folder, path, calls: () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []) };
}

describe('an importer', () => {
  const compiled = (fmu, flags) => {
    expect(
      fmu.run('gcc', [
        ...STRICT_C,
        '-O0',
        '-fPIC',
        '-I',
        ABI,
        ...flags,
        '-c',
        `sources/${fmu.id}.c`,
        '-o',
        'fmu.o',
      ]),
    ).toBe('');
    return join(fmu.folder, 'fmu.o');
  };
  const externals = (fmu) => fmu.run('nm', ['-g', '--defined-only', 'fmu.o']).match(/\S+$/gm);

  for (const [how, flagsFor, names] of [
    ['with the prefix defined', ({ id }) => [`-DFMI2_FUNCTION_PREFIX=${id}_`], /^one_fmi2/],
    ['with nothing defined', () => [], /^(one_)?fmi2/],
  ])
    testWithGcc(`links two FMUs into one program, ${how}`, async () => {
      const [one, other] = [
        await exportedFmu(models.format_2, 'one.fmu'),
        await exportedFmu(models.paper, 'other.fmu'),
      ];
      expectRunning(linuxImporter(...[one, other].map((fmu) => compiled(fmu, flagsFor(fmu)))), [
        [one, models.format_2, { library: '-', prefix: 'one_' }],
        [other, models.paper, { library: '-', prefix: 'other_' }],
      ]);
      expect(externals(one).filter((name) => !name.match(names))).toEqual([]);
    });

  testWithGcc(
    'makes a shared library with the plain names, whether or not it overrides the prefix',
    async () => {
      const fmu = await exportedFmu(models.narx);
      const cases = [['-O2'], ['-DFMI2_OVERRIDE_FUNCTION_PREFIX']].map((flags, i) => {
        const library = join(fmu.folder, `${i}.so`);
        fmu.run('gcc', ['-shared', compiled(fmu, flags), '-o', library, '-lm']);
        return [fmu, models.narx, { library }];
      });
      const importer = linuxImporter();
      expectRunning(importer, cases);
      expect(externals(fmu).filter((name) => !name.startsWith('fmi2'))).toEqual([]);
      expect(importer(commandsFor({ ...fmu, guid: '{other}' }).open(cases[0][2]))[0].logged).toEqual([
        'fmi2Instantiate: the built-in model has another GUID than modelDescription.xml',
      ]);
    },
  );
});

describe('the export, where the package has no runtime for the machine,', () => {
  async function exportedOn(platform, compiler, packaged = []) {
    vi.mocked(packagedBinaries).mockReturnValue(new Map(packaged.map((name) => [name, Buffer.from(name)])));
    vi.mocked(ownPlatform).mockReturnValue(platform);
    vi.stubEnv('CC', compiler);
    const fmu = await exportedFmu(models.nx);
    return { ...fmu, binaries: fmu.names.flatMap((name) => /^binaries\/(.*)/.exec(name)?.[1] ?? []) };
  }

  testWithGcc('compiles a binary, and says which platform is still lacking', async () => {
    const fmu = await exportedOn('linux64', '');
    expect(fmu.binaries).toEqual(['linux64/my_rig.so']);
    expect(fmu.notes).toEqual([expect.stringMatching(/no binary for win64, .*released package/)]);
    expectRunning(linuxImporter(), [[fmu, models.nx, {}]]);
  });

  test('gives sources only without a compiler, and says so', async () => {
    const { names, binaries, notes } = await exportedOn('win64', 'no-such-compiler');
    expect(binaries).toEqual([]);
    expect(names.filter((name) => name.endsWith('.c'))).toEqual(['sources/my_rig.c']);
    expect(notes).toEqual([
      expect.stringContaining('no binary for win64 or linux64'),
      expect.stringContaining('no C compiler was found'),
    ]);
  });

  test.each([
    ['aarch64-linux-gnu', elf('b700'), ['aarch64-linux/my_rig.so']],
    ['arm-linux-gnueabihf', elf('2800', '01'), ['aarch32-linux/my_rig.so']],
    ['aarch64-pc-windows-msvc', pe('64aa'), ['aarch64-windows/my_rig.dll']],
    ['i686-w64-mingw32', pe('4c01'), ['win32/my_rig.dll']],
    ['arm64-apple-darwin', header({ 0: 'cffaedfe0c000001' }), ['aarch64-darwin/my_rig.dylib']],
    ['riscv64-linux-gnu', elf('f300'), []],
  ])('puts what %s makes only where it runs', async (target, library, expected) => {
    const { binaries, notes } = await exportedOn('linux64', fakeCompiler(target, library).path, ['win64']);
    expect(binaries).toEqual(['win64/my_rig.dll', ...expected]);
    expect(notes.at(-1)).toMatch(/no binary for this machine \(linux64\).* builds for/);
  });

  test('puts a universal library into both folders for a Mac', async () => {
    const { path } = fakeCompiler(
      'arm64-apple-darwin',
      header({ 0: 'cafebabe0000000201000007', 28: '0100000c' }),
    );
    const { binaries, notes } = await exportedOn('aarch64-darwin', path, ['win64', 'linux64']);
    expect(binaries.slice(2)).toEqual(['darwin64/my_rig.dylib', 'aarch64-darwin/my_rig.dylib']);
    expect(notes).toEqual([]);
  });

  test.each([
    ['x86_64-pc-windows-msvc', 'win64', pe('6486'), [false]],
    ['x86_64-w64-mingw32', 'win64', pe('6486'), [false]],
    ['x86_64-unknown', 'linux64', elf('3e00'), [true, false]],
  ])('does without -fPIC for %s, which rejects it', async (target, platform, library, withPic) => {
    const { path, calls } = fakeCompiler(target, library, { rejected: '-fPIC' });
    expect((await exportedOn(platform, path)).binaries).toEqual([expect.stringContaining(platform)]);
    expect(calls().map((call) => call.includes('-fPIC'))).toEqual(withPic);
  });
});

describe("the package's build", () => {
  const LACKING = ['win64 (needs x86_64-w64-mingw32-gcc)', 'linux64 (needs x86_64-linux-gnu-gcc)'];
  const buildWith = (path, dist) => {
    vi.stubEnv('PATH', path);
    vi.stubEnv('CC', '');
    return buildFmuRuntimes(dist);
  };

  test('keeps a runtime while its sources stay the same, even without a compiler', async () => {
    const dist = scratchFolder();
    const { folder, calls } = fakeCompiler('x86_64-w64-mingw32', pe('6486'), {
      name: 'x86_64-w64-mingw32-gcc',
    });
    for (const path of [folder, folder, '']) expect(await buildWith(path, dist)).toEqual([LACKING[1]]);
    expect(calls()).toHaveLength(1);
    rmSync(join(dist, 'binaries', 'sources.sha256'));
    expect(await buildWith('', dist)).toEqual(LACKING);
    expect(readdirSync(join(dist, 'binaries'))).toEqual(['sources.sha256']);
  });

  test('goes by what a compiler makes, and outlives its failure', async () => {
    const [dist, name] = [scratchFolder(), 'x86_64-linux-gnu-gcc'];
    const arm = fakeCompiler('x86_64-linux-gnu', elf('b700'), { name });
    expect(await buildWith(arm.folder, dist)).toEqual([
      LACKING[0],
      `linux64 (${name} builds for another platform)`,
    ]);
    const broken = fakeCompiler('x86_64-linux-gnu', elf('3e00'), { name, rejected: '-shared' });
    expect(await buildWith(broken.folder, dist)).toEqual([
      LACKING[0],
      `linux64 (${name} failed: error: unsupported option -shared)`,
    ]);
    expect(readdirSync(join(dist, 'binaries'))).toEqual(['sources.sha256']);
  });
});
