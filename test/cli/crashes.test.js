import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hillBench, hillFiles, journalOf, launch, startTiptoe, TIPTOE, tiptoe } from '../support/cli.js';
import { ptyPair, testWithPty } from '../support/pty.js';
import { expectMadeSafe, until } from '../support/real-time.js';
import { testWith } from '../support/tools.js';

const testWithSignals = testWith(['kill', '-l'], 'POSIX signals');
const ofType = (folder, type) => journalOf(folder).filter((record) => record.type === type);

async function running(options, changes) {
  const mock = await hillBench({ clock: 'real', ...options });
  const files = hillFiles(options?.address ?? mock.address, {
    initialSections: 4,
    sections: 12,
    riskBudget: 0.01,
    ...changes,
  });
  const process = startTiptoe('run', files.file, '--out', files.out);
  await until(() => mock.samples.some(({ inputs: [a] }) => a < 2 || a > 4));
  return { mock, ...files, ...process };
}

testWithSignals('SIGINT takes the planned way home', async () => {
  const { mock, child, done, out } = await running();
  child.kill('SIGINT');
  expect((await done).code).toBe(130);
  expect(mock.samples.at(-1).inputs).toEqual([3, 0]);
  expect(journalOf(out).at(-1).outcome).toBe('stopped');
  expectMadeSafe(mock);
});

testWithSignals('SIGTERM sends SAFE at once', async () => {
  const { mock, child, done, out } = await running();
  child.kill('SIGTERM');
  expect((await done).code).toBe(130);
  expect(ofType(out, 'section').map(({ kind }) => kind)).not.toContain('home');
  expectMadeSafe(mock);
});

test('after kill -9 resume goes on past a torn line with all data and the rest of the budget', async () => {
  const { mock, child, done, out, folder } = await running();
  child.kill('SIGKILL');
  await done;
  await until(() => journalOf(out).at(-1).type === 'end');
  const before = ofType(out, 'sample');
  expect(before.length).toBeGreaterThanOrEqual(mock.samples.length - 1);
  appendFileSync(join(out, 'journal.jsonl'), '{"type":"sample","t":1.2,"dem');
  expect((await tiptoe('export', out, '--format', 'json', '--out', join(folder, 'model.json'))).code).toBe(0);

  const applied = mock.samples.length;
  expect((await tiptoe('resume', out)).code).toBe(0);
  expect(ofType(out, 'sample').slice(0, before.length)).toEqual(before);
  expect(readFileSync(join(out, 'journal.jsonl.torn'), 'utf8')).toContain('"dem');
  expect(Math.abs(mock.samples[applied].inputs[0] - 3)).toBeLessThanOrEqual(1);
  const risks = ofType(out, 'section')
    .filter(({ kind }) => kind === 'explore')
    .map(({ plan }) => plan.risk);
  expect(risks).toHaveLength(12);
  expect(risks.reduce((a, b) => a + b)).toBeLessThan(0.01);
  expect(await tiptoe('resume', out)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('is finished'),
  });
});

test('a second process is turned away before it touches the bench', async () => {
  const { mock, child, out } = await running({}, { sections: 500 });
  const second = await tiptoe('resume', out);
  expect(second).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`in use by process ${child.pid}`),
  });
  expect(mock.events.filter(({ what }) => what === 'connect')).toHaveLength(1);
  expect(mock.armed).toBe(true);
});

testWith(['prlimit', '--version'], "util-linux's prlimit")(
  'a disk that fills up ends the run safely, and resume goes on',
  async () => {
    const mock = await hillBench();
    const { file, out } = hillFiles(mock.address, { sections: 12 });
    const { code, stderr } = await launch('prlimit', [
      '--fsize=14000',
      process.execPath,
      TIPTOE,
      'run',
      file,
      '--out',
      out,
    ]).done;
    expect(code).toBe(1);
    expect(stderr).toMatch(/ALARM: .*journal\.jsonl cannot be written/);
    expectMadeSafe(mock);
    const applied = mock.samples.length;
    expect((await tiptoe('resume', out)).code).toBe(0);
    expect(applied).toBeGreaterThan(30);
    expect(ofType(out, 'sample').length).toBeGreaterThanOrEqual(mock.samples.length - 1);
  },
);

testWithPty('an unplugged port ends the run loudly, and the watchdog makes the bench safe', async () => {
  const pair = await ptyPair();
  const { mock, done, out } = await running({ path: pair.bench, address: pair.host });
  await pair.unplug();
  expect(await done).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('DID NOT CONFIRM ITS SAFE STATE'),
  });
  expect(mock.events.at(-1).what).toBe('watchdog');
  expect(ofType(out, 'sample').length).toBeGreaterThanOrEqual(mock.samples.length - 1);
});

test('damage within a journal is reported by line and left as it is', async () => {
  const mock = await hillBench();
  const { file, out } = hillFiles(mock.address, { sections: 0 });
  await tiptoe('run', file, '--out', out);
  const journal = join(out, 'journal.jsonl');
  const damaged = readFileSync(journal, 'utf8').split('\n').with(4, '{"type":"sample"}').join('\n');
  writeFileSync(journal, damaged);
  expect(await tiptoe('resume', out)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('line 5: the journal is damaged'),
  });
  expect(readFileSync(journal, 'utf8')).toBe(damaged);
});

test('check reads the bench and moves nothing', async () => {
  const mock = await hillBench({ clock: 'real' });
  const { code, stdout } = await tiptoe('check', hillFiles(mock.address, { samplePeriodMs: 100 }).file);
  expect(code).toBe(0);
  expect(stdout).toMatch(/Round trip +[\d.]+ ms[^]*a +3 V[^]*p +9\.\d+ MPa/);
  expect(new Set(mock.requests.map(({ verb }) => verb))).toEqual(new Set(['HELLO', 'GET']));
});
