// How a campaign stands, and what that means for its model.
import type { Campaign } from '../../shared/settings/campaign.ts';
import type { Figures } from '../../shared/figures/tally.ts';
import type { Status } from '../../shared/api/views.ts';
import { holderOf } from '../journal/lock.ts';

/** How a verification ended does not change how the campaign did. */
export const statusOf = (folder: string, { ending, learningEnded }: Figures): Status =>
  !ending && holderOf(folder) ? 'running' : (learningEnded?.outcome ?? 'crashed');

/** What whoever takes the campaign's model must be told of how it ended. */
export function cautionsOf(folder: string, campaign: Campaign, figures: Figures): string[] {
  const { learningEnded: ended, explored, manual } = figures;
  const progress = `after ${explored} of ${campaign.sections} sections`;
  const rough = 'This is the model that it planned with, and no final one. Verify it before you rely on it.';
  const brief = 'The result of that is not this model’s. Resume the campaign before you rely on it.';
  const standing = ended?.outcome ?? statusOf(folder, figures);
  const ofRun: Partial<Record<Status, string>> = {
    failed: `The campaign failed ${progress}: ${ended?.reason} ${rough}`,
    emergency: `The campaign ended in an emergency stop ${progress}. ${rough}`,
    crashed: `The campaign was cut off ${progress}. ${rough}`,
    running: `The campaign is still running, ${progress}. ${rough}`,
    stopped: `The campaign was stopped ${progress}, so its model may know only part of the safe region.`,
  };
  if (figures.foreign?.alone)
    ofRun.finished = `This unit’s own model is only what was learned while another unit’s was verified on it. ${brief}`;
  const caution = manual
    ? 'The samples are those of manual mode, so the model knows only the moves that were made by hand.'
    : ofRun[standing];
  return caution ? [caution] : [];
}
