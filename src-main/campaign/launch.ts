// Puts a run together from a folder, a bench and a planner, and takes it apart again.
import type { Campaign } from '../../shared/settings/campaign.ts';
import { InputError } from '../../shared/basics/errors.ts';
import type { Cycle, Ending, JournalRecord } from '../../shared/formats/journal.ts';
import type { Tally } from '../../shared/figures/tally.ts';
import type { Bench, BenchInfo } from '../bench/bench.ts';
import { forgetCatalogs } from '../bench/catalogs/catalog.ts';
import { createBench } from '../bench/create.ts';
import { writeWhole } from '../files/disk.ts';
import { claim } from './claim.ts';
import { Fault } from './fault.ts';
import {
  storedSettings,
  createCampaign,
  journalFile,
  reopenCampaign,
  requireVacant,
  settingsFile,
  settingsText,
  type OpenCampaign,
} from '../journal/folder.ts';
import { goSafe } from './going-safe.ts';
import { JournalRecap } from '../journal/recap.ts';
import { preflight, tryWayOut, type Preflight } from './preflight.ts';
import { withOutcome } from './rescue.ts';
import { amended, requireResumable, requireVerifiable, type Amendments } from './resuming.ts';
import { Run, type RunParts } from './run.ts';
import { seedRecords } from './seeding.ts';
import { requireAsShown } from './shown.ts';
import { requireRealSamples, type Trusted } from '../journal/simulated.ts';
import { salvage } from './stored-rig.ts';
import { startPlanner } from '../workers/start-planner.ts';

/** A new campaign if it has settings, else the one in the folder. `file` is where the settings came from. */
export interface LaunchRequest {
  folder: string;
  campaign?: Campaign;
  file?: string;
  /** The process to name to anyone who is turned away. */
  owner?: number;
  /** The operator moves the inputs, and nothing is planned. */
  manual?: boolean;
  /** The run verifies the model of the campaign in the folder, and learns nothing. */
  cycle?: Cycle;
  amendments?: Amendments;
  /** The settings that the operator has confirmed, with the amendments. The folder must still hold just these. */
  shown?: Campaign;
  /** What to tell the operator first, such as that the last run's rig had to be made safe. */
  warnings?: string[];
}

/** A run whose bench has been checked and is not armed yet. Call `start` or `cancel`, once. */
export interface Prepared {
  campaign: Campaign;
  past: JournalRecap;
  bench: Bench;
  preflight: Preflight;
  /** Rejects, with all let go, if the bench is not fit after all, or if `cancelled` has aborted by then. */
  start(
    watchers?: Pick<RunParts, 'onRecord' | 'onHalt' | 'onProgress'>,
    cancelled?: AbortSignal,
  ): Promise<{ run: Run; done: Promise<Ending> }>;
  cancel(): Promise<void>;
}

interface Source {
  campaign: Campaign;
  past: JournalRecap;
  /** Earlier data, for a new journal. */
  records: JournalRecord[];
  /** Of a journal that is there already. */
  stored?: { tally: Tally; length: number };
  trusted: Trusted;
  /** For messages. */
  file?: string;
  /** Throws unless the settings are still those that were shown. */
  requireUnchanged?(): void;
  save?(): Promise<void>;
  open(): OpenCampaign;
  close?(): Promise<void>;
}

/** The folder is made only when the run starts, so a wrong port or name leaves nothing behind. */
function newSource({ folder, file, owner }: LaunchRequest, campaign: Campaign): Source {
  requireVacant(folder);
  const records = seedRecords(campaign);
  const open = () => {
    const made = createCampaign(folder, campaign, owner);
    // A failure here comes out of the run's own first write, before the bench is armed.
    for (const record of records) made.journal.append(record).catch(() => {});
    return made;
  };
  const seeds = (campaign.seedData ?? []).map(({ path }) => salvage(path).simulated);
  return { campaign, past: new JournalRecap(records), records, trusted: { seeds }, file, open };
}

async function storedSource({ folder, owner, cycle, amendments, shown }: LaunchRequest): Promise<Source> {
  const file = settingsFile(folder);
  let saved: Campaign;
  const stored = reopenCampaign(folder, owner, (campaign, figures) => {
    saved = campaign;
    return amendments ? amended(campaign, figures, amendments) : campaign;
  });
  const { campaign, past, close } = stored;
  try {
    if (shown) requireAsShown(file, campaign, shown);
    (cycle ? requireVerifiable : requireResumable)(folder, stored);
  } catch (error) {
    await close();
    throw error;
  }
  return {
    campaign,
    past,
    records: [],
    stored,
    trusted: { own: past.simulated },
    file,
    requireUnchanged: () => requireAsShown(file, storedSettings(folder), saved),
    save: amendments && (() => writeWhole(file, settingsText(campaign))),
    open: () => stored,
    close,
  };
}

/** Moves nothing, unless the rig may be on and is beyond its limits. */
async function firstLook({ campaign, past, trusted }: Source, bench: Bench): Promise<Preflight> {
  let info: BenchInfo | undefined;
  try {
    requireRealSamples(campaign, trusted);
    info = await bench.open(past.leftToPutBack);
    requireRealSamples(campaign, trusted, info);
    return await preflight(campaign, bench, info);
  } catch (error) {
    const unfit =
      error instanceof Fault &&
      error.code !== 'slow-link' &&
      info?.clock === 'real' &&
      info.enabled !== false;
    throw unfit ? withOutcome(error, await goSafe(bench, { beforeArming: true })) : error;
  }
}

/** A stored campaign comes here through `safeFirst`. `onStop` is called if another process orders the bench safe. */
export async function prepare(request: LaunchRequest, onStop?: () => void): Promise<Prepared> {
  const source = request.campaign ? newSource(request, request.campaign) : await storedSource(request);
  const { campaign, past, records, stored, file } = source;
  const bench = createBench(campaign);
  let release = () => {};
  const letGo = () => bench.close().then(release);
  const cancel = async () => void (await letGo().then(source.close));
  const refuse = async (error: unknown): Promise<never> => {
    await cancel();
    throw error instanceof InputError && file ? new InputError(`${file}: ${error.message}`) : error;
  };

  const withWarnings = (checked: Preflight): Preflight => ({
    ...checked,
    warnings: [...(request.warnings ?? []), ...checked.warnings],
  });

  const who = `process ${request.owner ?? process.pid}, for the campaign "${campaign.name}"`;
  release = await claim(campaign.bench, { who, onStop }).catch(refuse);
  const prepared: Prepared = {
    campaign,
    past,
    bench,
    preflight: await firstLook(source, bench).then(withWarnings, refuse),
    cancel,
    async start(watchers, cancelled) {
      try {
        source.requireUnchanged?.();
      } catch (error) {
        await cancel();
        throw error;
      }
      // The trial of the safe state has written to the bench. Its failure is the one to tell.
      const undoTrial = () => bench.putBack?.().catch(() => {});
      if (prepared.preflight.clock === 'real')
        prepared.preflight = await tryWayOut(campaign, bench).then(
          withWarnings,
          async (error) => (await undoTrial(), refuse(error)),
        );
      let open: OpenCampaign;
      try {
        // The trial may have taken seconds, and saving must not undo an edit.
        source.requireUnchanged?.();
        if (source.save && !cancelled?.aborted) await source.save();
        cancelled?.throwIfAborted();
        open = source.open();
      } catch (error) {
        await undoTrial();
        await cancel();
        throw error;
      }
      const { preflight } = prepared;
      const journal = stored && { file: journalFile(request.folder), end: stored.length };
      const planner = request.manual
        ? undefined
        : startPlanner(campaign, preflight.clock === 'real', journal);
      const run = new Run({
        campaign,
        records,
        tally: stored?.tally,
        cycle: request.cycle,
        rigChanged: request.amendments?.rigChanged,
        journal: open.journal,
        bench,
        preflight,
        planner,
        ...watchers,
      });
      // The folder first: whoever waits for the bench may want to write to it.
      const takeApart = () => Promise.allSettled([open.close().finally(letGo), planner?.end()]);
      return { run, done: run.execute().finally(takeApart) };
    },
  };
  forgetCatalogs();
  return prepared;
}
