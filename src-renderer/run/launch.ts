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
  /** The operator moves the inputs. */
  manual?: boolean;
  /** The start region must be changed first. */
  unsafeStart?: boolean;
  /** `campaign` has a new start region, which is to be saved. */
  narrowed?: boolean;
}

/** What is waiting for the user's confirmation. */
export const arming = shallowRef<Launch>();

/** What is waiting for a new start region. */
export const narrowing = shallowRef<Launch>();

export async function start(
  { campaign, resumeId, rehearsal = false, narrowed, manual }: Launch,
  confirmed: boolean,
): Promise<void> {
  const start = narrowed ? campaign.inputs.map((input) => input.start) : undefined;
  if (resumeId) await call('resumeRun', { id: resumeId, confirmed, speed: SPEED, start });
  else if (manual) await call('startManual', { campaign, confirmed });
  else await call('startRun', { campaign, rehearsal, confirmed, speed: SPEED });
  await refreshLive();
  message.value = undefined;
  screen.value = 'live';
}

/** A simulator starts at once. Anything else takes a summary and a confirmation first. */
export async function launch(what: Launch): Promise<void> {
  if (what.unsafeStart && !what.narrowed) narrowing.value = what;
  else if (what.rehearsal || what.campaign.bench.driver === 'simulator') await start(what, false);
  else arming.value = what;
}
