import type { SimulatorName } from '../../shared/bench-settings.ts';
import type { Campaign } from '../../shared/campaign.ts';
import { createBench } from '../bench/create.ts';
import { servePlant, type ServedPlant, type ServeOptions } from '../bench/serve.ts';
import { plants } from '../bench/simulators/plants.ts';
import { preflight, type Preflight } from '../campaign/preflight.ts';

export { listPorts } from '../bench/ports.ts';
export type { Preflight };

export const serveSimulator = (name: SimulatorName, options: ServeOptions): Promise<ServedPlant> =>
  servePlant(plants[name], options);

/** The checks that come before arming, on their own. */
export async function checkBench(campaign: Campaign): Promise<Preflight> {
  const bench = createBench(campaign);
  try {
    return await preflight(campaign, bench);
  } finally {
    await bench.close();
  }
}
