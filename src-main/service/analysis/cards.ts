import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { InputOf } from '../../../shared/api/commands.ts';
import { messageOf } from '../../../shared/basics/errors.ts';
import type { CampaignCard, Timeline } from '../../../shared/api/views.ts';
import { storedSettings, journalFile, settingsFile } from '../../journal/folder.ts';
import { notesOf } from '../../journal/notes.ts';
import { statusOf } from '../status.ts';
import { timelineIndexOf } from './timeline-index.ts';

/** Beside the violations, which are all listed. */
const MOST_EVENTS = 2000;

/** Figures outlast the followed campaigns, so that a long list is not read again at every look. */
const summaries = new Map<string, { stamp: string } & Pick<Timeline, 'campaign' | 'figures'>>();

function summaryOf(folder: string) {
  const stats = [settingsFile(folder), journalFile(folder)].map((file) =>
    statSync(file, { throwIfNoEntry: false }),
  );
  const stamp = stats.map((stat) => `${stat?.mtimeMs} ${stat?.size}`).join();
  if (summaries.get(folder)?.stamp !== stamp) {
    const { campaign, tally } = timelineIndexOf(folder);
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
      const campaign = storedSettings(id);
      return { ...damaged, name: campaign.name, campaign, notes: notesOf(id) };
    } catch {
      return damaged;
    }
  }
}

/** Newest first. */
export const cardsOf = ({ ids, linked }: { ids: string[]; linked: string[] }): CampaignCard[] =>
  ids
    .map((id) => ({ ...cardOf(id), linked: linked.includes(id) }))
    .sort((a, b) => (b.figures?.startedAt ?? '').localeCompare(a.figures?.startedAt ?? ''));

export function timelineOf({ id, last = Infinity, from = 0, to }: InputOf<'timeline'>): Timeline {
  const {
    campaign,
    tally: { figures },
    sections,
    chronicle: { events },
  } = timelineIndexOf(id);
  return {
    id,
    name: campaign.name,
    status: statusOf(id, figures),
    notes: notesOf(id),
    campaign,
    figures,
    sections: sections.slice(Math.max(from, sections.length - last), to),
    events: events.filter(({ code }, i) => code === 'violation' || i >= events.length - MOST_EVENTS),
  };
}
