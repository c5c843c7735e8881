import { excess, hasLimit } from '../rig/limits.ts';
import { alphaOf, typedLagsOf, type Campaign } from '../settings/campaign.ts';
import { findingsInWords, lagsInWords, spikesInWords, timed } from '../formats/findings.ts';
import { counted, duration, exact, figure, quantity } from './format.ts';
import { violationCount, type Figures } from '../figures/tally.ts';
import { verdictInFull } from './verdict.ts';
import type { CampaignCard } from '../api/views.ts';
import { benchText, dateText, limitsText } from './words.ts';
import { readingText } from './readings.ts';

/** The reading of output `j`, by default the first limited one, that came nearest to a limit. */
export function peakOf(
  { campaign, figures }: CampaignCard,
  j = Math.max(0, campaign?.outputs.findIndex(hasLimit) ?? 0),
): string {
  if (!campaign || !figures?.samples) return '–';
  const [output, high, low] = [campaign.outputs[j], figures.highest[j], figures.lowest[j]];
  return readingText(excess(output, low) > excess(output, high) ? low : high, output);
}

export const errorOf = ({ campaign, figures }: CampaignCard, j = 0): string =>
  figures?.oneStepError[j] === undefined
    ? '–'
    : quantity(figures.oneStepError[j], campaign?.outputs[j].unit, 3);

export const violationsOf = ({ figures }: CampaignCard): string =>
  figures ? String(violationCount(figures)) : '–';

export const violationsInWords = (figures: Figures): string =>
  `${violationCount(figures)} seen, ${figures.expectedViolations.toFixed(1)} expected`;

export const sectionsOf = ({ campaign, figures }: CampaignCard): string =>
  figures ? `${figures.explored} of ${campaign?.sections}` : '–';

/** What the campaign has found out about the rig and its sensors, and where it could not keep α. */
export function rigFacts(
  campaign: Campaign,
  { findings, setAside, fallbacks }: Figures,
): [label: string, text: string][] {
  const spikes = spikesInWords(campaign, setAside);
  const facts: [string, string][] = findings
    ? [['Found', findingsInWords(campaign, findings).join('; ')]]
    : [];
  if (spikes.length > 0) facts.push(['Set aside as spikes', spikes.join(', ')]);
  if (fallbacks)
    facts.push([
      'α not kept',
      `${counted(fallbacks, 'section')} went back, at more than the allowed risk, because no move was safe enough`,
    ]);
  return facts;
}

function verificationFacts({ outputs }: Campaign, { standing = [], foreign }: Figures): [string, string][] {
  const own = new Set(standing.map((verdict) => verdictInFull(verdict, outputs)));
  const facts: [string, string][] = foreign?.alone ? [] : [['Verification', [...own].join(' ') || 'none']];
  if (foreign)
    facts.push([
      'Another unit’s model',
      `“${foreign.name}”. ${foreign.verdict ? verdictInFull(foreign.verdict, outputs) : 'No result.'}`,
    ]);
  return facts;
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
    ['Violations', violationsInWords(figures)],
    ...verificationFacts(campaign, figures),
    ...campaign.outputs.flatMap(({ name }, j): [string, string][] => [
      [`Peak ${name}`, peakOf(card, j)],
      [`One-step error ${name}`, errorOf(card, j)],
    ]),
    ...rigFacts(campaign, figures),
  ];
}

/** The settings and the lags that make campaigns unlike. A comparison shows those that differ. */
export function premisesOf(campaign: Campaign, { findings }: Figures): [label: string, text: string][] {
  const { inputs, outputs, samplePeriodMs, initialSections, sectionSamples } = timed(campaign, findings);
  const typed = typedLagsOf(campaign);
  const lagsOf = (j: number) => {
    const lags = typed || findings?.outputs[j].lags;
    return lags ? `${lagsInWords(campaign, lags)} (${typed ? 'typed' : 'found'})` : 'not found yet';
  };
  const step = (size?: number) => (size ? `, steps up to ${exact(size)}` : '');
  return [
    ...outputs.map(({ name }, j): [string, string] => [`Lags of ${name}`, lagsOf(j)]),
    ['Sample period', exact(samplePeriodMs, 'ms')],
    ['Samples a section', String(sectionSamples)],
    ['Initial sections', String(initialSections)],
    ...inputs.flatMap((input): [string, string][] => [
      [`Range of ${input.name}`, limitsText(input) + step(input.maxStep)],
      [
        `Start region of ${input.name}`,
        limitsText({ ...input.start, unit: input.unit }) + step(input.start.maxStep),
      ],
    ]),
    ...outputs.map((output): [string, string] => [`Limit of ${output.name}`, limitsText(output)]),
    ...outputs.map(({ name, unit, targetRmse }): [string, string] => [
      `Target of ${name}`,
      targetRmse ? exact(targetRmse, unit) : 'none',
    ]),
  ];
}
