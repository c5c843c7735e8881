// The draft that the screen edits. It outlives the screen, and a reload of the page.
import { useSessionStorage } from '@vueuse/core';
import { computed, nextTick, shallowReactive, shallowRef } from 'vue';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { check } from '../../shared/settings/problems.ts';
import { problemsOf } from './draft/checking.ts';
import { stationsOf } from './draft/devices.ts';
import { blankDraft, settingsOf, type Draft } from './draft/draft.ts';
import { keyOf, type Path } from './draft/paths.ts';
import { REQUIRED } from './form/wording.ts';

export const draft = useSessionStorage<Draft>('draft', blankDraft());
export const settings = computed(() => settingsOf(draft.value));
export const stations = computed(() => stationsOf(draft.value));
export const campaign = computed(() => check(campaignSchema, settings.value).value);

/** The fields that have been changed, and whether the user has tried to use the settings. */
const touched = shallowReactive(new Set<string>());
const tried = shallowRef(false);
export const touch = (path: Path): void => void touched.add(keyOf(path));

const found = computed(() => problemsOf(draft.value));
/** A field that has not had its turn yet is not wrong for being empty. */
export const problems = computed(
  () =>
    new Map(
      [...found.value].filter(
        ([key, { message }]) => tried.value || touched.has(key) || message !== REQUIRED,
      ),
    ),
);
export const toFillIn = computed(() => found.value.size - problems.value.size);

/** The settings as they were last loaded or saved. Empty until the user has chosen what to start from. */
const kept = useSessionStorage('draftKept', '');
export const begun = computed(() => kept.value !== '');
export const unsaved = computed(() => begun.value && kept.value !== JSON.stringify(settings.value));

export function markKept(): void {
  kept.value = JSON.stringify(settings.value);
}

/** A draft that is waiting for the user to give up their unsaved changes. */
export const offered = shallowRef<Draft>();

/** Counts the drafts, so that a new one gets a fresh form: scrolled to the top, with no test running. */
export const generation = shallowRef(0);

export function adopt(next: Draft): void {
  generation.value++;
  touched.clear();
  tried.value = false;
  draft.value = next;
  offered.value = undefined;
  markKept();
}

export function offer(next: Draft): void {
  if (unsaved.value) offered.value = next;
  else adopt(next);
}

export const errorAt = (path: Path): string | undefined => problems.value.get(keyOf(path))?.message;

/** The key of each field that is on the screen. */
export const shownFields = shallowReactive(new Map<symbol, string>());

export const problemsWithoutField = computed(() => {
  const shown = new Set(shownFields.values());
  return [...problems.value].flatMap(([key, problem]) => (shown.has(key) ? [] : problem));
});

export async function goToFirstProblem(): Promise<void> {
  tried.value = true;
  await nextTick();
  const first = document.querySelector<HTMLElement>('main :is([aria-invalid=true], [data-problems])');
  first?.focus({ preventScroll: true });
  first?.scrollIntoView({ block: 'center' });
}
