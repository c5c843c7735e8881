import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { hill, hillSettings, runInProcess } from '../support/campaigns.js';
import { hillBench, hillFiles, journalOf, startTiptoe, tiptoe } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { expectMadeSafe, until } from '../support/real-time.js';
import { storeCampaign } from '../support/stored.js';

let learned;
beforeAll(async () => (learned = await runInProcess(hillSettings({ sections: 15 }), hill())));

/** The finished campaign, at a bench of its own. */
async function finished(targetRmse, options, output) {
  const mock = await hillBench(options);
  const { campaign } = learned;
  const clock = options?.clock ?? 'step';
  const records = learned.records.map((record) => (record.type === 'start' ? { ...record, clock } : record));
  const scratch = scratchFolder();
  const settings = {
    ...campaign,
    bench: { driver: 'line', address: mock.address },
    outputs: [{ ...campaign.outputs[0], targetRmse, ...output }],
  };
  const folder = storeCampaign(join(scratch, 'run'), settings, records);
  const file = (name, text) => (writeFileSync(join(scratch, name), text), join(scratch, name));
  const exported = async (format, ...flags) => {
    const { stderr } = await tiptoe(
      'export',
      folder,
      '--format',
      format,
      '--out',
      join(scratch, 'out'),
      ...flags,
    );
    return { stderr, text: readFileSync(join(scratch, 'out'), 'utf8') };
  };
  return { mock, folder, scratch, file, exported };
}

test('a passed verification stays with the campaign and its exports, until more sections change the model', async () => {
  const { mock, folder, scratch, exported } = await finished(0.5);
  const { code, stdout } = await tiptoe('verify', folder, '--samples', '60', '--json');
  const { passed, outputs } = JSON.parse(stdout);
  expect([code, passed, outputs.p.targetRmse, outputs.p.rmse < 0.5, outputs.p.bandHolds > 0.8]).toEqual([
    0,
    true,
    0.5,
    true,
    true,
  ]);
  expectMadeSafe(mock);
  expect((await exported('report')).text).toContain('Passed: every target is met.');
  expect(await exported('python')).toEqual({
    stderr: '',
    text: expect.stringContaining('Verified on the bench'),
  });
  const { text } = await exported('csv', '--units');
  expect(text.split('\n')[0]).toBe(
    'time [s],a [V],b,p [MPa],a_demand [V],b_demand,run,section,kind,unsafe,exported_by',
  );
  expect(text.match(/,verify,/g)).toHaveLength(60);
  await exported('json');
  cpSync(join(scratch, 'out'), join(scratch, 'model.json'));
  await tiptoe('export', join(scratch, 'model.json'), '--format', 'report', '--out', join(scratch, 'r.html'));
  expect(readFileSync(join(scratch, 'r.html'), 'utf8')).toContain('Passed: every target is met.');

  expect((await tiptoe('resume', folder)).stderr).toMatch(/is finished.*--sections/);
  expect((await tiptoe('resume', folder, '--sections', '3')).stdout).toMatch(/Sections +18 of 18/);
  expect((await exported('report')).text).toContain('Outdated: the model has learned more since.');
  expect(JSON.parse((await exported('json')).text).checks).toBeUndefined();
});

test('a missed target is status 3, and a caution with every export', async () => {
  const { folder, exported } = await finished(0.01);
  const { code, stdout } = await tiptoe('verify', folder, '--samples', '30');
  expect([code, stdout]).toEqual([3, expect.stringContaining('Missed: p misses its target of 0.01 MPa')]);
  const { stderr, text } = await exported('c');
  for (const said of [stderr, text]) expect(said).toContain('Caution: Verification. Missed');
  expect((await tiptoe('advise', folder)).stdout).toMatch(
    /^More sections will not help: the sensor's noise on p/,
  );
});

test('a profile of one row is status 3, and is said to be no pass before and after it is run', async () => {
  const { folder, file } = await finished(0.5);
  const profile = file('own.csv', 'a,b\n4,0\n');
  const { code, stdout, stderr } = await tiptoe('verify', folder, '--profile', profile, '--json');
  expect([code, JSON.parse(stdout)]).toMatchObject([3, { passed: false, result: 'inconclusive' }]);
  expect(stderr).toMatch(/cannot pass: it has only 1 sample[^]*Inconclusive: it has only 1 sample/);
});

test('the profile to a best point at the limit stops short of it, says where, and is run whole', async () => {
  const { folder, scratch } = await finished(0.5);
  const profile = join(scratch, 'way.csv');
  const found = await tiptoe(
    'optimise',
    folder,
    '--maximise',
    'p',
    '--at',
    'b=0',
    '--profile',
    profile,
    '--json',
  );
  const { at, binding } = JSON.parse(found.stdout);
  expect(binding).toContainEqual({ kind: 'limit', name: 'p' });
  const held = Number(readFileSync(profile, 'utf8').trim().split('\n').at(-1).split(',')[1]);
  expect(held).toBeLessThan(at.a);
  expect(held).toBeGreaterThan(0.9 * at.a);
  expect(Number(/stops short of the point, at a (\S+) V/.exec(found.stderr)[1])).toBeCloseTo(held, 2);
  const { code, stdout } = await tiptoe('verify', folder, '--profile', profile, '--json');
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { passed: true, skipped: [] }]);
});

test.for([
  ['its limit', {}],
  ['its trip level', { trip: 18.5 }],
])('a rig that crosses %s is status 3, and a shorter pass is told that this stands', async ([, output]) => {
  const plant = hill(0.05, 2);
  let samples = 0;
  const step = (demand) => (samples++ === 50 ? [19] : plant(demand));
  const { folder, exported } = await finished(5, { step }, output);
  const crossed = await tiptoe('verify', folder, '--samples', '80');
  const failure = 'Failed: p was beyond its limit in 1 sample';
  expect([crossed.code, crossed.stdout]).toEqual([3, expect.stringContaining(failure)]);

  const { code, stdout, stderr } = await tiptoe('verify', folder, '--samples', '60', '--json');
  expect([code, JSON.parse(stdout).standing]).toEqual([0, [expect.stringContaining(failure)]]);
  expect(stderr).toContain(`An earlier result stands. ${failure}`);
  expect((await tiptoe('verify', folder, '--samples', '40')).stdout).toMatch(
    /Still stands +Failed: p was beyond/,
  );
  expect((await exported('report')).text).not.toContain('Passed');
});

test('on a real clock a profile is resampled, ramped and cut where it is at risk', async () => {
  const { mock, folder, file } = await finished(undefined, { clock: 'real' });
  const profile = file(
    'own.csv',
    'time [s];U [V];b\n0;3;0\n0,2;3;0\n0,22;5;0\n0,4;5;0\n0,8;10;0\n1,2;4;0\n1,4;4;0,1\n',
  );
  const { code, stdout, stderr } = await tiptoe(
    'verify',
    folder,
    '--profile',
    profile,
    '--map',
    'a=U',
    '--json',
  );
  expect([code, JSON.parse(stdout).outputs.p.targetRmse]).toEqual([0, null]);
  expect(stderr).toMatch(
    /would be at risk, and is not run: 0.\d+ to 1.?\d* s[^]*1 step beyond an input's largest/,
  );
  const a = mock.received('SET').map(({ values }) => values[0]);
  expect(Math.max(...a)).toBeLessThan(7.9);
  expect(Math.max(...a.map((value, k) => Math.abs(value - (a[k - 1] ?? 3))))).toBeLessThanOrEqual(1);
  expectMadeSafe(mock);
});

test('a bad profile is named with its line, and no bench hears of it', async () => {
  const { mock, folder, file } = await finished();
  const cases = [
    ['a,b\n3,0\n11,0\n', /p.csv, line 3, column "a": 11 lies outside the range of a, 0 to 10/],
    ['a,b\n3,0\n3,\n3,0\n', /p.csv, line 3, column "b": the value is missing/],
    ['a [mV],b\n3,0\n3,0\n', /column "a" is in mV, but a is in V/],
    ['a,c\n3,0\n3,0\n', /no column is named "b"/],
    ['time,a,b\n0,3,0\n1,3,0\n3,3,0\n2,3,0\n', /p.csv, line 5: the time is missing, or runs backwards/],
    ['time,a,b\n2,3,0\n1,3,0\n', /the times in column "time" do not rise/],
    ['time,a,b\n0,3,0\n1e9,3,0\n', /longer than 20000 samples/],
    ['a,b\n10,0\n10,0\n', /all of the profile would be at risk/],
  ];
  for (const [text, message] of cases)
    expect(await tiptoe('verify', folder, '--profile', file('p.csv', text))).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  expect([mock.requests, journalOf(folder).length]).toEqual([[], learned.records.length]);
});

test('one that is stopped or fails has no verdict, and the campaign stays finished', async () => {
  let refusing = false;
  const tamper = ({ verb }, mock) => void (refusing && verb === 'SET' && (mock.armed = false));
  const { mock, folder, exported } = await finished(0.5, { clock: 'real', tamper });
  const stopped = startTiptoe('verify', folder, '--json');
  await until(() => mock.received('SET').length > 20);
  stopped.child.kill('SIGINT');
  const { code, stdout } = await stopped.done;
  expect([code, JSON.parse(stdout)]).toEqual([
    130,
    expect.objectContaining({ passed: false, outcome: 'stopped' }),
  ]);

  refusing = true;
  const failed = await tiptoe('verify', folder, '--json');
  expect([failed.code, JSON.parse(failed.stdout)]).toEqual([
    1,
    expect.objectContaining({ passed: false, outputs: {} }),
  ]);
  expectMadeSafe(mock);
  expect((await exported('json')).stderr).toBe('');
});

test('sections are added only once the bench has answered', async () => {
  const { mock, folder } = await finished();
  await mock.close();
  expect((await tiptoe('resume', folder, '--sections', '5')).code).toBe(1);
  expect(JSON.parse(readFileSync(join(folder, 'campaign.json'), 'utf8')).sections).toBe(15);
});

test('a run can stop at its target, and then counts as finished', async () => {
  const outputs = [{ name: 'p', unit: 'MPa', max: 18, targetRmse: 0.5 }];
  const { file, out } = hillFiles((await hillBench()).address, { outputs, sections: 2000 });
  const { code, stdout, stderr } = await tiptoe('run', file, '--out', out, '--stop-at-target');
  expect([code, stdout]).toEqual([
    0,
    expect.stringContaining('finished: The estimated error has reached its target.'),
  ]);
  expect(Number(/Sections +(\d+) of/.exec(stdout)[1])).toBeLessThan(300);
  expect(stderr).toMatch(/p is off by about/);
});

test('a validation can be kept, and says if the model has seen its rows', async () => {
  const { folder, file, exported } = await finished();
  const plant = hill(0.05, 9);
  const fresh = learned.samples.map(({ inputs }) => [...inputs, ...plant(inputs)]);
  const unseen = await tiptoe(
    'validate',
    folder,
    file('fresh.csv', ['a,b,p', ...fresh].join('\n')),
    '--keep',
    '--rows',
    '0:',
  );
  const seen = await tiptoe(
    'validate',
    folder,
    file('own.csv', (await exported('csv')).text),
    '--rows',
    '40:80',
  );
  expect([unseen.stderr, seen.stderr]).toEqual([
    expect.not.stringContaining('fitted to'),
    expect.stringContaining('was fitted to some or all of these rows'),
  ]);
  expect(seen.stdout).toContain('own.csv, rows 40 to 79.');
  expect((await exported('report')).text.match(/Validation on \w+\.csv[^<]*?, /g)).toEqual([
    'Validation on fresh.csv, ',
  ]);
});

test('describe takes a point, and refuses one that the model has not got', async () => {
  const { folder } = await finished();
  const { outputs } = JSON.parse((await tiptoe('describe', folder, '--at', 'a=5', '--json')).stdout);
  expect(outputs.p.inputs.a.gain / (2 * 0.16 * 5)).toBeCloseTo(1, 1);
  expect(outputs.p.inputs.b).toMatchObject({ deadTimeMs: 0, settlingMs: 20 });
  for (const at of ['c=1', 'a=11', 'a=x'])
    expect((await tiptoe('describe', folder, '--at', at)).code).toBe(2);
});
