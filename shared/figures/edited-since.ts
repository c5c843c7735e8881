// A verdict and a model stay those of the targets and limits that they were made under. These say when a campaign now has others.
import type { Limits } from '../rig/limits.ts';
import type { Campaign } from '../settings/campaign.ts';
import { limitsText } from '../wording/words.ts';
import { fingerprintOfLimits } from './cycle-progress.ts';
import type { Verdict } from './verdict.ts';

/** Why a verification that found nothing wrong does not speak for the present settings, if it does not. */
export function editedSince(verdict: Verdict | undefined, campaign: Campaign): string | undefined {
  if (!verdict?.passed || verdict.outdated) return undefined;
  const { outputs, coverage } = verdict;
  const edited = [
    ...(outputs.some(({ targetRmse }, j) => targetRmse !== campaign.outputs[j].targetRmse)
      ? ['targets']
      : []),
    ...(coverage && coverage.limits !== fingerprintOfLimits(campaign) ? ['limits, steps or risk'] : []),
  ];
  if (edited.length === 0) return undefined;
  return `The verification ran with other ${edited.join(', and other ')} than the campaign has now. Verify again to judge by the new ones.`;
}

/** `learned` are the limits that a model was learned for, by output. */
export const otherLimits = (learned: Limits[] | undefined, { outputs }: Campaign): string[] =>
  outputs.flatMap((now, j) =>
    learned?.[j] && (learned[j].min !== now.min || learned[j].max !== now.max)
      ? `The limits of ${now.name} were changed after the model was learned. What it calls safe refers to the old ones ` +
        `(${limitsText({ ...learned[j], unit: now.unit })}), not to the new ones (${limitsText(now)}). Run more sections to get a model for those.`
      : [],
  );
