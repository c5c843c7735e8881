import type { Meta } from '../../shared/settings/meta.ts';
import { metaChanges } from '../../shared/wording/origin.ts';
import { writeWhole } from '../files/disk.ts';
import { stampNow } from '../version.ts';
import { reopenCampaign, settingsFile, settingsText } from './folder.ts';

/** Gives a campaign that is not running other texts. Its journal first keeps those that it had. */
export async function correctMeta(folder: string, meta: Meta): Promise<void> {
  const { campaign, journal, tally, close } = reopenCampaign(folder);
  try {
    const before = campaign.meta ?? {};
    const changes = metaChanges(before, meta);
    if (changes.length === 0) return;
    const stamp = stampNow();
    await journal.append({
      type: 'event',
      t: tally.figures.seconds,
      level: 'info',
      code: 'meta',
      message: `The labels were corrected at ${stamp.time}: ${changes.join('; ')}.`,
      correction: { ...stamp, before, after: meta },
    });
    await journal.flush();
    const corrected = { ...campaign, meta: Object.keys(meta).length > 0 ? meta : undefined };
    await writeWhole(settingsFile(folder), settingsText(corrected));
  } finally {
    await close();
  }
}
