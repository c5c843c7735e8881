// Puts a run together from a folder, a bench and a planner, and takes it apart again.
import { allowedDeviation, type Campaign } from '../../shared/campaign.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import type { Ending, JournalRecord } from '../../shared/journal.ts';
import { safeStateInWords, type SafeOutcome } from '../../shared/safe-state.ts';
import { Tally } from '../../shared/tally.ts';
import type { Bench, BenchInfo } from '../bench/bench.ts';
import { forgetCatalogs } from '../bench/catalogs/catalog.ts';
import { createBench } from '../bench/create.ts';
import { claim } from './claim.ts';
import { Fault } from './fault.ts';
import {
  createCampaign,
  reopenCampaign,
  requireCampaign,
  requireVacant,
  settingsFile,
  type OpenCampaign,
  type Stored,
} from './folder.ts';
import { goSafe, leftToPutBack } from './going-safe.ts';
import { holderOf } from './lock.ts';
import { preflight, tryWayOut, type Preflight } from './preflight.ts';
import { makeSafe, noteSafe, rigOf, salvage } from './rescue.ts';
import { requireResumable } from './resuming.ts';
import { Run, type RunParts } from './run.ts';
import { seedRecords } from './seeding.ts';
import { startPlanner } from './threads/planner-thread.ts';

/** A new campaign if it has settings, else the one in the folder. `file` is where the settings came from. */
export interface LaunchRequest {
  folder: string;
  campaign?: Campaign;
  file?: string;
  /** The process to name to anyone who is turned away. */
  owner?: number;
  /** The operator moves the inputs, and nothing is planned. */
  manual?: boolean;
}

/** A run whose bench has been checked and is not armed yet. Call `start` or `cancel`, once. */
export interface Prepared extends Stored {
  bench: Bench;
  preflight: Preflight;
  /** Rejects, with all let go, if the bench is not fit after all, or if `cancelled` has aborted by then. */
  start(
    watchers?: Pick<RunParts, 'onRecord' | 'onHalt' | 'onProgress'>,
    cancelled?: AbortSignal,
  ): Promise<{ run: Run; done: Promise<Ending> }>;
  cancel(): Promise<void>;
}

interface Source extends Stored {
  /** For messages. */
  file?: string;
  /** Whether the last run may have left the rig on. */
  live: boolean;
  open(): OpenCampaign;
  close?(): Promise<void>;
}

function withOutcome(error: unknown, outcome: SafeOutcome): Error {
  const message = `${messageOf(error)}\n${safeStateInWords(outcome)}`;
  return error instanceof InputError && outcome.safeState !== 'unconfirmed'
    ? new InputError(message)
    : new Error(message);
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
  return { campaign, records, file, live: false, open };
}

function mayBeLive(campaign: Campaign, records: JournalRecord[]): boolean {
  const { safeState } = new Tally(campaign, records).figures;
  const real = records.findLast((record) => record.type === 'start')?.clock === 'real';
  return real && (safeState ?? 'unconfirmed') === 'unconfirmed';
}

/** Whatever is wrong with the folder, a rig that its last run may have left on is made safe first. */
async function storedSource({ folder, owner }: LaunchRequest): Promise<Source> {
  requireCampaign(folder);
  let open: OpenCampaign | undefined;
  try {
    const stored = (open = reopenCampaign(folder, owner));
    const { campaign, records, close } = stored;
    requireResumable(folder, stored, new Tally(campaign, records).figures);
    return {
      campaign,
      records,
      file: settingsFile(folder),
      live: mayBeLive(campaign, records),
      open: () => stored,
      close,
    };
  } catch (error) {
    await open?.close();
    if (holderOf(folder)) throw error;
    const records = salvage(folder);
    const rig = rigOf(folder, records);
    if (!mayBeLive(rig, records)) throw error;
    const outcome = await makeSafe(rig, { takeOver: false });
    await noteSafe(folder, outcome);
    throw withOutcome(error, outcome);
  }
}

/** Inputs that still stand where the last run put them are not a bench's own place of rest. */
async function leftStanding({ campaign, records }: Stored, bench: Bench): Promise<boolean> {
  const reading = await bench.get().catch(() => undefined);
  const demands = records.findLast((record) => record.type === 'section')?.inputs ?? [];
  return demands.some((demand) =>
    campaign.inputs.every(
      (input, i) => Math.abs(demand[i] - (reading?.inputs[i] ?? NaN)) <= allowedDeviation(input),
    ),
  );
}

/** Moves nothing, unless the rig may be on and was left so by a run, or is beyond its limits. */
async function firstLook(source: Source, bench: Bench): Promise<Preflight> {
  const { campaign, live } = source;
  let [info, outcome]: [BenchInfo?, SafeOutcome?] = [];
  try {
    info = await bench.open(leftToPutBack(source.records));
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
  const { campaign, records, file } = source;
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
    records,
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
        cancelled?.throwIfAborted();
        open = source.open();
      } catch (error) {
        await undoTrial();
        await cancel();
        throw error;
      }
      const { preflight } = prepared;
      const planner = request.manual ? undefined : startPlanner(campaign, preflight.clock === 'real');
      const run = new Run({
        campaign,
        records,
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
