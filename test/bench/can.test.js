import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { Adapter } from '../../src-main/bench/can/slcan.ts';
import { createBench } from '../../src-main/bench/create.ts';
import { fileWith } from '../support/adder.js';
import { failure } from '../support/bench-line.js';
import { armedRig, connectRig, rigs, rigSettings, SAFE_POINT } from '../support/bench-rigs.js';
import { launch } from '../support/cli.js';
import { ptyPair } from '../support/pty.js';
import { until } from '../support/real-time.js';
import { testWith } from '../support/tools.js';

const PYTHON = '/usr/bin/python3';
const testWithPythonCan = testWith(
  [PYTHON, '-c', 'import can, serial, shutil; assert shutil.which("socat")'],
  'python-can and socat: apt install python3-can python3-serial socat',
);
const overTcp = { ...rigs.CAN, medium: 'tcp' };

const DBC = `
BO_ 2566844673 Demands: 4 Host
 SG_ page M : 0|4@1+ (1,0) [0|0] "" Rig
 SG_ alive : 4|4@1+ (1,0) [0|2] "" Rig
 SG_ a m1 : 15|16@0- (0.01,0) [-20|20] "" Rig
 SG_ b m2 : 8|12@1- (0.01,0) [-20|20] "" Rig
 SG_ mode : 24|4@1+ (1,0) [0|0] "" Rig
 SG_ torque : 28|4@1+ (10,-50) [0|0] "Nm" Rig
BO_ 291 Results: 3 Rig
 SG_ which M : 0|8@1+ (1,0) [0|0] "" Host
 SG_ sum m0 : 15|16@0- (0.01,0) [-150|150] "" Host
 SG_ difference m1 : 8|16@1+ (0.5,-10) [-10|100] "" Host
`;

testWithPythonCan(
  'python-can hears cyclic multiplexed frames with a counter, and its own are read until they stop',
  async () => {
    const cable = await ptyPair();
    const { child } = launch(PYTHON, ['test/support/can-peer.py', cable.bench], { stdio: 'pipe' });
    const heard = [];
    createInterface(child.stdout).on('line', (line) => heard.push(JSON.parse(line)));
    await until(() => heard.length > 0);
    heard.length = 0;
    const repeat = (...frames) => child.stdin.write(`${JSON.stringify(frames)}\n`);
    const [sum, difference] = [
      [0x123, false, '00ff38'],
      [0x123, false, '011e00'],
    ];
    // The same number as an extended id is another frame.
    repeat(sum, difference, [0x123, true, '007fff']);

    const bench = createBench(
      campaignSchema.parse(
        rigSettings({
          driver: 'can',
          address: cable.host,
          bitRate: 250_000,
          dbc: fileWith('bus.dbc', DBC),
          staleMs: 1000,
          inputs: { a: { signal: 'a' }, b: { signal: 'Demands.b' } },
          outputs: { sum: { signal: 'sum' }, difference: { signal: 'difference' } },
          heartbeat: { signal: 'alive' },
          others: { mode: 5 },
        }),
      ),
    );
    onTestFinished(() => bench.close());
    expect(await bench.open()).toMatchObject({
      watchdog: true,
      wayOut: { safeState: 'sent' },
      warnings: [expect.stringMatching(/also carry Demands.torque = -50 Nm\./)],
    });
    expect([(await bench.get()).outputs, heard]).toEqual([[-2, 5], []]);

    await bench.arm(60_000, SAFE_POINT);
    await bench.set([-2.56, -0.01]);
    await until(() => heard.filter(([, , data]) => data.endsWith('ff0005')).length > 5);
    expect(
      heard
        .slice(-6)
        .map(([id, extended, data]) => [id, extended, data.slice(1)])
        .sort(),
    ).toEqual([
      ...Array(3).fill([0x18fef101, true, '1ff0005']),
      ...Array(3).fill([0x18fef101, true, '2ff0f05']),
    ]);
    expect(heard.map(([, , data]) => Number(data[0]))).toEqual(heard.map((_, k) => k % 3));

    repeat(sum, [0x123, false, '01ffff']);
    await expect
      .poll(() => bench.get())
      .toMatchObject({ outputs: [-2, NaN], why: { difference: expect.stringMatching(/not available/) } });
    repeat(sum);
    await expect
      .poll(() => bench.get().catch((error) => error), { timeout: 10_000 })
      .toMatchObject(
        failure('link', /"Results.difference", in frame 0x123 \(Results\), has stopped arriving/),
      );

    expect(await bench.safe()).toMatchObject({ safeState: 'sent' });
    await bench.close();
    await expect
      .poll(() => heard.slice(-2).map(([, , data]) => data.slice(1)))
      .toEqual(['1006405', '2c80005']);
  },
);

test('lines are put together across chunks, with or without a time stamp, and damaged ones are counted', () => {
  const [adapter, frames] = [new Adapter(), []];
  adapter.onFrame = ({ id, extended, data }) => frames.push([id, extended, data.toString('hex')]);
  const chunks = ['\r\x07t12', '32abCD\rT0000012', '31FF1A2B\rr1230\rz\r', 't1232ab\rt12G0\r'];
  expect(chunks.flatMap((chunk) => adapter.push(Buffer.from(chunk)))).toHaveLength(2);
  expect(frames).toEqual([
    [0x123, false, 'abcd'],
    [0x123, true, 'ff'],
  ]);
});

test('the bit rate is set on a closed channel, and the channel is closed again', async () => {
  const { bench, relay } = await connectRig(overTcp);
  await bench.open();
  await bench.close();
  await expect.poll(() => relay.requests.join('')).toBe('\rC\rS5\rO\rC\r');
});

test('frames stop when no demand has come for the watchdog time', async () => {
  const { bench, history } = await connectRig(overTcp, { cycleMs: 10 });
  await bench.open();
  await bench.arm(400, SAFE_POINT);
  const counts = [];
  const arrivedLately = async () => {
    counts.unshift((await history()).length);
    return counts[0] - counts[3];
  };
  await expect.poll(arrivedLately, { interval: 50, timeout: 3000 }).toBe(0);
  expect(counts[0]).toBeGreaterThan(3);
});

test('a signal of a frame that Tiptoe sends is no read-back', async () => {
  const inputs = { a: { signal: 'a', readBack: 'b' }, b: { signal: 'b' } };
  await expect(armedRig(overTcp, { inputs })).rejects.toThrow(
    /inputs\.a\.readBack: "b" is in frame 0x1 \(Command\), which Tiptoe itself sends/,
  );
});
