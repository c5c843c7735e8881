import { shallowRef } from 'vue';
import type { Campaign } from '../../shared/campaign.ts';
import { call } from '../app/client.ts';
import { message } from '../app/messages.ts';
import { refreshLive, screen } from '../app/state.ts';

/** A simulation starts at this multiple of real time: quick, but slow enough to follow. */
const SPEED = 5;

export interface Launch {
  campaign: Campaign;
  /** The campaign to continue, instead of starting a new one. */
  resumeId?: string;
  rehearsal?: boolean;
}

/** What is waiting for the user's confirmation. */
export const arming = shallowRef<Launch>();

export async function start(
  { campaign, resumeId, rehearsal = false }: Launch,
  confirmed: boolean,
): Promise<void> {
  if (resumeId) await call('resumeRun', { id: resumeId, confirmed, speed: SPEED });
  else await call('startRun', { campaign, rehearsal, confirmed, speed: SPEED });
  await refreshLive();
  message.value = undefined;
  screen.value = 'live';
}

/** A simulator starts at once. Anything else takes a summary and a confirmation first. */
export async function launch(what: Launch): Promise<void> {
  if (what.rehearsal || what.campaign.bench.driver === 'simulator') await start(what, false);
  else arming.value = what;
}
