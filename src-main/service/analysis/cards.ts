import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { messageOf } from '../../../shared/errors.ts';
import type { Figures } from '../../../shared/tally.ts';
import type { CampaignCard, Status, Timeline } from '../../../shared/views.ts';
import { journalFile, notesFile, readSettings, settingsFile } from '../../campaign/folder.ts';
import { holderOf } from '../../campaign/lock.ts';
import { decode } from '../../files/text.ts';
import { follow } from './followed.ts';

const MOST_EVENTS = 2000;

const notesOf = (folder: string): string =>
  existsSync(notesFile(folder)) ? decode(readFileSync(notesFile(folder))) : '';

const statusOf = (folder: string, { ending }: Figures): Status =>
  ending?.outcome ?? (holderOf(folder) ? 'running' : 'crashed');

/** Figures outlast the followed campaigns, so that a long list is not read again at every look. */
const summaries = new Map<string, { stamp: string } & Pick<Timeline, 'campaign' | 'figures'>>();

function summaryOf(folder: string) {
  const stats = [settingsFile(folder), journalFile(folder)].map((file) =>
    statSync(file, { throwIfNoEntry: false }),
  );
  const stamp = stats.map((stat) => `${stat?.mtimeMs} ${stat?.size}`).join();
  if (summaries.get(folder)?.stamp !== stamp) {
    const { campaign, tally } = follow(folder);
    summaries.set(folder, { stamp, campaign, figures: tally.figures });
  }
  return summaries.get(folder)!;
}

/** Never throws: a damaged campaign must not hide the others. */
export function cardOf(id: string): CampaignCard {
  try {
    const { campaign, figures } = summaryOf(id);
    return { id, name: campaign.name, status: statusOf(id, figures), notes: notesOf(id), campaign, figures };
  } catch (error) {
    const damaged: CampaignCard = {
      id,
      name: basename(id),
      status: 'damaged',
      notes: '',
      problem: messageOf(error),
    };
    try {
      const campaign = readSettings(settingsFile(id));
      return { ...damaged, name: campaign.name, campaign, notes: notesOf(id) };
    } catch {
      return damaged;
    }
  }
}

export function timelineOf({ id, last }: { id: string; last?: number }): Timeline {
  const {
    campaign,
    tally: { figures },
    sections,
    events,
  } = follow(id);
  return {
    id,
    name: campaign.name,
    status: statusOf(id, figures),
    notes: notesOf(id),
    campaign,
    figures,
    sections: last === undefined ? sections : sections.slice(Math.max(0, sections.length - last)),
    events: events.slice(-MOST_EVENTS),
  };
}
