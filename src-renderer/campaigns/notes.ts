// Notes as they are typed. The tab keeps them until the list shows them, so they outlast a reload, another screen and a lost connection.
import { useSessionStorage } from '@vueuse/core';
import { reactive, watch } from 'vue';
import type { CampaignCard } from '../../shared/api/views.ts';
import { messageOf } from '../../shared/basics/errors.ts';
import { connected, request } from '../app/client.ts';

/** By campaign. `was` is the text that was last loaded or saved. */
const drafts = useSessionStorage<Record<string, { text: string; was: string }>>('notes', {});
const saving = new Set<string>();

/** By campaign: why its notes are not saved yet. */
export const unsavedBecause = reactive(new Map<string, string>());

async function save(id: string): Promise<void> {
  if (saving.has(id)) return;
  saving.add(id);
  try {
    for (let draft; (draft = drafts.value[id]) && draft.text !== draft.was;) {
      const notes = draft.text;
      await request('saveNotes', { id, notes, was: draft.was });
      draft.was = notes;
    }
    unsavedBecause.delete(id);
  } catch (error) {
    unsavedBecause.set(id, messageOf(error));
  }
  saving.delete(id);
}

export const notesOf = ({ id, notes }: CampaignCard): string => drafts.value[id]?.text ?? notes;

export function typeNotes({ id, notes }: CampaignCard, text: string): void {
  drafts.value[id] ??= { text, was: notes };
  drafts.value[id].text = text;
  void save(id);
}

/** For each new list. The service answers in order, so that holds every note that was saved before it came. */
export function settleNotes(): void {
  for (const [id, { text, was }] of Object.entries(drafts.value))
    if (text === was && !saving.has(id)) delete drafts.value[id];
    else void save(id);
}

export const discardNotes = (id: string): void => void delete drafts.value[id];

watch(connected, (up) => up && Object.keys(drafts.value).forEach((id) => void save(id)), { immediate: true });
