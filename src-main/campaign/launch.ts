// Puts a run together from a folder, a bench and a planner, and takes it apart again.
import { allowedDeviation, type Campaign } from '../../shared/settings/campaign.ts';
import { InputError } from '../../shared/basics/errors.ts';
import type { Cycle, Ending, JournalRecord } from '../../shared/formats/journal.ts';
import { safeStateInWords, type SafeOutcome } from '../../shared/wording/safe-state.ts';
import type { Tally } from '../../shared/figures/tally.ts';
import type { Bench, BenchInfo } from '../bench/bench.ts';
import { forgetCatalogs } from '../bench/catalogs/catalog.ts';
import { createBench } from '../bench/create.ts';
import { writeWhole } from '../files/disk.ts';
import { claim } from './claim.ts';
import { Fault } from './fault.ts';
import {
  createCampaign,
  journalFile,
  reopenCampaign,
  requireCampaign,
  requireVacant,
  settingsFile,
  settingsText,
  type OpenCampaign,
} from './folder.ts';
import { goSafe } from './going-safe.ts';
import { JournalRecap } from './recap.ts';
import { preflight, tryWayOut, type Preflight } from './preflight.ts';
import { refuseSafely, withOutcome } from './rescue.ts';
import { amended, requireResumable, requireVerifiable, type Amendments } from './resuming.ts';
import { Run, type RunParts } from './run.ts';
import { seedRecords } from './seeding.ts';
import { startPlanner } from './workers/start-planner.ts';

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
  /** For messages. */
  file?: string;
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
  return { campaign, past: new JournalRecap(records), records, file, open };
}

async function storedSource({ folder, owner, cycle, amendments }: LaunchRequest): Promise<Source> {
  requireCampaign(folder);
  let open: OpenCampaign | undefined;
  try {
    const stored = (open = reopenCampaign(
      folder,
      owner,
      amendments && ((campaign, figures) => amended(campaign, figures, amendments)),
    ));
    (cycle ? requireVerifiable : requireResumable)(folder, stored);
    const [{ campaign, past, close }, file] = [stored, settingsFile(folder)];
    const save = amendments && (() => writeWhole(file, settingsText(campaign)));
    return { campaign, past, records: [], stored, file, save, open: () => stored, close };
  } catch (error) {
    await open?.close();
    return refuseSafely(folder, error);
  }
}

/** Inputs that still stand where the last run put them are not a bench's own place of rest. */
async function leftStanding({ campaign, past }: Source, bench: Bench): Promise<boolean> {
  const reading = await bench.get().catch(() => undefined);
  const demands = past.section?.inputs ?? [];
  return demands.some((demand) =>
    campaign.inputs.every(
      (input, i) => Math.abs(demand[i] - (reading?.inputs[i] ?? NaN)) <= allowedDeviation(input),
    ),
  );
}

/** Moves nothing, unless the rig may be on and was left so by a run, or is beyond its limits. */
async function firstLook(source: Source, bench: Bench): Promise<Preflight> {
  const { campaign, past } = source;
  const live = past.mayBeLive;
  let [info, outcome]: [BenchInfo?, SafeOutcome?] = [];
  try {
    info = await bench.open(past.leftToPutBack);
    if (!live) return await preflight(campaign, bench, info);
    outcome = await goSafe(bench, { beforeArming: !(await leftStanding(source, bench)) });
    if (outcome.safeState === 'unconfirmed')
      throw new Error('The last run may have left the bench on. Nothing was armed.');
    const checked = await preflight(campaign, bench, { ...info, enabled: false });
    checked.warnings.unshift(`The last run may have left the bench on. ${safeStateInWords(outcome)}`);
    return checked;
  } catch (error) {
    const unfit =
      error instanceof Fault &&
      error.code !== 'slow-link' &&
      info?.clock === 'real' &&
      info.enabled !== false;
    if (live || unfit) outcome ??= await goSafe(bench, { beforeArming: !live });
    throw outcome ? withOutcome(error, outcome) : error;
  }
}

/** `onStop` is called if another process orders the bench safe. */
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

  const who = `process ${request.owner ?? process.pid}, for the campaign "${campaign.name}"`;
  release = await claim(campaign.bench, { who, onStop }).catch(refuse);
  const prepared: Prepared = {
    campaign,
    past,
    bench,
    preflight: await firstLook(source, bench).catch(refuse),
    cancel,
    async start(watchers, cancelled) {
      // The trial of the safe state has written to the bench. Its failure is the one to tell.
      const undoTrial = () => bench.putBack?.().catch(() => {});
      if (prepared.preflight.clock === 'real')
        prepared.preflight = await tryWayOut(campaign, bench).catch(
          async (error) => (await undoTrial(), refuse(error)),
        );
      let open: OpenCampaign;
      try {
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
