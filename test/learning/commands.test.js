import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startTiptoe, tiptoe } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { plants, record } from '../support/recorded-plants.js';

function files(length) {
  const folder = scratchFolder();
  const write = (name, header, rows) => {
    writeFileSync(join(folder, name), [header, ...rows].join('\n'));
    return join(folder, name);
  };
  const rows = record(plants.wienerHammerstein, length);
  const [log, out] = [write('log.csv', 'u [V],y [bar]', rows), join(folder, 'model.json')];
  return {
    folder,
    write,
    rows,
    log,
    out,
    fit: ['fit', log, '--inputs', 'u', '--outputs', 'y', '--out', out],
  };
}

test('fit writes a model with units, and validate scores it on the rows asked for alone', async () => {
  const { write, rows, log, out, fit } = files(200);
  const fitted = await tiptoe(...fit, '--rows', '0:120', '--meta', 'rig=a=1, b=2', '--meta', '__proto__=x');
  expect(fitted).toMatchObject({ code: 0, stdout: expect.stringMatching(/Free run +RMSE [\d.]+ bar/) });
  const model = JSON.parse(readFileSync(out, 'utf8'));
  expect(JSON.stringify(model.meta)).toBe('{"rig":"a=1, b=2","__proto__":"x"}');
  expect(model.made.version).toMatch(/^\d+\.\d+\.\d+/);
  expect(model.inputs[0]).toMatchObject({ unit: 'V', max: Math.max(...rows.slice(0, 120).map(([u]) => u)) });
  const validate = async (...args) =>
    JSON.parse((await tiptoe('validate', out, ...args, '--warmup', '10', '--json')).stdout);
  const part = await validate(log, '--rows', '120:200');
  expect(part.scoredRows).toBe(70);
  expect(part.outputs.y.rmse).toBeLessThan(0.15);
  const alone = await validate(write('tail.csv', 'a,b', rows.slice(120)), '--map', 'u=a,y=b');
  expect(alone.outputs).toEqual(part.outputs);
});

test('bad input ends with status 2 and writes nothing', async () => {
  const { folder, log, fit } = files(50);
  for (const [flags, message] of [
    [['--rows', '9:3'], /FROM less than TO/],
    [['--outputs', 'u'], /named twice/],
    [['--out', log], /overwrite/],
  ])
    expect(await tiptoe(...fit, ...flags)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(folder)).toEqual(['log.csv']);
});

test.skipIf(process.platform === 'win32')(
  'Ctrl+C ends a fit with status 130 and leaves no file',
  async () => {
    const { folder, fit } = files(1000);
    const { child, done } = startTiptoe(...fit);
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    expect((await done).code).toBe(130);
    expect(readdirSync(folder)).toEqual(['log.csv']);
  },
);
