// Whole campaigns on a real clock, through the command line.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { startRelay } from '../support/bench-relay.js';
import { rigs, rigSettings, SAFE_POINT } from '../support/bench-rigs.js';
import { journalOf, tiptoe } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { modbusDevice } from '../support/modbus-rig.js';
import { expectClose } from '../support/numbers.js';
import { ptyPair } from '../support/pty.js';

async function run(device, address) {
  const folder = scratchFolder();
  const [file, out] = ['settings.json', 'run'].map((name) => join(folder, name));
  const short = { samplePeriodMs: 150, sectionSamples: 2, initialSections: 3, sections: 1 };
  writeFileSync(file, JSON.stringify(rigSettings({ ...device.settings, address }, short)));
  const { code, stderr } = await tiptoe('run', file, '--out', out);
  expect(stderr).not.toMatch(/^tiptoe: /);
  const journal = journalOf(out);
  const samples = journal.filter(({ type }) => type === 'sample');
  for (const { demand, inputs, outputs } of samples) {
    expectClose(inputs, demand, 0.0051);
    expectClose(outputs, [inputs[0] + inputs[1], inputs[0] - inputs[1]], 0.001);
  }
  expect((await device.state()).history.at(-1)).toEqual({ inputs: SAFE_POINT, enabled: false });
  return { code, samples, ending: journal.at(-1) };
}

async function expectToFinish(device, address) {
  const { code, samples, ending } = await run(device, address);
  expect(ending).toMatchObject({ outcome: 'finished', safeConfirmed: true });
  expect(code).toBe(0);
  expect(samples.length).toBeGreaterThanOrEqual(8);
}

for (const name of ['line', 'SCPI on TCP', 'SCPI on serial'])
  rigs[name].test(`a campaign finishes over ${name}`, async () => {
    const device = await rigs[name].start();
    await expectToFinish(device, (await startRelay(device, rigs[name].medium)).address);
  });

rigs['Modbus RTU'].test("a campaign finishes on pymodbus's own serial server", async () => {
  const cable = await ptyPair();
  await expectToFinish(await modbusDevice('rtu', cable.bench), cable.host);
});

rigs['Modbus TCP'].test("a campaign finishes on pymodbus's own TCP server", async () => {
  const device = await modbusDevice('tcp');
  await expectToFinish(device, `tcp://127.0.0.1:${device.port}`);
});

rigs['Modbus TCP'].test(
  'a campaign that loses its link keeps its samples and leaves the bench safe',
  async () => {
    const device = await modbusDevice('tcp');
    const relay = await startRelay(device, 'tcp');
    relay.tamper = async (reply, send) => {
      if ((await device.state()).beats.length <= 5) return send(reply);
      relay.tamper = undefined;
      await relay.unplug();
      await relay.plug();
    };
    const { code, samples, ending } = await run(device, relay.address);
    expect(ending).toMatchObject({
      outcome: 'failed',
      reason: expect.stringMatching(/lost/),
      safeConfirmed: true,
    });
    expect(code).not.toBe(0);
    expect(samples).toHaveLength(4);
  },
);
