import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { hill, hillSettings, runInProcess } from '../support/campaigns.js';
import { hillBench, hillFiles, journalOf, startTiptoe, tiptoe } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { expectClose, times } from '../support/numbers.js';
import { ptyPair, testWithPty } from '../support/pty.js';

const table = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.split(','));

test('run, export and simulate give a model that predicts a plant on TCP', async () => {
  const bench = await hillBench();
  const { folder, file, out } = hillFiles(bench.address, { sections: 30 });
  const run = await tiptoe('run', file, '--out', out);
  expect(run.code).toBe(0);
  expect(run.stdout).toMatch(
    /30 of 30[^]*expected, \d+ seen[^]*Peak p +1\d[.\d]* MPa[^]*One-step error p +0\.\d+ MPa/,
  );
  expect(run.stderr).toMatch(/Initial section \d\/6[^]*confirmed its safe state\. It is safe/);
  expect(bench.received('ARM')).toHaveLength(1);
  expect(bench.received('SET').at(-1).values).toEqual([3, 0]);
  expect(bench.requests.at(-1).verb).toBe('SAFE');

  const [model, inputs, samples] = ['model.json', 'inputs.csv', 'samples.csv'].map((name) =>
    join(folder, name),
  );
  await tiptoe('export', out, '--format', 'json', '--out', model);
  const rows = [...times(20, (k) => [1 + k / 4, -k / 40]), [10, 0.3]];
  writeFileSync(inputs, ['b,a', ...rows.map((row) => row.toReversed())].join('\r\n'));
  const [header, ...predicted] = table((await tiptoe('simulate', model, inputs)).stdout);
  expect(header).toEqual(['p', 'p_sd', 'p_safe', 'known']);
  expectClose(
    predicted.slice(0, 20).map(([p]) => Number(p)),
    rows.slice(0, 20).map(hill(0)),
    0.2,
  );
  expect(Number(predicted[0][2])).toBeGreaterThan(0.999);
  expect(Number(predicted[20][2])).toBeLessThan(0.5);

  await tiptoe('export', out, '--format', 'csv', '--out', samples);
  const [names, ...lines] = table(readFileSync(samples, 'utf8'));
  expect(names.slice(0, 4)).toEqual(['time', 'a', 'b', 'p']);
  expect(lines.map((line) => line.slice(1, 3).map(Number))).toEqual(
    bench.received('SET').map(({ values }) => values),
  );
});

test('threads change nothing: the command runs the campaign that one thread does', async () => {
  const plant = hill();
  const alone = await runInProcess(hillSettings({ sections: 35 }), plant);
  const readings = [alone.records[0], ...alone.samples].map(({ outputs }) => outputs);
  const bench = await hillBench({ step: () => readings.shift() ?? [9] });
  const { file, out } = hillFiles(bench.address, { sections: 35 });
  await tiptoe('run', file, '--out', out);
  expect(journalOf(out).filter(({ type }) => type === 'sample')).toEqual(alone.samples);
});

testWithPty('a campaign runs against "tiptoe bench" through a pseudo-terminal pair', async () => {
  const pair = await ptyPair();
  const server = startTiptoe('bench', 'rail', '--address', pair.bench);
  await vi.waitFor(() => expect(server.output.stderr).toContain('Serving'), 20_000);
  const folder = scratchFolder();
  const example = JSON.parse(readFileSync('examples/rail.json', 'utf8'));
  writeFileSync(
    join(folder, 'c.json'),
    JSON.stringify({ ...example, sections: 6, bench: { driver: 'line', address: pair.host } }),
  );
  const { code, stderr } = await tiptoe('run', join(folder, 'c.json'), '--out', join(folder, 'run'));
  expect(code, stderr).toBe(0);
  const journal = journalOf(join(folder, 'run'));
  expect(journal.filter(({ kind, plan }) => kind === 'explore' && plan.mean.length === 5)).toHaveLength(6);
  expect(journal.at(-1)).toMatchObject({ outcome: 'finished', safeConfirmed: true });
});

test('a name that a spreadsheet would run as a formula stays text', async () => {
  const bench = await hillBench({ outputs: ['=1+1'] });
  const { folder, file, out } = hillFiles(bench.address, { sections: 0, outputs: [{ name: '=1+1' }] });
  await tiptoe('run', file, '--out', out);
  await tiptoe('export', out, '--format', 'csv', '--out', join(folder, 's.csv'));
  expect(table(readFileSync(join(folder, 's.csv'), 'utf8'))[0][3]).toBe(`"'=1+1"`);
});
