import { alphaOf, excess, hasLimit, type Campaign } from './campaign.ts';
import { findingsInWords, spikesInWords } from './findings.ts';
import { duration, figure, quantity } from './format.ts';
import type { Figures } from './tally.ts';
import type { CampaignCard } from './views.ts';
import { benchText, dateText } from './words.ts';

/** The reading of output `j`, by default the first limited one, that came nearest to a limit. */
export function peakOf(
  { campaign, figures }: CampaignCard,
  j = Math.max(0, campaign?.outputs.findIndex(hasLimit) ?? 0),
): string {
  if (!campaign || !figures?.samples) return '–';
  const [output, high, low] = [campaign.outputs[j], figures.highest[j], figures.lowest[j]];
  return quantity(excess(output, low) > excess(output, high) ? low : high, output.unit);
}

export const errorOf = ({ campaign, figures }: CampaignCard, j = 0): string =>
  figures?.oneStepError[j] === undefined
    ? '–'
    : quantity(figures.oneStepError[j], campaign?.outputs[j].unit, 3);

export const violationsOf = ({ figures }: CampaignCard): string =>
  figures ? String(figures.seenViolations + figures.otherViolations) : '–';

export const sectionsOf = ({ campaign, figures }: CampaignCard): string =>
  figures ? `${figures.explored} of ${campaign?.sections}` : '–';

/** What the campaign has found out about the rig and its sensors. */
export function rigFacts(
  campaign: Campaign,
  { findings, setAside }: Figures,
): [label: string, text: string][] {
  const spikes = spikesInWords(campaign, setAside);
  const facts: [string, string][] = findings
    ? [['Found', findingsInWords(campaign, findings).join('; ')]]
    : [];
  return spikes.length > 0 ? [...facts, ['Set aside as spikes', spikes.join(', ')]] : facts;
}

export function keyFigures(card: CampaignCard): [label: string, text: string][] {
  const { campaign, figures } = card;
  if (!campaign || !figures) return [];
  return [
    ['Started', dateText(figures.startedAt)],
    ['Bench', benchText(campaign)],
    ['Method', `${campaign.method}, α = ${figure(alphaOf(campaign), 2)}`],
    ['Sections', sectionsOf(card)],
    ['Samples', `${figures.samples} in ${duration(figures.seconds)}`],
    ['Violations', `${violationsOf(card)} seen, ${figures.expectedViolations.toFixed(1)} expected`],
    ...campaign.outputs.flatMap(({ name }, j): [string, string][] => [
      [`Peak ${name}`, peakOf(card, j)],
      [`One-step error ${name}`, errorOf(card, j)],
    ]),
    ...rigFacts(campaign, figures),
  ];
}
