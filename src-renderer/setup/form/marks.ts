// Which field shows which mistake.
import { computed, nextTick, onUnmounted, shallowReactive, watch } from 'vue';
import type { Path, Problem } from '../../../shared/settings/problems.ts';
import { mistakesIn, type Mistake } from '../../../shared/settings/unfinished.ts';
import { placeInWords } from '../../../shared/wording/labels.ts';
import { placeInDraft } from '../draft/devices.ts';
import { keyOf } from '../draft/paths.ts';
import { generation, settings, stations, tried } from '../store.ts';

/** The fields that are on the screen. */
const shown = shallowReactive(new Map<symbol, { key: string; name: string }>());
const names = computed(() => new Map([...shown.values()].map(({ key, name }) => [key, name])));

/** For as long as the calling component lasts, it shows the mistakes at this path and within it. */
export function showsMistakes(path: () => Path, name: () => string): void {
  const self = Symbol();
  watch([() => keyOf(path()), name], ([key, name]) => shown.set(self, { key, name }), { immediate: true });
  onUnmounted(() => shown.delete(self));
}

/** From a place in the settings to the field that holds it. A whole list may be one field. */
function fieldOf({ path }: Problem): { key: string; name: string } {
  const place = placeInDraft(stations.value, path);
  const keys = place.map((_, n) => keyOf(place.slice(0, n + 1)));
  const key = keys.findLast((one) => names.value.has(one)) ?? keyOf(place);
  return { key, name: names.value.get(key) ?? placeInWords(path) };
}

export const fieldNamesOf = (problems: Problem[]): string[] => [
  ...new Set(problems.map((problem) => fieldOf(problem).name)),
];

const touched = shallowReactive(new Set<string>());
export const touch = (path: Path): void => void touched.add(keyOf(path));
watch(generation, () => touched.clear());

const found = computed(() => mistakesIn(settings.value));
/** The first for each field. */
const byField = (mistakes: Mistake[]) =>
  new Map(mistakes.toReversed().map((mistake) => [fieldOf(mistake).key, mistake]));
const doubts = computed(() => byField(found.value.filter(({ weight }) => weight === 'doubt')));
const mistakes = computed(() => byField(found.value.filter(({ weight }) => weight !== 'doubt')));

/** A field that has not had its turn yet is not wrong for being empty. */
export const marked = computed(
  () =>
    new Map(
      [...mistakes.value].filter(([key, { gap }]) => tried.value || touched.has(key) || gap !== 'empty'),
    ),
);
export const toFillIn = computed(() => mistakes.value.size - marked.value.size);

export const mistakeAt = (path: Path): Mistake | undefined => marked.value.get(keyOf(path));
export const doubtAt = (path: Path): Mistake | undefined => doubts.value.get(keyOf(path));

export const mistakesWithoutField = computed(() =>
  [...marked.value].flatMap(([key, mistake]) => (names.value.has(key) ? [] : mistake)).reverse(),
);

/** Marks the empty fields too, and goes to the first of these, or else of all that are marked. */
export async function goToFirstMistake(among: Problem[] = []): Promise<void> {
  tried.value = true;
  await nextTick();
  const all = [...document.querySelectorAll<HTMLElement>('main :is([aria-invalid=true], [data-problems])')];
  const wanted = among.map((problem) => fieldOf(problem).key);
  const first =
    all.find((one) => wanted.includes(one.closest<HTMLElement>('[data-key]')?.dataset.key ?? '')) ?? all[0];
  first?.focus({ preventScroll: true });
  first?.scrollIntoView({ block: 'center' });
}
