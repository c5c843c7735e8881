// A campaign on disk: a folder with its settings and its journal.
import { existsSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { campaignSchema, type Campaign } from '../../shared/settings/campaign.ts';
import { unfinishedSchema, type UnfinishedCampaign } from '../../shared/settings/unfinished.ts';
import { InputError } from '../../shared/basics/errors.ts';
import type { JournalRecord } from '../../shared/formats/journal.ts';
import { Tally, type Figures } from '../../shared/figures/tally.ts';
import { counted } from '../../shared/wording/format.ts';
import { causeOf } from '../files/disk.ts';
import { readJson } from '../files/json.ts';
import { JournalFile, recordsIn, scanJournal, tornFile, type Journal } from './journal.ts';
import { lock } from './lock.ts';
import { JournalRecap } from './recap.ts';
import { withWholePaths } from './settings-paths.ts';

export const settingsFile = (folder: string): string => join(folder, 'campaign.json');
export const journalFile = (folder: string): string => join(folder, 'journal.jsonl');

export const notesFile = (folder: string): string => join(folder, 'notes.txt');

export const isOwnFile = (name: string): boolean =>
  /^(campaign\.json|journal\.jsonl(\.torn|\.spare)?|notes\.txt)$/.test(name);

export const settingsText = (campaign: UnfinishedCampaign): string =>
  `${JSON.stringify(campaign, null, 2)}\n`;

export const readSettings = (file: string, schema: z.ZodType<Campaign> = campaignSchema): Campaign =>
  withWholePaths(readJson(file, schema), file);

export const readUnfinished = (file: string): UnfinishedCampaign =>
  withWholePaths(readJson(file, unfinishedSchema), file);

/** A folder's settings are written out in full, so one without `holdOnly` is from a release whose sections all ended in a hold. */
const storedSchema = z.preprocess(
  (given) =>
    typeof given === 'object' && given && !Array.isArray(given) ? { holdOnly: true, ...given } : given,
  campaignSchema,
);

export const storedSettings = (folder: string): Campaign => readSettings(settingsFile(folder), storedSchema);

export const holdsCampaign = (folder: string): boolean =>
  existsSync(settingsFile(folder)) || existsSync(journalFile(folder));

export function requireCampaign(folder: string): void {
  if (!existsSync(folder)) throw new InputError(`${folder}: there is no such folder`);
  if (!holdsCampaign(folder))
    throw new InputError(`${folder}: this is not a campaign's folder; it has no campaign.json`);
}

/** Monitors may differ from run to run. */
export function requireFit(
  folder: string,
  { inputs, outputs, disturbances = [] }: Campaign,
  record: JournalRecord,
): void {
  if (record.type !== 'start' && record.type !== 'sample') return;
  if (record.inputs.length !== inputs.length || record.outputs.length !== outputs.length)
    throw new InputError(
      `${settingsFile(folder)}: inputs and outputs are not as many as the journal has recorded`,
    );
  const recorded = record.disturbances?.length ?? 0;
  if (recorded !== disturbances.length)
    throw new InputError(
      `${settingsFile(folder)}: disturbances: there are ${disturbances.length}, but the journal has recorded ${recorded}`,
    );
}

export interface Stored {
  campaign: Campaign;
  /** Read from the disk each time: together, those of a long campaign would fill the memory. */
  records: Iterable<JournalRecord>;
}

/** Reads a campaign, running or not, and changes nothing. */
export function readCampaign(folder: string): Stored {
  requireCampaign(folder);
  const campaign = storedSettings(folder);
  function* records() {
    for (const record of recordsIn(journalFile(folder))) {
      requireFit(folder, campaign, record);
      yield record;
    }
  }
  return { campaign, records: { [Symbol.iterator]: records } };
}

export function requireVacant(folder: string): void {
  if (holdsCampaign(folder))
    throw new InputError(
      `--out ${folder} already holds a campaign. Choose a new folder, or continue it with "tiptoe resume".`,
    );
  if (existsSync(folder) && !statSync(folder).isDirectory())
    throw new InputError(`--out ${folder} is a file, not a folder`);
}

/** A campaign that this process alone may add to, until `close`. */
export interface OpenCampaign {
  campaign: Campaign;
  /** Of what the journal held when it was opened, which is so many bytes. */
  past: JournalRecap;
  tally: Tally;
  length: number;
  journal: Journal;
  close(): Promise<void>;
}

export const JOURNAL_CUT = 'journal-cut';

const cutEvent = (folder: string, { seconds, samples }: Figures): JournalRecord => ({
  type: 'event',
  t: seconds,
  level: 'warning',
  code: JOURNAL_CUT,
  message:
    `The journal held NUL bytes near its end, as a power cut leaves them. The campaign keeps the ${counted(samples, 'sample')} ` +
    `before them, and the rest is in ${tornFile(journalFile(folder))}.`,
});

/** `amend` gives the settings to go on with. */
type Amend = (campaign: Campaign, figures: Figures) => Campaign;

function openLocked(folder: string, owner?: number, prepare?: () => void, amend?: Amend): OpenCampaign {
  const unlock = lock(folder, owner);
  try {
    prepare?.();
    const campaign = storedSettings(folder);
    const [past, tally] = [new JournalRecap(), new Tally(campaign)];
    const end = scanJournal(journalFile(folder), (record) => {
      requireFit(folder, campaign, record);
      past.take(record);
      tally.take(record);
    });
    tally.campaign = amend?.(campaign, tally.figures) ?? campaign;
    const journal = new JournalFile(journalFile(folder), end);
    if (end.torn.includes(0)) {
      const event = cutEvent(folder, tally.figures);
      past.take(event);
      // A failure here comes out of the next write.
      journal.append(event).catch(() => {});
    }
    const close = () => journal.close().finally(unlock);
    return { campaign: tally.campaign, past, tally, length: end.length, journal, close };
  } catch (error) {
    unlock();
    throw error;
  }
}

export function createCampaign(folder: string, campaign: Campaign, owner?: number): OpenCampaign {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new Error(`${folder} cannot be created: ${causeOf(error)}`, { cause: error });
  }
  return openLocked(folder, owner, () => {
    requireVacant(folder);
    try {
      writeFileSync(settingsFile(folder), settingsText(campaign), { flush: true });
    } catch (error) {
      rmSync(settingsFile(folder), { force: true });
      throw new Error(`${settingsFile(folder)} cannot be written: ${causeOf(error)}`, { cause: error });
    }
  });
}

export function reopenCampaign(folder: string, owner?: number, amend?: Amend): OpenCampaign {
  requireCampaign(folder);
  return openLocked(folder, owner, undefined, amend);
}

/** Adds to the journal of a campaign that is not running. */
export async function addToJournal(
  folder: string,
  records: (past: Figures) => JournalRecord[],
): Promise<void> {
  const { journal, tally, close } = reopenCampaign(folder);
  try {
    await Promise.all(records(tally.figures).map((record) => journal.append(record)));
  } finally {
    await close();
  }
}
