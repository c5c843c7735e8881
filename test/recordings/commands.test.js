import { existsSync, readFileSync } from 'node:fs';
import { Mdf } from 'mf4-rs';
import { expect, test, vi } from 'vitest';
import { readProfile } from '../../src-main/service/profiles.ts';
import { startTiptoe, tiptoe } from '../support/cli.js';
import { times } from '../support/numbers.js';
import { endlessTdms, fileOf } from './files.js';

const MODEL = {
  kind: 'tiptoe-model',
  format: 1,
  name: 'Slope',
  samplePeriodMs: 100,
  inputs: [{ name: 'a', unit: 'V' }, { name: 'b' }],
  outputs: [{ name: 'y', rest: 0 }],
  processes: [
    {
      output: 0,
      terms: [0, 1].map((channel) => ({ channel, lag: 0 })),
      kernel: { family: 'matern52', lengthScales: [3, 5], signal: 1, noise: 0.1 },
      priorMean: 0,
      guards: [],
      points: [
        [1, 2],
        [3, 4],
        [4, 0],
      ],
      targets: [1, 0, -1],
    },
  ],
};

const simulate = (inputs, ...flags) =>
  tiptoe('simulate', fileOf(JSON.stringify(MODEL), 'model.json'), fileOf(inputs), ...flags);

test('inspect prints JSON or a table, and takes corrections', async () => {
  const file = fileOf('Zeit [ms];p [bar]\n0;1,250\n20;2,500\n');
  expect(JSON.parse((await tiptoe('inspect', file, '--json', '--decimal', '.')).stdout)).toMatchObject({
    rows: 2,
    columns: [
      { name: 'Zeit', unit: 'ms', first: 0, last: 20 },
      { name: 'p', unit: 'bar', first: 1250, last: 2500 },
    ],
    warnings: [],
  });
  expect((await tiptoe('inspect', file)).stdout).toMatch(
    /2 rows, 20 ms apart[^]*p +bar +number +1.25 +2.5\nWarning/,
  );
});

test('simulate gives a row for each row, however the columns are found', async () => {
  const plain = await simulate('a,b\n1,2\n3,4\n4,0\n');
  expect(plain).toMatchObject({ code: 0, stderr: '' });
  expect(plain.stdout.trim().split('\n')).toHaveLength(4);
  expect(await simulate('1\t2\n3\t4\n4\t0')).toMatchObject({
    stdout: plain.stdout,
    stderr: expect.stringContaining('in order as a, b'),
  });
  expect(await simulate('t [s];b;U [mV]\n0;2;1000\n1;4;3000\n9;0;4000', '--map', 'a=U')).toMatchObject({
    stdout: plain.stdout,
    stderr: expect.stringMatching(/converted from mV to V[^]*1000 ms apart.*100 ms/),
  });
});

test('simulate names the place of a missing value', async () => {
  expect(await simulate('a,b\n1,2\n3,\n')).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('line 3, column "b"'),
  });
});

test("inputs of different rates are simulated at the model's period, but not across a gap", async () => {
  const rows = times(41, (k) => (k % 2 ? `${k / 20},1,` : `${k / 20},,2`));
  const steady = (await simulate(`a,b\n${'1,2\n'.repeat(20)}`)).stdout;
  expect(await simulate(['t [s],A,B', ...rows].join('\n'))).toMatchObject({
    stdout: steady,
    stderr: expect.stringContaining('one sample every 100 ms'),
  });
  expect(await simulate(['t [s],A,B', ...rows.toSpliced(10, 12)].join('\n'))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('have a gap'),
  });
});

test.each(['inspect', 'fit'])('%s shows how far it has read, and stops on a signal', async (command) => {
  const file = endlessTdms();
  const flags =
    command === 'fit' ? ['--inputs', 'c1,c2,c3,c4', '--outputs', 'c5', '--out', `${file}.json`] : [];
  const { child, output, done } = startTiptoe(command, file, ...flags);
  await vi.waitFor(() => expect(output.stderr).toMatch(/\d+% Reading endless.tdms/), 60_000);
  child.kill('SIGINT');
  expect(await done).toMatchObject({ code: 130, stdout: '' });
  expect(existsSync(`${file}.json`)).toBe(false);
});

test("a stored campaign's samples are the same in MDF as in CSV", async () => {
  const [mdf, csv] = [fileOf('', 'samples.mf4'), fileOf('')];
  for (const [format, out] of [
    ['mf4', mdf],
    ['csv', csv],
  ])
    expect(
      (await tiptoe('export', 'test/fixtures/format-2/campaign', '--format', format, '--units', '--out', out))
        .code,
    ).toBe(0);
  const [header, ...rows] = readFileSync(csv, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  expect(header.pop()).toBe('exported_by');
  for (const row of rows) expect(row.pop()).toMatch(/^Tiptoe /);
  const other = Mdf.fromBytes(readFileSync(mdf));
  const signals = other.channelNames().map((name) => other.read(name));
  expect(signals.map(({ name, unit }) => (unit ? `${name} [${unit}]` : name))).toEqual(header);
  expect(rows.map((_, k) => signals.map(({ values }) => `${values[k]}`))).toEqual(rows);
});

test("a profile runs at its header's period, unless the engineer gives another", () => {
  const campaign = { samplePeriodMs: 100, inputs: [{ name: 'u', min: 0, max: 9 }] };
  const path = fileOf('Sample rate: 10 Hz\nu\n0\n2\n4\n');
  expect(readProfile(campaign, { path }).rows.flat()).toEqual([0, 2, 4]);
  const slower = readProfile(campaign, { path, read: { samplePeriodMs: 200 } });
  expect(slower.rows.flat()).toEqual([0, 1, 2, 3, 4].map((value) => expect.closeTo(value, 9)));
  expect(slower.notes.join()).not.toMatch(/100 ms apart/);
});
