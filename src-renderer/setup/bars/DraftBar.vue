<script setup lang="ts">
// The draft as a document: its name, and undo, new, load and save.
import { FilePlus, FolderOpen, Redo2, Save, Undo2 } from '@lucide/vue';
import { onKeyStroke } from '@vueuse/core';
import { ref } from 'vue';
import { fileStem } from '../../../shared/wording/format.ts';
import { call } from '../../app/client.ts';
import { pickPath } from '../../app/files.ts';
import { inform } from '../../app/messages.ts';
import AppDialog from '../../ui/AppDialog.vue';
import { openDialogs } from '../../ui/dialogs.ts';
import { draftOf } from '../draft/draft.ts';
import { forRunning } from '../draft/parts.ts';
import type { Draft } from '../draft/types.ts';
import DraftField from '../form/DraftField.vue';
import { adopt, begun, draft, history, markKept, offer, offered, settings, unsaved } from '../store.ts';
import TemplateList from './TemplateList.vue';

const extensions = ['json'];
const choosing = ref(false);

function startFrom(template: Draft): void {
  choosing.value = false;
  offer(template);
}

async function load(): Promise<void> {
  const path = await pickPath({ kind: 'open', title: 'Load settings', extensions });
  if (path) offer(draftOf(await call('loadUnfinished', { path })), { fromFile: true });
}

async function save(): Promise<void> {
  const path = await pickPath({
    kind: 'save',
    title: 'Save settings',
    name: `${fileStem(draft.value.name ?? '')}.json`,
    extensions,
  });
  if (!path) return;
  const campaign = settings.value;
  await call('saveSettings', { path, campaign });
  markKept(campaign);
  inform(`Saved ${path}${forRunning(campaign).campaign ? '' : '. The set-up is not finished yet.'}`);
}

const steps = [
  { label: 'Undo', icon: Undo2, keys: 'Ctrl+Z', left: history.past, take: history.undo },
  { label: 'Redo', icon: Redo2, keys: 'Ctrl+Y', left: history.future, take: history.redo },
];

onKeyStroke(['z', 'Z', 'y'], (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || openDialogs.value > 0) return;
  event.preventDefault();
  if (event.key === 'y' || event.shiftKey) history.redo();
  else history.undo();
});
</script>

<template>
  <div class="row">
    <h1>Set-up</h1>
    <DraftField
      v-if="begun"
      :field="{ path: ['name'], label: 'Campaign name', kind: 'text', placeholder: 'Campaign name' }"
      bare
      class="name"
    />
    <span v-if="unsaved" class="muted small">Unsaved changes</span>
    <span class="push" />
    <button
      v-for="{ label, icon, keys, left, take } in begun ? steps : []"
      :key="label"
      :disabled="left.value.length === 0"
      :title="left.value.length === 0 ? `Nothing to ${label.toLowerCase()}` : keys"
      @click="take"
    >
      <component :is="icon" /> {{ label }}
    </button>
    <button v-if="begun" @click="choosing = true"><FilePlus /> New…</button>
    <button @click="load"><FolderOpen /> Load…</button>
    <button v-if="begun" @click="save"><Save /> Save…</button>
    <AppDialog v-if="choosing" title="Start from a template" :width="600" @close="choosing = false">
      <TemplateList @choose="startFrom" />
    </AppDialog>
    <AppDialog v-if="offered" title="Discard the unsaved changes?" @close="offered = undefined">
      <p>
        “{{ draft.name }}” has changes that are in no file. “{{ offered.draft.name }}” would take its place.
      </p>
      <template #actions
        ><button class="danger" @click="adopt(offered)">Discard and replace</button></template
      >
    </AppDialog>
  </div>
</template>

<style scoped>
.name {
  width: 320px;
  margin-left: 12px;
}
</style>
