// Undo and redo, for every change of a document. What is typed into one field without a break is one step.
import { useEventListener, useSessionStorage } from '@vueuse/core';
import { watch, type Ref } from 'vue';

const MOST_STEPS = 50;
const TEXT_FIELD = 'textarea, input:not([type=checkbox])';

/** The steps are kept under `key`, across a reload of the page. */
export function historyOf<Document>(document: Ref<Document>, key: string) {
  const past = useSessionStorage<string[]>(`${key}Past`, []);
  const future = useSessionStorage<string[]>(`${key}Future`, []);
  let present = JSON.stringify(document.value);
  /** The field that has just been typed into, and the one that the latest step was. */
  let typedInto: Element | undefined;
  let stepField: Element | undefined;

  useEventListener(
    ['input', 'click'],
    ({ type, target }) =>
      (typedInto =
        type === 'input' && (target as Element).matches(TEXT_FIELD) ? (target as Element) : undefined),
    { capture: true },
  );
  watch(
    () => JSON.stringify(document.value),
    (changed) => {
      if (changed === present) return;
      if (!typedInto || typedInto !== stepField) past.value = [...past.value, present].slice(-MOST_STEPS);
      stepField = typedInto;
      present = changed;
      future.value = [];
    },
  );

  function show(text: string): void {
    present = text;
    stepField = undefined;
    document.value = JSON.parse(text) as Document;
  }

  function step(from: Ref<string[]>, to: Ref<string[]>): void {
    const text = from.value.pop();
    if (text === undefined) return;
    to.value.push(present);
    show(text);
  }

  return {
    past,
    future,
    undo: () => step(past, future),
    redo: () => step(future, past),
    beginWith(next: Document): void {
      past.value = [];
      future.value = [];
      show(JSON.stringify(next));
    },
  };
}
