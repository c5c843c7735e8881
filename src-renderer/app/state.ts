// What all screens share. It is kept across a reload of the page.
import { usePreferredDark, useLocalStorage, useSessionStorage } from '@vueuse/core';
import { computed, shallowRef, watch, watchEffect } from 'vue';
import type { ResultOf } from '../../shared/api/commands.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import type { Progress } from '../../shared/basics/steps.ts';
import type { LiveView } from '../../shared/api/views.ts';
import { connected, onTelemetry, request } from './client.ts';
import { failure, forget } from './messages.ts';

export const screen = useSessionStorage('screen', 'campaigns');

/** The ids of the campaigns under review; the first is the one that is replayed. */
export const reviewed = useSessionStorage<string[]>('reviewed', []);

export function review(...ids: string[]): void {
  reviewed.value = ids;
  screen.value = 'review';
}

/** The id of the model that Models shows, and the recording that a fit is being set up for in its place. */
export const shownModel = useSessionStorage('model', '');
export const fittedRecording = useSessionStorage('recording', '');

export function showModel(id: string): void {
  [shownModel.value, fittedRecording.value, screen.value] = [id, '', 'models'];
}

/** Settings that another screen has handed to Set-up, which takes them and clears this. */
export const handedToSetup = shallowRef<Campaign>();

export function setUp(campaign: Campaign): void {
  handedToSetup.value = campaign;
  screen.value = 'setup';
}

export const about = shallowRef<ResultOf<'about'>>();
export const live = shallowRef<LiveView | null>(null);
export const running = computed(() => live.value !== null && live.value.state !== 'ended');

/** The progress of the fit or validation that is under way. */
export const job = shallowRef<Progress>();
/** Of the recording that is being read for a preview. */
export const reading = shallowRef<Progress>();

export async function refreshLive(): Promise<void> {
  live.value = await request('live');
}

onTelemetry((telemetry) => {
  if (telemetry.type === 'live') live.value = telemetry.view;
  else if (telemetry.type === 'job') job.value = telemetry.progress;
  else if (telemetry.type === 'reading') reading.value = telemetry.progress;
  else if (telemetry.type === 'navigate') screen.value = telemetry.screen;
});

async function catchUp(): Promise<void> {
  const earlier = failure();
  about.value = await request('about');
  forget(earlier);
  job.value = (await request('job')) ?? undefined;
  await refreshLive();
}
// A failure here is a lost connection, which has its own notice.
watch(connected, (up) => up && catchUp().catch(() => {}), { immediate: true });

const chosenTheme = useLocalStorage('theme', '');
const prefersDark = usePreferredDark();
export const dark = computed({
  get: () => (chosenTheme.value ? chosenTheme.value === 'dark' : prefersDark.value),
  set: (value) => (chosenTheme.value = value ? 'dark' : 'light'),
});
watchEffect(() => (document.documentElement.dataset.theme = dark.value ? 'dark' : 'light'), {
  flush: 'sync',
});
