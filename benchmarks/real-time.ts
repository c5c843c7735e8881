// The rail example on a real clock, timed from the bench's side of a TCP link.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { once } from 'node:events';
import { campaignSchema } from '../shared/campaign.ts';
import { figure } from '../shared/format.ts';
import { PUNCTUAL_MS } from '../shared/tally.ts';
import { readSettings } from '../src-main/campaign/folder.ts';
import { prepareNew } from '../src-main/campaign/launch.ts';
import { packageFile } from '../src-main/paths.ts';
import { now, type Arrival } from './timed-bench.ts';

const EMERGENCY_STOPS = 10;

/** Runs the rail against a bench in a thread of its own. Returns what arrived there, and when. */
async function timedRun(stopAfterMs?: number) {
  const bench = new Worker(new URL('timed-bench.mjs', import.meta.url));
  const [address] = (await once(bench, 'message')) as [string];
  const folder = mkdtempSync(join(tmpdir(), 'tiptoe-'));
  const example = readSettings(packageFile('examples/rail.json'));
  const initialSections = stopAfterMs ? 2 : example.initialSections;
  const campaign = campaignSchema.parse({ ...example, initialSections, bench: { driver: 'line', address } });
  const { run, done } = (await prepareNew(campaign, folder)).start();
  let orderedAt = NaN;
  if (stopAfterMs) {
    // Timed from when the order is due, so that a busy event loop counts against it.
    orderedAt = now() + stopAfterMs;
    await sleep(stopAfterMs);
    run.emergencyStop();
  }
  const ending = await done;
  bench.postMessage('report');
  const [arrivals] = (await once(bench, 'message')) as [Arrival[]];
  await bench.terminate();
  rmSync(folder, { recursive: true });
  return { campaign, figures: run.figures, ending, arrivals, orderedAt };
}

export async function realTime(): Promise<void> {
  const { campaign, figures, ending, arrivals } = await timedRun();
  const times = arrivals.filter(({ verb }) => verb === 'SET').map(({ at }) => at);
  // A time that the clock skipped counts as a sample that missed it.
  const period = campaign.samplePeriodMs;
  const due = Math.round((times[times.length - 1] - times[0]) / period) + 1;
  const offsets = times.map((at) => Math.abs(at - times[0] - period * Math.round((at - times[0]) / period)));
  const punctual = offsets.filter((offset) => offset <= PUNCTUAL_MS).length;
  console.log(`Rail, ${figures.explored} sections at ${campaign.samplePeriodMs} ms: ${ending.outcome}`);
  console.log(
    `  late plans: ${figures.latePlans} (${figure((100 * figures.latePlans) / figures.explored, 2)}%)`,
  );
  console.log(
    `  samples within ${PUNCTUAL_MS} ms of their time: ${figure((100 * punctual) / due)}%, worst ${figure(Math.max(...offsets), 3)} ms, ${due - times.length} skipped`,
  );

  const delays: number[] = [];
  for (let i = 0; i < EMERGENCY_STOPS; i++) {
    const { arrivals, orderedAt } = await timedRun(1500 + 53 * i);
    delays.push(arrivals.find(({ verb }) => verb === 'SAFE')!.at - orderedAt);
  }
  console.log(
    `  emergency stop to the bench, worst of ${EMERGENCY_STOPS}: ${figure(Math.max(...delays), 2)} ms`,
  );
}
