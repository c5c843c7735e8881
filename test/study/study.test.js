import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fiveNumbers, studySchema } from '../../shared/settings/study.ts';
import { paperStudy } from '../../src-main/study/paper.ts';
import { runTrial } from '../../src-main/study/trial.ts';
import { hillSettings } from '../support/campaigns.js';
import { hillFiles, startTiptoe, tiptoe } from '../support/cli.js';
import { until } from '../support/real-time.js';

test('box plots use the quartiles that NumPy does', () => {
  expect(fiveNumbers([8, 1, NaN, 4, 2, 16, 32])).toEqual([1, 2.5, 6, 14, 32]);
});

test('a study that is interrupted and continued gives what an unbroken one does', async () => {
  const { folder, file } = hillFiles('COM1');
  const flags = ['--methods', 'lookahead,random', '--alphas', '0.01,0.5', '--seeds', '2'];
  expect(await tiptoe('study', file, '--out', join(folder, 'x'), ...flags)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('must be "simulator"'),
  });
  writeFileSync(
    file,
    JSON.stringify(hillSettings({ sections: 5, bench: { driver: 'simulator', plant: 'stand-in' } })),
  );
  const [whole, broken] = ['whole', 'broken'].map((name) => join(folder, name));
  expect((await tiptoe('study', file, '--out', whole, ...flags)).stdout).toMatch(
    /random α=0\.5 +RMSE 0\.\d+/,
  );

  const { child, done } = startTiptoe('study', file, '--out', broken, '--threads', '1', ...flags);
  const first = join(broken, 'trials', '0-1.json');
  await until(() => statSync(first, { throwIfNoEntry: false }));
  child.kill('SIGINT');
  await done;
  const written = statSync(first).mtimeMs;
  expect(readdirSync(join(broken, 'trials')).length).toBeLessThan(8);
  expect((await tiptoe('study', file, '--out', broken, '--seeds', '3')).stderr).toContain(
    'holds another study',
  );
  expect((await tiptoe('study', '--out', broken)).code).toBe(0);
  expect(statSync(first).mtimeMs).toBe(written);
  for (const name of ['results.csv', 'hill.svg'])
    expect(readFileSync(join(broken, name), 'utf8')).toBe(readFileSync(join(whole, name), 'utf8'));
  expect(readFileSync(join(whole, 'results.csv'), 'utf8').trim().split('\n')).toHaveLength(9);
});

test("every variant of the paper's study runs", async () => {
  for (const { campaign } of studySchema.parse(paperStudy(5)).variants) {
    const { problem, checkpoints } = await runTrial({ ...campaign, sections: 2, initialSections: 4 });
    expect([problem, checkpoints.at(-1).explored]).toEqual([undefined, 2]);
  }
});
