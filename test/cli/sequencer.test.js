// Another terminal or program watches a run and stops it.
import { appendFileSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { ask, cardsFor } from '../../src-main/campaign/process/control.ts';
import { BenchProcess } from '../../src-main/service/campaigns.ts';
import { runReport, stopRun } from '../../src-main/service/sequencing.ts';
import { hillSettings } from '../support/campaigns.js';
import { hillBench, hillFiles, journalOf, launch, startTiptoe, TIPTOE, tiptoe } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { leftOn } from '../support/left-on.js';
import { expectMadeSafe, until } from '../support/real-time.js';
import { startService } from '../support/service.js';
import { testWith } from '../support/tools.js';

const example = (name) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));
const journalText = (folder) => readFileSync(join(folder, 'journal.jsonl'), 'utf8');
const onMock = ({ address }) =>
  campaignSchema.parse(hillSettings({ bench: { driver: 'line', address }, initialSections: 1000 }));

testWith(['python3', '--version'], 'python3')('the manual’s script runs a unit on a simulator', async () => {
  const folder = scratchFolder();
  const [file, out] = [join(folder, 'rail.json'), join(folder, 'unit')];
  const rail = JSON.parse(readFileSync(example('rail.json'), 'utf8'));
  // Enough samples for a final model to be chosen, however soon the script stops the run.
  writeFileSync(file, JSON.stringify({ ...rail, initialSections: 25, sections: 5000 }));
  const command = `"${process.execPath}" "${TIPTOE}"`;
  const words = [example('sequencer.py'), file, out, 'A17', '--seconds', '0', '--tiptoe', command];
  const { code, stdout, stderr } = await launch('python3', words).done;
  expect(code, stderr).toBe(0);
  expect(stdout).toContain('stopped: Stopped from outside');
  expect(stderr).toMatch(/simulated bench is safe[^]*Choosing the final model/);
  const ending = journalOf(out).filter(({ type }) => ['safe', 'model', 'end'].includes(type));
  expect([ending[0].type, ending.at(-1).type]).toEqual(['safe', 'end']);
  const model = JSON.parse(readFileSync(join(out, 'model.json'), 'utf8'));
  expect(model.meta).toEqual({ serial: 'A17' });
  expect(model.made).toEqual({ version: journalOf(out)[0].version, time: ending.at(-1).time });
  expect(readFileSync(join(out, 'samples.csv'), 'utf8')).toMatch(
    /,unsafe,wall_clock,exported_by,meta_serial\n/,
  );
});

test('a run is stopped by any path to its folder, and a crash after that leaves it known to be safe', async () => {
  const mock = await hillBench({ clock: 'real' });
  const { folder, file, out } = hillFiles(mock.address, { initialSections: 1000 });
  const run = startTiptoe('run', file, '--out', out, '--json');
  await until(() => mock.samples.length > 12);
  const link = join(folder, 'link');
  symlinkSync(out, link, 'junction');
  const [card] = cardsFor(link);
  expect(await ask(card.replace(/\w+$/, 'wrong'), 'stop')).toBeUndefined();
  expect(await runReport(link)).toMatchObject({
    state: 'running',
    armed: true,
    safeState: null,
    outcome: null,
  });
  expect((await tiptoe('stop', link)).code).toBe(0);
  expectMadeSafe(mock);
  const { code, stdout } = await run.done;
  const ended = { armed: false, safeState: 'confirmed', outcome: 'stopped', samples: mock.samples.length };
  expect([code, JSON.parse(stdout)]).toMatchObject([130, ended]);
  expect(await runReport(out)).toMatchObject(ended);
  expect(cardsFor(out)).toEqual([]);
  expect(journalOf(out).every(({ type, time }) => type !== 'sample' || Date.parse(time) > 0)).toBe(true);

  const untilSafe = /^[^]*"type":"safe".*\n/.exec(journalText(out))[0];
  writeFileSync(join(out, 'journal.jsonl'), `${untilSafe}{"type":"model","mod`);
  expect(await runReport(out)).toMatchObject({ ...ended, state: 'crashed', outcome: null });
  const asked = mock.requests.length;
  expect(await stopRun(out)).toMatchObject({ safeState: 'confirmed' });
  expect(mock.requests).toHaveLength(asked);
});

test('the application’s manual mode is stopped too, and says by whom', async () => {
  const mock = await hillBench({ clock: 'real' });
  const { call } = startService();
  const { id } = await call('startManual', { campaign: onMock(mock), confirmed: true });
  await until(() => mock.samples.length > 2);
  expect(await stopRun(id)).toMatchObject({ safeState: 'confirmed' });
  expectMadeSafe(mock);
  await expect
    .poll(() => call('live'), { timeout: 30_000 })
    .toMatchObject({ stoppedFromOutside: true, figures: { safeState: 'confirmed' } });
});

test('a run that is still connecting never arms, and the request does not reach the next', async () => {
  const mock = await hillBench({ clock: 'real' });
  const request = { folder: join(scratchFolder(), 'run'), campaign: onMock(mock), manual: true };
  const [first, second] = [new BenchProcess(request), new BenchProcess(request)];
  onTestFinished(() => Promise.all([first.cancel(), second.cancel()]));
  await first.prepare();
  expect(await runReport(request.folder)).toMatchObject({
    state: 'connecting',
    armed: false,
    safeState: null,
  });
  expect(await stopRun(request.folder)).toMatchObject({ safeState: 'confirmed' });
  await expect(first.start(() => {})).rejects.toThrow('Nothing was armed');
  expect(mock.requests.map(({ verb }) => verb)).not.toContain('ARM');
  expect(existsSync(request.folder)).toBe(false);
  await second.prepare();
  await second.start(() => {});
  await until(() => mock.samples.length > 5);
  expect(await runReport(request.folder)).toMatchObject({ state: 'running', armed: true });
});

test('a run that has died counts as armed until stop has made its bench safe', async () => {
  const { mock, folder } = await leftOn();
  appendFileSync(join(folder, 'journal.jsonl'), '{"type":"safe","time":"","safeState":"confirmed"');
  expect(await runReport(folder)).toMatchObject({ state: 'crashed', armed: true, safeState: null });
  expect(await stopRun(folder)).toMatchObject({ safeState: 'confirmed' });
  expect(mock.armed).toBe(false);
  expect(await runReport(folder)).toMatchObject({ armed: false, safeState: 'confirmed' });
  appendFileSync(join(folder, 'journal.jsonl'), '\0\0\0"clock":"real"}\n');
  expect(await runReport(folder)).toMatchObject({ armed: true, safeState: null });
});

test('a run on another computer is neither stopped nor called safe', async () => {
  const { mock, folder } = await leftOn();
  writeFileSync(join(folder, 'lock.1'), JSON.stringify({ pid: 7, host: 'cell-4', boot: 0 }));
  expect(await runReport(folder)).toMatchObject({ state: 'unreachable', armed: true });
  await expect(stopRun(folder)).rejects.toThrow(/not known to be safe.*process 7 on cell-4/);
  expect(mock.armed).toBe(true);
});

test('a folder that is no campaign is refused, and a refused command still prints its document', async () => {
  const folder = scratchFolder();
  for (const command of [runReport, stopRun]) {
    await expect(command(folder)).rejects.toThrow("not a campaign's folder");
    await expect(command(join(folder, 'none'))).rejects.toThrow('no such folder');
  }
  const [resumed, checked] = await Promise.all([
    tiptoe('resume', folder, '--json'),
    tiptoe('check', join(folder, 'none.json'), '--json'),
  ]);
  expect([resumed.code, JSON.parse(resumed.stdout)]).toMatchObject([2, { begun: false, outcome: 'failed' }]);
  expect([checked.code, JSON.parse(checked.stdout)]).toEqual([
    2,
    { ok: false, reason: expect.stringContaining('none.json') },
  ]);
});
