// The rail example on a real clock, timed from the bench's side of a TCP link.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { once } from 'node:events';
import type { CommandName, InputOf, Outcome, ResultOf } from '../shared/api.ts';
import { campaignSchema } from '../shared/campaign.ts';
import { figure } from '../shared/format.ts';
import { PUNCTUAL_MS } from '../shared/tally.ts';
import { readSettings } from '../src-main/campaign/folder.ts';

import { packageFile } from '../src-main/paths.ts';
import { Service } from '../src-main/service/service.ts';
import { now, type Arrival } from './timed-bench.ts';

const EMERGENCY_STOPS = 10;

async function ask<Name extends CommandName>(
  service: Service,
  name: Name,
  input: InputOf<Name>,
): Promise<ResultOf<Name>> {
  const outcome = JSON.parse(await service.call(name, JSON.stringify(input))) as Outcome<ResultOf<Name>>;
  if ('error' in outcome) throw new Error(outcome.error);
  return outcome.result;
}

/** Asks for what the live screen asks for, as often, until the run has ended. */
async function watch(service: Service, id: string): Promise<void> {
  const poll = async (ms: number, request: () => Promise<unknown>) => {
    while (service.running) await request().then(() => sleep(ms));
  };
  await Promise.all([
    poll(600, () => ask(service, 'safetyMap', { id, x: 0, y: 1, at: [2500, 30], rates: [0, 0] })),
    poll(700, () => ask(service, 'timeline', { id })),
    poll(1500, () => ask(service, 'coverage', { id })),
  ]);
}

/** Runs the rail against a bench in a thread of its own. Returns what arrived there, and when. */
async function timedRun(stopAfterMs?: number) {
  const bench = new Worker(new URL('timed-bench.mjs', import.meta.url));
  const [address] = (await once(bench, 'message')) as [string];
  const folder = mkdtempSync(join(tmpdir(), 'tiptoe-'));
  const example = readSettings(packageFile('examples/rail.json'));
  const initialSections = stopAfterMs ? 2 : example.initialSections;
  const campaign = campaignSchema.parse({ ...example, initialSections, bench: { driver: 'line', address } });
  const service = new Service(folder);
  const { id } = await ask(service, 'startRun', { campaign, rehearsal: false, confirmed: true, speed: 0 });
  const watching = watch(service, id);
  let orderedAt = NaN;
  if (stopAfterMs) {
    // Timed from when the order is due, so that a busy event loop counts against it.
    orderedAt = now() + stopAfterMs;
    await sleep(stopAfterMs);
    await ask(service, 'emergencyStop', {});
  }
  await watching;
  const { figures } = (await ask(service, 'live', {}))!;
  await service.close();
  bench.postMessage('report');
  const [arrivals] = (await once(bench, 'message')) as [Arrival[]];
  await bench.terminate();
  rmSync(folder, { recursive: true });
  return { campaign, figures, arrivals, orderedAt };
}

export async function realTime(): Promise<void> {
  const { campaign, figures, arrivals } = await timedRun();
  const times = arrivals.filter(({ verb }) => verb === 'SET').map(({ at }) => at);
  // A time that the clock skipped counts as a sample that missed it.
  const period = campaign.samplePeriodMs;
  const due = Math.round((times[times.length - 1] - times[0]) / period) + 1;
  const offsets = times.map((at) => Math.abs(at - times[0] - period * Math.round((at - times[0]) / period)));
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

  const delays: number[] = [];
  for (let i = 0; i < EMERGENCY_STOPS; i++) {
    const { arrivals, orderedAt } = await timedRun(1500 + 53 * i);
    delays.push(arrivals.find(({ verb }) => verb === 'SAFE')!.at - orderedAt);
  }
  console.log(
    `  emergency stop to the bench, worst of ${EMERGENCY_STOPS}: ${figure(Math.max(...delays), 2)} ms`,
  );
}
