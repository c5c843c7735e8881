// Puts a run together from a folder, a bench and a planner thread, and takes it apart again.
import type { Campaign } from '../../shared/campaign.ts';
import { InputError } from '../../shared/errors.ts';
import type { Ending } from '../../shared/journal.ts';
import { Tally } from '../../shared/tally.ts';
import type { Bench } from '../bench/bench.ts';
import { createBench } from '../bench/create.ts';
import {
  createCampaign,
  reopenCampaign,
  requireVacant,
  settingsFile,
  type OpenCampaign,
  type Stored,
} from './folder.ts';
import { preflight, type Preflight } from './preflight.ts';
import { Run, type RunParts } from './run.ts';
import { seedRecords } from './seeding.ts';
import { startPlanner } from './threads/planner-thread.ts';

/** A run whose bench has been checked and is not armed yet. Call `start` or `cancel`, once. */
export interface Prepared extends Stored {
  bench: Bench;
  preflight: Preflight;
  start(watchers?: Pick<RunParts, 'onRecord' | 'onHalt' | 'onProgress'>): { run: Run; done: Promise<Ending> };
  cancel(): Promise<void>;
}

/** `source` is the file that the settings came from, for messages. */
async function prepare(
  stored: Stored,
  source: string | undefined,
  open: () => OpenCampaign,
  release?: () => Promise<void>,
): Promise<Prepared> {
  const { campaign, records } = stored;
  const bench = createBench(campaign);
  const cancel = async () => {
    await bench.close();
    await release?.();
  };
  try {
    const checked = await preflight(campaign, bench);
    const start: Prepared['start'] = (watchers) => {
      const { journal, close } = open();
      const planner = startPlanner(campaign, checked.clock === 'real');
      const run = new Run({ campaign, records, journal, bench, preflight: checked, planner, ...watchers });
      return {
        run,
        done: run.execute().finally(() => Promise.allSettled([bench.close(), planner.end(), close()])),
      };
    };
    return { campaign, records, bench, preflight: checked, start, cancel };
  } catch (error) {
    await cancel();
    throw error instanceof InputError && source ? new InputError(`${source}: ${error.message}`) : error;
  }
}

/** The folder is made only when the run starts, so a wrong port or name leaves nothing behind. */
export async function prepareNew(campaign: Campaign, folder: string, file?: string): Promise<Prepared> {
  requireVacant(folder);
  const records = seedRecords(campaign);
  return prepare({ campaign, records }, file, () => {
    const open = createCampaign(folder, campaign);
    // A failure here comes out of the run's own first write, before the bench is armed.
    for (const record of records) open.journal.append(record).catch(() => {});
    return open;
  });
}

export async function prepareResume(folder: string): Promise<Prepared> {
  const open = reopenCampaign(folder);
  const { ending, explored } = new Tally(open.campaign, open.records).figures;
  if (ending?.outcome === 'finished' && explored >= open.campaign.sections) {
    await open.close();
    throw new InputError(
      `${folder}: this campaign is finished. To take it further, raise "sections" in its campaign.json.`,
    );
  }
  return prepare(open, settingsFile(folder), () => open, open.close);
}
