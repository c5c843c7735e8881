// How a run has left its bench: as it ends, and in its record.
import type { CampaignCard } from '../api/views.ts';
import type { Campaign } from '../settings/campaign.ts';
import { safeStateInWords, type SafeState } from './safe-state.ts';

const isSimulated = ({ bench }: Campaign) => bench.driver === 'simulator';

/** Only a bench that was read back in its safe state is called safe. */
export function benchNowInWords(campaign: Campaign, safeState: SafeState): string {
  if (safeState !== 'confirmed') return safeStateInWords({ safeState });
  return isSimulated(campaign)
    ? 'The simulated bench is safe. No real bench was moved.'
    : `${safeStateInWords({ safeState })} It is safe, and Tiptoe no longer moves it.`;
}

const LEFT: Record<SafeState, string> = {
  confirmed: 'The bench was left safe: it confirmed its safe state.',
  'safe-point': 'The bench was left at its safe point, but not switched off.',
  sent: 'The safe state was sent to the bench, but could not be confirmed.',
  unconfirmed: 'The bench did not confirm its safe state, and may have been left on.',
};

/** Of the past, since the bench may have been used since. Nothing while the run is under way, or if none began. */
export function benchLeft({ campaign, figures, status }: CampaignCard) {
  if (!campaign || !figures?.startedAt || status === 'running') return undefined;
  if (isSimulated(campaign)) return { text: 'This was a simulation. No real bench was moved.', doubt: false };
  const { safeState = 'unconfirmed' } = figures;
  return { text: LEFT[safeState], doubt: safeState === 'sent' || safeState === 'unconfirmed' };
}
