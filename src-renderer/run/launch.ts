import { ref, shallowRef } from 'vue';
import type { Campaign } from '../../shared/settings/campaign.ts';
import type { CycleRequest, ProfileSource } from '../../shared/figures/cycle.ts';
import { messageOf } from '../../shared/basics/errors.ts';
import type { Figures } from '../../shared/figures/tally.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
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
  moreSections?: number;
  /** The rig is no longer as it was, so the run starts carefully again. */
  rigChanged?: boolean;
  /** The run verifies the model. Without a profile, `samples` is given. */
  verify?: CycleRequest;
  /** The model to verify is this one, of another unit. The run makes a new campaign. */
  foreign?: { id: string; name: string };
  /** Why the last attempt armed nothing. */
  refused?: string;
}

export interface Subject {
  id: string;
  campaign: Campaign;
  figures: Figures;
  /** The profile with which a verification is offered, and what is to be said of it. */
  offered?: { profile: ProfileSource; notes: string[] };
}

/** The campaign for which more sections or a verification are being set up. */
export const asking = shallowRef<{ about: 'more' | 'verify'; subject: Subject }>();

/** What is waiting for the user's confirmation. */
export const arming = shallowRef<Launch>();

/** What is waiting for a new start region. */
export const narrowing = shallowRef<{ what: Launch; lastShown: Campaign }>();

const amendmentsOf = ({ campaign, narrowed, moreSections, rigChanged }: Launch) => ({
  start: narrowed ? campaign.inputs.map((input) => input.start) : undefined,
  moreSections,
  rigChanged,
});

/** A screen has the settings of the last run or of the last look, and the folder's may have been edited since. */
export async function withPresentSettings(what: Launch): Promise<Launch> {
  if (!what.resumeId) return what;
  return { ...what, campaign: await call('settingsToArm', { id: what.resumeId, ...amendmentsOf(what) }) };
}

export async function ask(about: 'more' | 'verify', subject: Subject): Promise<void> {
  const campaign = await call('settingsToArm', { id: subject.id });
  asking.value = { about, subject: { ...subject, campaign } };
}

export async function start(what: Launch, confirmed: boolean): Promise<void> {
  const { campaign, resumeId, rehearsal = false, manual, verify, foreign } = what;
  if (resumeId) {
    const stored = { id: resumeId, shown: campaign, confirmed, speed: SPEED };
    if (verify) await call('verifyRun', { ...stored, samples: verify.samples, ...verify.profile });
    else await call('resumeRun', { ...stored, ...amendmentsOf(what) });
  } else if (foreign) {
    const { profile, ...lengths } = verify ?? {};
    await call('verifyOnUnit', { id: foreign.id, campaign, ...lengths, ...profile, confirmed, speed: SPEED });
  } else if (manual) await call('startManual', { campaign, confirmed });
  else await call('startRun', { campaign, rehearsal, confirmed, speed: SPEED });
  await refreshLive();
  message.value = undefined;
  screen.value = 'live';
}

/** For a dialog that leads to a run. It closes once that is under way, and else stays to say why not. */
export function useLaunch(close: () => void) {
  const [busy, refusal] = [ref(false), ref<string>()];
  async function go(what: Launch): Promise<void> {
    [busy.value, refusal.value] = [true, undefined];
    await launch(what).then(close, (failure) => (refusal.value = onScreen(messageOf(failure))));
    busy.value = false;
  }
  return { busy, refusal, go };
}

/** A simulator starts at once. Anything else takes a summary and a confirmation first. */
export async function launch(wanted: Launch): Promise<void> {
  const what = await withPresentSettings(wanted);
  if (what.unsafeStart && !what.narrowed) narrowing.value = { what, lastShown: wanted.campaign };
  else if (what.rehearsal || what.campaign.bench.driver === 'simulator') await start(what, false);
  else arming.value = what;
}
