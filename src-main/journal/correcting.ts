import {
  correctablesOf,
  isSame,
  titleOf,
  valueIn,
  valueInWords,
  withChanges,
} from '../../shared/api/corrections.ts';
import { InputError } from '../../shared/basics/errors.ts';
import type { Change } from '../../shared/formats/change.ts';
import { campaignSchema, type Campaign } from '../../shared/settings/campaign.ts';
import { checked } from '../../shared/settings/problems.ts';
import { metaChanges } from '../../shared/wording/origin.ts';
import { writeWhole } from '../files/disk.ts';
import { stampNow } from '../version.ts';
import { reopenCampaign, settingsFile, settingsText } from './folder.ts';
import { holderOf } from './lock.ts';

/** Nobody replaces a value that they have not seen. */
function requireAsSeen(campaign: Campaign, changes: Change[]): void {
  const fields = correctablesOf(campaign);
  const overtaken = changes.flatMap(({ key, from, to }) => {
    const field = fields.find((one) => one.key === key);
    if (!field) throw new InputError(`${key} cannot be changed in this campaign.`);
    const now = valueIn(campaign, field);
    return isSame(now, from) || isSame(now, to) ? [] : `${titleOf(field)} to ${valueInWords(field, now)}`;
  });
  if (overtaken.length > 0)
    throw new InputError(
      `Nothing was saved, because another window or program has meanwhile set ${overtaken.join(', and ')}. Save again to replace that.`,
    );
}

const differences = (before: Campaign, after: Campaign) =>
  correctablesOf(before)
    .filter(({ key }) => key !== 'meta')
    .map((field) => ({ field, from: valueIn(before, field), to: valueIn(after, field) }))
    .filter(({ from, to }) => !isSame(from, to));

/** Changes the name, labels or settings of a campaign that is not running. Its journal first keeps what they were. */
export async function correctCampaign(folder: string, changes: Change[]): Promise<Campaign> {
  const holder = holderOf(folder);
  if (holder) throw new InputError(`This campaign is being run, by ${holder}. Stop it first, then save.`);
  const { campaign, journal, tally, close } = reopenCampaign(folder);
  try {
    requireAsSeen(campaign, changes);
    const corrected = checked(campaignSchema, withChanges(campaign, changes));
    const [before, after] = [campaign.meta ?? {}, corrected.meta ?? {}];
    const settings = differences(campaign, corrected);
    const words = [
      ...settings.map(
        ({ field, from, to }) =>
          `${titleOf(field)} was ${valueInWords(field, from)}, and is ${valueInWords(field, to)}`,
      ),
      ...metaChanges(before, after),
    ];
    if (words.length === 0) return campaign;
    const stamp = stampNow();
    const what = settings.length > 0 ? 'The settings were changed' : 'The labels were corrected';
    await journal.append({
      type: 'event',
      t: tally.figures.seconds,
      level: 'info',
      code: settings.length > 0 ? 'settings' : 'meta',
      message: `${what} at ${stamp.time}: ${words.join('; ')}.`,
      correction: {
        ...stamp,
        before,
        after,
        changes: settings.map(({ field: { key }, from, to }) => ({ key, from, to })),
      },
    });
    await journal.flush();
    await writeWhole(settingsFile(folder), settingsText(corrected));
    return corrected;
  } finally {
    await close();
  }
}
