// The draft that the screen edits. It outlives the screen, and a reload of the page.
import { useSessionStorage } from '@vueuse/core';
import { computed, shallowRef } from 'vue';
import { stationsOf } from './draft/devices.ts';
import { blankDraft, settingsOf } from './draft/draft.ts';
import { historyOf } from './draft/history.ts';
import type { Draft } from './draft/types.ts';

export const draft = useSessionStorage<Draft>('draft', blankDraft());
export const history = historyOf(draft, 'draft');
export const settings = computed(() => settingsOf(draft.value));
export const stations = computed(() => stationsOf(draft.value));

/** The settings as they were last loaded or saved. Empty until the user has chosen what to start from. */
const kept = useSessionStorage('draftKept', '');
export const begun = computed(() => kept.value !== '');
export const unsaved = computed(() => begun.value && kept.value !== JSON.stringify(settings.value));

export function markKept(written = settings.value): void {
  kept.value = JSON.stringify(written);
}

/** Until the settings have been tried, or have come from a file, a field is not wrong for being empty. */
export const tried = useSessionStorage('draftTried', false);

interface Offer {
  draft: Draft;
  fromFile: boolean;
}

/** A draft that is waiting for the user to give up their unsaved changes. */
export const offered = shallowRef<Offer>();

/** Counts the drafts, so that a new one gets a fresh form: scrolled to the top, with no test running. */
export const generation = shallowRef(0);

export function adopt(next: Offer): void {
  generation.value++;
  tried.value = next.fromFile;
  history.beginWith(next.draft);
  offered.value = undefined;
  markKept();
}

export function offer(next: Draft, { fromFile = false } = {}): void {
  if (unsaved.value) offered.value = { draft: next, fromFile };
  else adopt({ draft: next, fromFile });
}
