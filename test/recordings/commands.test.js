import { expect, test } from 'vitest';
import { tiptoe } from '../support/cli.js';
import { fileOf } from './files.js';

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
        [4, 0],
      ],
      targets: [1, -1],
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
  expect(await simulate('t [s];b;U [mV]\n0;2;1\n1;4;3\n9;0;4', '--map', 'a=U')).toMatchObject({
    stdout: plain.stdout,
    stderr: expect.stringMatching(/1000 ms apart.*100 ms[^]*in mV.*in V/),
  });
});

test('simulate names the place of a missing value', async () => {
  expect(await simulate('a,b\n1,2\n3,\n')).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('line 3, column "b"'),
  });
});
