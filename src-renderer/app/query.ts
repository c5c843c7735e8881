import { computed, onScopeDispose, ref, shallowRef, watch } from 'vue';
import type { CommandName, InputOf, ResultOf } from '../../shared/api/commands.ts';
import { messageOf } from '../../shared/basics/errors.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { connected, request } from './client.ts';

const changed = shallowRef<{ id: string }>();

/** Has every list, and every result that is of this campaign, asked for again. */
export const askAgainAbout = (id: string): void => void (changed.value = { id });

/**
 * A command's result, asked for again whenever its input changes. One request is under way at a time, so a
 * dragged slider cannot build a queue. `again` gives the milliseconds until the next request, if there is to be one.
 */
export function useQuery<Name extends CommandName>(
  name: Name,
  input: () => InputOf<Name> | undefined,
  again: (result: ResultOf<Name> | undefined) => number | false = () => false,
  ask = (asked: InputOf<Name>) =>
    (request as (name: Name, input: InputOf<Name>) => Promise<ResultOf<Name>>)(name, asked),
) {
  const result = shallowRef<ResultOf<Name>>();
  const error = ref<string>();
  const busy = ref(false);
  const key = computed(() => JSON.stringify(input()));
  let outdated = false;
  let disposed = false;
  let timer: number | undefined;

  async function refresh(): Promise<void> {
    clearTimeout(timer);
    outdated = busy.value;
    const asked = input();
    if (busy.value || disposed) return;
    if (!asked) return void (result.value = error.value = undefined);
    busy.value = true;
    try {
      result.value = await ask(asked);
      error.value = undefined;
    } catch (failure) {
      error.value = onScreen(messageOf(failure));
    }
    busy.value = false;
    const wait = outdated ? 0 : again(result.value);
    if (wait !== false) timer = window.setTimeout(refresh, wait);
  }

  watch([key, () => again(undefined) === false], refresh, { immediate: true });
  watch(changed, (what) => {
    if (name.startsWith('list') || (input() as { id?: string } | undefined)?.id === what?.id) void refresh();
  });
  watch(connected, (up) => up && error.value && refresh());
  onScopeDispose(() => {
    disposed = true;
    clearTimeout(timer);
  });
  return { result, error, busy, refresh };
}
