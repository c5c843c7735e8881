// The installed package under Windows Node. Every path has a drive letter, spaces and umlauts.
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect } from 'vitest';
import { connectTo } from '../../benchmarks/client.ts';
import { hillSettings } from '../support/campaigns.js';
import { exportKinds } from '../../shared/api/exports.ts';
import { hillBench, journalOf, tiptoe as onLinux } from '../support/cli.js';
import { inputsFor, models } from '../support/export-models.js';
import { expectAsSimulated } from '../support/exports.js';
import { rowsUnderWine } from '../support/fmu-wine.js';
import { scratchFolder } from '../support/folders.js';
import { ptyPair } from '../support/pty.js';
import { expectMadeSafe, until } from '../support/real-time.js';
import { hillOnWindows, installedOnWindows, testInWine as test } from '../support/windows-package.js';
import { asComPort, tracing, windowsFolder } from '../support/wine.js';

const { runNode, start, tiptoe, succeed } = installedOnWindows();
const RUN = ['Läufe', 'erster Lauf'];
const MODEL = 'test/fixtures/format-2/model.json';
const samplesIn = (folder) => journalOf(folder).filter(({ type }) => type === 'sample');

/** Every export holds the time at which it was made, and two builds of one source may name other commits. */
const unstamped = (text) =>
  text.replace(/\d{4}-\d\d-\d\dT[\d:.]+Z|(?<=\d\.\d)\+[\da-f]{10}(\.modified)?/g, '');

const contents = {
  mdf: async (file) => JSON.parse((await onLinux('inspect', file, '--json')).stdout).columns,
  fmu: (file) =>
    Object.fromEntries(
      Object.entries(unzipSync(readFileSync(file))).map(([name, bytes]) => [
        name,
        unstamped(strFromU8(bytes, true)),
      ]),
    ),
};

describe('files', () => {
  test('a campaign takes the samples that it takes on Linux, and every export is the same', async () => {
    const { here, there } = windowsFolder();
    const rail = JSON.parse(readFileSync('examples/rail.json', 'utf8'));
    writeFileSync(here('Rail ä.json'), JSON.stringify({ ...rail, name: 'Prüfling', sections: 8 }));
    expect(await succeed('run', there('Rail ä.json'), '--out', there(...RUN))).toContain('8 of 8');
    const other = scratchFolder();
    await onLinux('run', here('Rail ä.json'), '--out', `${other}/run`);
    expect(samplesIn(here(...RUN))).toEqual(samplesIn(`${other}/run`));

    for (const [format, { extension }] of Object.entries(exportKinds)) {
      const name = `rail.${extension}`;
      await succeed('export', there(...RUN), '--format', format, '--out', there('Für außen', name));
      await onLinux('export', here(...RUN), '--format', format, '--out', `${other}/${name}`);
      const contentOf = contents[format] ?? ((file) => unstamped(readFileSync(file, 'latin1')));
      expect(await contentOf(here('Für außen', name)), format).toEqual(await contentOf(`${other}/${name}`));
    }
  });

  test('with no compiler, an FMU has both binaries, and its DLL equals simulate', async () => {
    const { here, there } = windowsFolder();
    writeFileSync(here('model.json'), JSON.stringify(models.narx));
    await succeed('export', there('model.json'), '--format', 'fmu', '--out', there('rig.fmu'));
    expect(Object.keys(contents.fmu(here('rig.fmu')))).toEqual(
      expect.arrayContaining(['binaries/win64/rig.dll', 'binaries/linux64/rig.so', 'sources/rig.c']),
    );
    expectAsSimulated(models.narx, await rowsUnderWine(here('rig.fmu'), inputsFor(models.narx)));
  });

  test('recordings are read, in threads too, and a relative path may have either slash', async () => {
    const { here } = windowsFolder();
    for (const path of ['layouts/version-7.3.mat', 'version-4.10-transposed.mf4']) {
      const name = `Meßung.${path.slice(-3)}`;
      copyFileSync(`test/fixtures/recordings/${path}`, here(name));
      const { stdout } = await start(['inspect', `.\\x/../${name}`, '--json'], { cwd: here() }).done;
      const expected = JSON.parse((await onLinux('inspect', here(name), '--json')).stdout);
      expect(JSON.parse(stdout).columns).toEqual(expected.columns);
    }
  });

  /** A Windows program has the file open, until `letGo`. */
  async function held() {
    const folder = windowsFolder();
    copyFileSync(MODEL, folder.here('model.json'));
    writeFileSync(folder.here('rail.py'), 'the old one');
    const script = `fs.openSync(process.argv[1], 'r'); console.log('open');
      setInterval(() => fs.existsSync(process.argv[2]) && process.exit(), 20);`;
    const viewer = runNode(['-e', script, folder.there('rail.py'), folder.there('let go')]);
    await until(() => viewer.output.stdout.includes('open'));
    const options = ['--format', 'python', '--out', folder.there('rail.py')];
    const { done } = start(['export', folder.there('model.json'), ...options]);
    return { ...folder, done, letGo: () => writeFileSync(folder.here('let go'), '') };
  }

  test('a file that another program has open for a moment is replaced', async () => {
    const { here, done, letGo } = await held();
    await until(() => readdirSync(here()).some((name) => name.endsWith('.part')));
    // The moment for which the other program keeps it open.
    await new Promise((resolve) => setTimeout(resolve, 500));
    expect(readFileSync(here('rail.py'), 'utf8')).toBe('the old one');
    letGo();
    expect((await done).code).toBe(0);
    expect(readFileSync(here('rail.py'), 'utf8')).toContain('def simulate');
    expect(readdirSync(here()).sort()).toEqual(['let go', 'model.json', 'rail.py']);
  });

  test('if it stays open, both the old and the new content are kept', async () => {
    const { here, there, done } = await held();
    const { code, stderr } = await done;
    expect([code, stderr]).toEqual([1, expect.stringContaining('another program has it open')]);
    expect(stderr).toContain(`The new content is in ${there('rail-2.py')}`);
    expect(readFileSync(here('rail.py'), 'utf8')).toBe('the old one');
    expect(readFileSync(here('rail-2.py'), 'utf8')).toContain('def simulate');
  });
});

describe('a bench on a real clock', () => {
  /** Its watchdog is so slow that it cannot be what makes the bench safe. */
  async function rig(changes) {
    const mock = await hillBench({ clock: 'real' });
    const bench = { driver: 'line', address: mock.address, timeoutMs: 15_000 };
    return { mock, bench, ...hillOnWindows({ bench, samplePeriodMs: 100, sections: 6, ...changes }) };
  }

  async function running() {
    const files = await rig({ initialSections: 1000 });
    const started = start(['run', files.file, '--out', files.out]);
    await until(() => files.mock.samples.length > 12);
    return { ...files, ...started, folder: files.here(...RUN) };
  }

  /** By Windows' own numbers: the command's process and the bench's. */
  function processesOf(folder) {
    const lock = readdirSync(folder).find((name) => name.startsWith('lock.'));
    const { owner, pid } = JSON.parse(readFileSync(`${folder}/${lock}`, 'utf8'));
    expect(pid).not.toBe(owner);
    return { command: owner, bench: pid };
  }

  /** As the Task Manager does it. */
  const kill = (...pids) =>
    runNode(['-e', 'for (const pid of process.argv.slice(1)) process.kill(Number(pid))', ...pids]).done;

  test('another process sees the run and stops it, however it spells the folder', async () => {
    const { mock, out, done } = await running();
    expect(JSON.parse(await succeed('status', out.toUpperCase(), '--json'))).toMatchObject({ armed: true });
    await succeed('stop', out.replaceAll('\\', '/'));
    expectMadeSafe(mock);
    expect((await done).code).toBe(130);
  });

  test('a run finishes, every sample is in the journal, and the folder is let go', async () => {
    const { mock, file, out, here } = await rig();
    expect(await succeed('run', file, '--out', out)).toContain('6 of 6');
    expect(samplesIn(here(...RUN)).map(({ outputs }) => outputs)).toEqual(
      mock.samples.map(({ outputs }) => outputs),
    );
    expect(readdirSync(here(...RUN)).sort()).toEqual(['campaign.json', 'journal.jsonl']);
    expectMadeSafe(mock);
  });

  test('Windows is asked for fine timers', async () => {
    const { file } = await rig();
    const env = await tracing('timeBeginPeriod', 'SetProcessInformation');
    const { stderr } = await start(['check', file], { env }).done;
    expect(stderr).toMatch(/Call \w+\.timeBeginPeriod\(0+1\)/);
    expect(stderr).toMatch(/Call \w+\.SetProcessInformation\(f{16},0+4,\w+,0+c\)/);
  });

  test('a run goes through a COM port, and ports can ask Windows for them', async () => {
    const { host, bench: path } = await ptyPair();
    const mock = await hillBench({ clock: 'real', path });
    const bench = { driver: 'line', address: asComPort(host), timeoutMs: 2000 };
    const { file, out } = hillOnWindows({ bench, samplePeriodMs: 100, initialSections: 3, sections: 2 });
    expect(await succeed('run', file, '--out', out)).toContain('2 of 2');
    expectMadeSafe(mock);
    await succeed('ports');
  });

  test('the emergency stop of the screens makes it safe', async () => {
    const { mock, bench, there, here } = await rig();
    const { output } = start(['serve', '--home', there('Zu Hause')]);
    await until(() => output.stdout.includes('\n'));
    const { ask, hangUp } = await connectTo(output.stdout.trim());
    const campaign = hillSettings({ bench, initialSections: 1000, samplePeriodMs: 100 });
    await ask('startRun', { campaign, rehearsal: false, confirmed: true, speed: 0 });
    await until(() => mock.samples.length > 12);
    await ask('emergencyStop', {});
    const [name] = readdirSync(here('Zu Hause', 'campaigns'));
    const last = () => journalOf(here('Zu Hause', 'campaigns', name)).at(-1);
    await until(() => last().type === 'end');
    hangUp();
    expect(last()).toMatchObject({ outcome: 'emergency', safeState: 'confirmed' });
    expectMadeSafe(mock);
  });

  test('a second run is turned away, and tiptoe safe stops the first', async () => {
    const { mock, file, there, done } = await running();
    const second = tiptoe('run', file, '--out', there('zweiter'));
    expect(await second).toMatchObject({ code: 2, stderr: expect.stringContaining('in use by process') });
    await succeed('safe', file);
    expect(await done).toMatchObject({ code: 1, stderr: expect.stringContaining('Another Tiptoe process') });
    expectMadeSafe(mock);
  });

  for (const [victim, outcome] of [
    ['command', 'emergency'],
    ['bench', 'failed'],
  ])
    test(`when the ${victim}'s process is killed, the other makes the bench safe`, async () => {
      const { mock, folder, done } = await running();
      await kill(processesOf(folder)[victim]);
      await done;
      await until(() => journalOf(folder).at(-1).type === 'end');
      expect(journalOf(folder).at(-1)).toMatchObject({ outcome, safeState: 'confirmed' });
      expectMadeSafe(mock);
    });

  test('when both are killed, resume makes the bench safe and finishes, with no sample lost', async () => {
    const { mock, folder, out, done } = await running();
    const { command, bench } = processesOf(folder);
    await kill(bench, command);
    await done;
    const kept = samplesIn(folder);
    expect(journalOf(folder).at(-1).type).not.toBe('end');
    expect(mock.samples.length - kept.length).toBeLessThanOrEqual(1);
    const settings = JSON.parse(readFileSync(`${folder}/campaign.json`, 'utf8'));
    writeFileSync(`${folder}/campaign.json`, JSON.stringify({ ...settings, initialSections: 10 }));
    const { code, stdout, stderr } = await tiptoe('resume', out);
    expect([code, stdout]).toEqual([0, expect.stringContaining('6 of 6')]);
    expect(stderr).toContain('The last run may have left the bench on');
    expect(samplesIn(folder).slice(0, kept.length)).toEqual(kept);
    expect(existsSync(`${folder}/journal.jsonl.spare`)).toBe(false);
    expectMadeSafe(mock);
  });
});
