// Against node-opcua's server. What every driver must do is in conformance.test.js.
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { createBench } from '../../src-main/bench/create.ts';
import { requireMeasurement } from '../../src-main/campaign/supervisor.ts';
import { Service } from '../../src-main/service/service.ts';
import { readingAt, rigSettings, SAFE_POINT } from '../support/bench-rigs.js';
import { launch, tiptoe, TIPTOE } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { node, opcUaDevice, PASSWORD } from '../support/opcua-rig.js';
import { until } from '../support/real-time.js';
import { testWith } from '../support/tools.js';

const refusal = (message) => ({ name: 'InputError', message: expect.stringMatching(message) });

async function rig(changes) {
  const device = await opcUaDevice();
  const short = { samplePeriodMs: 150, sectionSamples: 2, initialSections: 3, sections: 0 };
  const campaign = campaignSchema.parse(
    rigSettings({ ...device.settings, address: device.address, timeoutMs: 5000, ...changes }, short),
  );
  const [bench, service] = [createBench(campaign), new Service(scratchFolder())];
  onTestFinished(() => Promise.all([bench.close(), service.close()]));
  rmSync(join(process.env.TIPTOE_HOME, 'opcua', 'servers'), { recursive: true, force: true });
  const ask = async (name, input) => JSON.parse(await service.call(name, JSON.stringify(input)));
  return { device, campaign, bench, ask };
}

test.each(['sign', 'encrypt'])(
  'security "%s" takes consent to the certificate, and then the right password',
  async (security) => {
    const { bench, campaign, ask } = await rig({ security, user: 'ada' });
    const device = campaign.bench;
    const needs = async () => (await ask('listNeeds', { bench: device })).result.map(({ need }) => need);
    await expect(bench.open()).rejects.toMatchObject(refusal(/certificate that this computer does not know/));
    const [{ fingerprint }] = await needs();
    expect((await ask('trustServer', { device, fingerprint: fingerprint.replace(/./, 'G') })).error).toMatch(
      /Not trusted/,
    );
    expect(await needs()).toMatchObject([{ kind: 'certificate' }]);
    await ask('trustServer', { device, fingerprint });

    await ask('givePassword', { device, password: 'wrong' });
    await expect(bench.open()).rejects.toMatchObject(refusal(/has refused the password of ada/));
    expect(await needs()).toMatchObject([{ kind: 'password', user: 'ada' }]);
    await ask('givePassword', { device, password: PASSWORD });
    await bench.open();
    await bench.arm(60_000, SAFE_POINT);
    await bench.set([5, 3]);
    expect(await bench.get()).toEqual(readingAt([5, 3]));
    expect((await bench.look()).identity).toMatch(
      security === 'sign' ? /, signed, as ada/ : /signed and encrypted, as ada/,
    );
  },
);

test.each([
  [{ status: 'BadSensorFailure' }, /sum read BadSensorFailure, which is no measurement/],
  [{ status: 'UncertainLastUsableValue' }, /UncertainLastUsableValue/],
  [{ at: new Date(0) }, /a value that is \d+ ms old/],
])('a value with %j is no measurement', async (quality, message) => {
  const { bench, campaign, device } = await rig({ staleMs: 60_000 });
  await bench.open();
  device.quality = quality;
  const reading = await bench.get();
  expect(() => requireMeasurement(campaign, reading)).toThrow(message);
});

test('nodes are found by browsing, with what keeps each from being used', async () => {
  const { ask, campaign } = await rig();
  const below = async (under) =>
    (await ask('listSignals', { device: campaign.bench, search: '', under })).result.choices;
  const adder = (await below('')).find(({ label }) => label === 'Adder');
  expect(adder.opens).toBe(true);
  const found = Object.fromEntries((await below(adder.signal)).map((choice) => [choice.label, choice]));
  expect(found.a).toEqual({ signal: node('a'), label: 'a', detail: 'Float', opens: false });
  expect([found.sum.unwritable, found.label.unusable]).toEqual([
    expect.stringMatching(/read-only/),
    expect.stringMatching(/String/),
  ]);
});

test('a 64-bit integer keeps its sign, under a namespace’s URI', async () => {
  const { device, bench } = await rig({
    inputs: { a: { signal: node('total'), scale: 1e-10 }, b: { signal: node('b') } },
    trip: { signal: 'nsu=http://opcfoundation.org/UA/;i=2259' },
  });
  await bench.open();
  await bench.arm(60_000, SAFE_POINT);
  await bench.set([-3, 1]);
  expect((await bench.get()).inputs).toEqual([-3, 1]);
  expect(device.total).toEqual([0xfffffff9, 0x03dc5400]);
});

test.each([
  [{ heartbeat: { signal: node('nothing') } }, /bench\.heartbeat\.signal: .* gives BadNodeIdUnknown/],
  [{ heartbeat: { signal: 'alive' } }, /is no node id/],
  [{ heartbeat: { signal: node('tripped') } }, /is read-only for this user/],
])('a map with %j is refused', async (changes, message) => {
  await expect((await rig(changes)).bench.open()).rejects.toMatchObject(refusal(message));
});

const PTY = `import pty, sys; sys.exit(pty.spawn(sys.argv[1:]) >> 8)`;

testWith(['python3', '-V'], 'python3')(
  'at a terminal both are asked for, and the password is neither shown nor kept',
  async () => {
    const { campaign, device } = await rig({ security: 'encrypt', user: 'ada' });
    const folder = scratchFolder();
    const [file, out] = [join(folder, 'settings.json'), join(folder, 'run')];
    writeFileSync(file, JSON.stringify(campaign));
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !name.includes('PASSWORD')),
    );
    expect(await tiptoe('run', file, '--out', out, '--yes')).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(/does not know/),
    });

    const { child, output, done } = launch(
      'python3',
      ['-c', PTY, process.execPath, TIPTOE, 'run', file, '--out', out, '--yes'],
      { stdio: 'pipe', env },
    );
    for (const [prompt, answer] of [
      ['Trust it?', 'y'],
      ['Password of ada', PASSWORD],
    ]) {
      await until(() => output.stdout.includes(prompt));
      child.stdin.write(`${answer}\r`);
    }
    expect((await done).code).toBe(0);
    expect((await device.state()).history.at(-1)).toEqual({ inputs: SAFE_POINT, enabled: false });
    expect(
      (await tiptoe('export', out, '--format', 'report', '--out', join(folder, 'report.html'))).code,
    ).toBe(0);
    const kept = [folder, process.env.TIPTOE_HOME]
      .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => join(root, name)))
      .filter((path) => statSync(path).isFile());
    expect(
      [output.stdout, ...kept.map((path) => readFileSync(path, 'utf8'))].filter((text) =>
        text.includes(PASSWORD),
      ),
    ).toEqual([]);

    const safe = await launch(process.execPath, [TIPTOE, 'safe', out], {
      env: { ...env, TIPTOE_OPCUA_PASSWORD: PASSWORD },
    }).done;
    expect(safe).toEqual({ code: 0, stdout: 'The bench has confirmed its safe state.\n', stderr: '' });
  },
);
