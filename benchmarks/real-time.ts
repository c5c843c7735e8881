// The rail example on a real clock, timed from the bench's side of a TCP link.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { campaignSchema, type Campaign } from '../shared/campaign.ts';
import { figure } from '../shared/format.ts';
import { PUNCTUAL_MS } from '../shared/tally.ts';
import { readSettings } from '../src-main/campaign/folder.ts';
import { lowest } from '../src-main/numerics/vectors.ts';
import { packageFile } from '../src-main/paths.ts';
import { startApplication, type Application } from './application.ts';
import { openScreen } from './browser.ts';
import { now, type Arrival } from './timed-bench.ts';

const EMERGENCY_STOPS = 10;

const FAST = { periodMs: 20, seeds: [11, 12, 13, 14] };

/** Runs the rail against a bench in a thread of its own. Returns what arrived there, and when. */
async function timedRun({ ask }: Application, changes: Partial<Campaign> = {}, stopAfterMs?: number) {
  const bench = new Worker(new URL('timed-bench.mjs', import.meta.url));
  const [address] = (await once(bench, 'message')) as [string];
  const example = readSettings(packageFile('examples/rail.json'));
  const campaign = campaignSchema.parse({ ...example, ...changes, bench: { driver: 'line', address } });
  await ask('startRun', { campaign, rehearsal: false, confirmed: true, speed: 0 });
  let orderedAt = NaN;
  if (stopAfterMs) {
    await sleep(stopAfterMs);
    orderedAt = now();
    await ask('emergencyStop', {});
  }
  let view;
  while ((view = (await ask('live', {}))!).state !== 'ended') await sleep(1000);
  bench.postMessage('report');
  const [arrivals] = (await once(bench, 'message')) as [Arrival[]];
  await bench.terminate();
  return { campaign, figures: view.figures, arrivals, orderedAt };
}

function report({ campaign, figures, arrivals }: Awaited<ReturnType<typeof timedRun>>): void {
  const times = arrivals.filter(({ verb }) => verb === 'SET').map(({ at }) => at);
  // A time that the clock skipped counts as a sample that missed it.
  const period = campaign.samplePeriodMs;
  const due = Math.round((times[times.length - 1] - times[0]) / period) + 1;
  const offset = (at: number, origin: number) =>
    Math.abs(at - origin - period * Math.round((at - origin) / period));
  // The first sample may be as late as any other, so the schedule is where arrivals lie closest together.
  const origin = lowest(times, (own) => -times.filter((at) => offset(at, own) < 1).length);
  const offsets = times.map((at) => offset(at, origin));
  const punctual = offsets.filter((offset) => offset <= PUNCTUAL_MS).length;
  console.log(
    `Rail, ${figures.explored} sections at ${campaign.samplePeriodMs} ms: ${figures.ending?.outcome}`,
  );
  console.log(
    `  late plans: ${figures.latePlans} (${figure((100 * figures.latePlans) / figures.explored, 2)}%)`,
  );
  console.log(
    `  samples within ${PUNCTUAL_MS} ms of their time: ${figure((100 * punctual) / due)}%, worst ${figure(Math.max(...offsets), 3)} ms, ${due - times.length} skipped`,
  );
}

export async function fast(): Promise<void> {
  const application = await startApplication();
  for (const seed of FAST.seeds) report(await timedRun(application, { samplePeriodMs: FAST.periodMs, seed }));
  await application.close();
}

/** With `watched`, a browser on the same machine shows the live screen, with its maps and metrics. */
export async function realTime(watched: boolean): Promise<void> {
  const application = await startApplication();
  const screen = watched ? await openScreen(application.url, 'Live') : undefined;
  report(await timedRun(application));
  const delays: number[] = [];
  for (let i = 0; i < EMERGENCY_STOPS; i++) {
    const { arrivals, orderedAt } = await timedRun(application, { initialSections: 2 }, 1500 + 53 * i);
    delays.push(arrivals.find(({ verb, at }) => verb === 'SAFE' && at > orderedAt)!.at - orderedAt);
  }
  console.log(
    `  emergency stop to the bench, worst of ${EMERGENCY_STOPS}: ${figure(Math.max(...delays), 2)} ms`,
  );
  await screen?.close();
  await application.close();
}
