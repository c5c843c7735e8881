// What is typed or chosen in Models outlives its form, and a reload of the page.
import { useSessionStorage } from '@vueuse/core';
import { effectScope, type Ref } from 'vue';
import type { ModelView } from '../../shared/api/model-view.ts';

const PREFIX = 'models ';
const held = new Map<string, Ref<object>>();

/** The same value for everyone who asks by `key`. It goes on being stored after its component has gone. */
export function kept<Value extends object>(key: string, initial: Value): Ref<Value> {
  if (!held.has(key))
    effectScope(true).run(() =>
      held.set(key, useSessionStorage(PREFIX + key, initial, { listenToStorageChanges: false })),
    );
  return held.get(key) as Ref<Value>;
}

/** All that is kept under the keys that begin with `owner` and a line break. */
export function forget(owner: string): void {
  for (const key of held.keys()) if (key.startsWith(`${owner}\n`)) held.delete(key);
  for (const key of Object.keys(sessionStorage))
    if (key.startsWith(`${PREFIX}${owner}\n`)) sessionStorage.removeItem(key);
}

/** A form starts afresh if the model's channels are no longer those that it was filled in for. */
export const keyOf = (id: string, { inputs, outputs }: ModelView, form: string): string =>
  [
    id,
    form,
    JSON.stringify([
      inputs.map(({ name, min, max, levels }) => [name, min, max, levels]),
      outputs.map(({ name }) => name),
    ]),
  ].join('\n');

/** A result does not hold for a model that has learned more since, has other limits, or has only the same id. */
export function resultKeyOf(id: string, model: ModelView, form: string): string {
  const { made, inputs, outputs, envelope, covered, cautions } = model;
  return [id, form, JSON.stringify([made, inputs, outputs, envelope, covered, cautions])].join('\n');
}
