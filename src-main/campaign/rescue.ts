// Makes a bench safe outside a run: on the operator's order, or because the run's process has died.
import { existsSync, statSync } from 'node:fs';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { InputError, messageOf } from '../../shared/basics/errors.ts';
import type { Ending, JournalRecord } from '../../shared/formats/journal.ts';
import { safeStateInWords, safeStateLevels, type SafeOutcome } from '../../shared/wording/safe-state.ts';
import { createBench } from '../bench/create.ts';
import { claim, stopHolders } from './claim.ts';
import {
  addToJournal,
  holdsCampaign,
  journalFile,
  readSettings,
  requireCampaign,
  settingsFile,
} from './folder.ts';
import { doubtCodes, endingOf, goSafe } from './going-safe.ts';
import { scanJournal } from './journal.ts';
import { holderOf } from './lock.ts';
import { JournalRecap } from './recap.ts';
import { channelChanges } from './resuming.ts';

/** A run that is being stopped has this long to let its bench go, before the safe state is sent beside it. */
const HANDOVER_MS = 3000;

/** With `takeOver`, whoever has the bench is stopped first, and cannot hold the safe state back. Else it throws if anyone has. */
export async function makeSafe(campaign: Campaign, { takeOver = true } = {}): Promise<SafeOutcome> {
  if (takeOver) await stopHolders(campaign.bench, HANDOVER_MS);
  const claiming = claim(campaign.bench, { who: `process ${process.pid}, which is making it safe` });
  const release = await (takeOver ? claiming.catch(() => {}) : claiming);
  const bench = createBench(campaign);
  const outcome = await goSafe(bench);
  await bench.close();
  release?.();
  return outcome;
}

/** As much of a journal as can be read. */
export function salvage(folder: string, holding?: string): JournalRecap {
  const past = new JournalRecap();
  try {
    scanJournal(journalFile(folder), (record) => past.take(record), { holding });
  } catch {
    // The records before the damage will do.
  }
  return past;
}

/** The folder's settings. If they are broken, or are another rig's by now, those that it last ran with. */
export function rigOf(folder: string, { settings: recorded } = salvage(folder, '"start"')): Campaign {
  try {
    const campaign = readSettings(settingsFile(folder));
    return recorded && channelChanges(campaign, recorded).length > 0 ? recorded : campaign;
  } catch (error) {
    if (recorded) return recorded;
    throw error;
  }
}

/** Unless the journal is damaged or in use: the bench matters more than the record of it. */
const note: typeof addToJournal = (folder, records) => addToJournal(folder, records).catch(() => {});

export const noteSafe = (folder: string, { safeState }: SafeOutcome): Promise<void> =>
  note(folder, () => [{ type: 'safe', time: new Date().toISOString(), safeState }]);

export function withOutcome(error: unknown, outcome: SafeOutcome): Error {
  const message = `${messageOf(error)}\n${safeStateInWords(outcome)}`;
  return error instanceof InputError && outcome.safeState !== 'unconfirmed'
    ? new InputError(message)
    : new Error(message);
}

/** Throws why a stored campaign is not run. A rig that its last run may have left on is made safe first. */
export async function refuseSafely(folder: string, error: unknown): Promise<never> {
  if (!holdsCampaign(folder) || holderOf(folder)) throw error;
  const past = salvage(folder);
  if (!past.mayBeLive) throw error;
  const outcome = await makeSafe(rigOf(folder, past), { takeOver: false });
  await noteSafe(folder, outcome);
  throw withOutcome(error, outcome);
}

/** `source` is a settings file or a campaign's folder. */
export function rigIn(source: string): Campaign {
  if (!statSync(source, { throwIfNoEntry: false })?.isDirectory()) return readSettings(source);
  requireCampaign(source);
  return rigOf(source);
}

export async function makeSourceSafe(source: string): Promise<SafeOutcome> {
  const outcome = await makeSafe(rigIn(source));
  if (existsSync(journalFile(source))) await noteSafe(source, outcome);
  return outcome;
}

/** Ends the journal of a run whose process could not. Gives the records that say so, the ending last. */
export async function endForIt(folder: string, reason: string, outcome: SafeOutcome, seconds: number) {
  const { safeState } = outcome;
  const [event, code] = [{ type: 'event', t: seconds } as const, doubtCodes[safeState]];
  const events: JournalRecord[] = [{ ...event, level: 'alarm', code: 'bench-process', message: reason }];
  if (code)
    events.push({ ...event, level: safeStateLevels[safeState], code, message: safeStateInWords(outcome) });
  const ending: Ending = endingOf('failed', reason, safeState);
  await note(folder, (figures) => (figures.ending ? [] : [...events, ending]));
  return { events, ending };
}
