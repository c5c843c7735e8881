import type { SimulatorName } from '../../shared/settings/bench/schema.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { createBench } from '../bench/create.ts';
import { servePlant, type ServedPlant, type ServeOptions } from '../bench/serve.ts';
import { plants } from '../bench/simulators/plants.ts';
import { claim } from '../campaign/claim.ts';
import { hintRecords } from '../campaign/hinting.ts';
import { preflight, untried, type Preflight } from '../campaign/preflight.ts';

export { valuesOf } from '../bench/meter.ts';
export { listPorts } from '../bench/ports.ts';
export type { Preflight };

export const serveSimulator = (name: SimulatorName, options: ServeOptions): Promise<ServedPlant> =>
  servePlant(plants[name], options);

/** The checks that come before arming, as far as they move nothing. */
export async function checkBench(campaign: Campaign): Promise<Preflight & { untried: string[] }> {
  hintRecords(campaign);
  const release = await claim(campaign.bench, { who: `process ${process.pid}, which is checking it` });
  const bench = createBench(campaign);
  try {
    const info = await bench.open();
    return { ...(await preflight(campaign, bench, info)), untried: untried(campaign, info) };
  } finally {
    await bench.close();
    release();
  }
}
