// What can be done with a campaign whose run is over.
import type { Campaign } from '../settings/campaign.ts';
import { isStarting, type Figures } from './tally.ts';

/** How many sections a campaign has once `more` are added. One that is finished may have ended early, at its target. */
export const sectionsWith = (more: number, { sections }: Campaign, figures: Figures): number =>
  more + (figures.learningEnded?.outcome === 'finished' ? figures.explored : sections);

export function whyNotVerifiable(figures: Figures): string | undefined {
  if (figures.manual) return 'this is the record of manual mode, which has no safe region to verify.';
  if (figures.foreign?.alone)
    return "this is the verification of another unit's model. To repeat it, verify that model again, into a new folder. To give this unit a model of its own, resume it.";
  const begun = !isStarting(figures) || figures.learningEnded?.outcome === 'finished';
  if (!begun || figures.unsafeStart)
    return 'this campaign has not got past its initial sections, so it has no model to verify. Resume it first.';
  return undefined;
}
