<script setup lang="ts">
// The draft as a document: its name, and new, load and save.
import { FilePlus, FolderOpen, Save } from '@lucide/vue';
import { ref } from 'vue';
import { fileStem } from '../../../shared/wording/format.ts';
import { call } from '../../app/client.ts';
import { pickPath } from '../../app/files.ts';
import { inform } from '../../app/messages.ts';
import AppDialog from '../../ui/AppDialog.vue';
import { draftOf, type Draft } from '../draft/draft.ts';
import DraftField from '../form/DraftField.vue';
import {
  adopt,
  begun,
  campaign,
  draft,
  goToFirstProblem,
  markKept,
  offer,
  offered,
  unsaved,
} from '../store.ts';
import TemplateList from './TemplateList.vue';

const extensions = ['json'];
const choosing = ref(false);

function startFrom(template: Draft): void {
  choosing.value = false;
  offer(template);
}

async function load(): Promise<void> {
  const path = await pickPath({ kind: 'open', title: 'Load settings', extensions });
  if (path) offer(draftOf(await call('loadSettings', { path })));
}

async function save(): Promise<void> {
  const valid = campaign.value;
  if (!valid) {
    inform('Not saved: fix the marked fields first.');
    return goToFirstProblem();
  }
  const path = await pickPath({
    kind: 'save',
    title: 'Save settings',
    name: `${fileStem(valid.name)}.json`,
    extensions,
  });
  if (!path) return;
  await call('saveSettings', { path, campaign: valid });
  markKept();
  inform(`Saved ${path}`);
}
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
    <button v-if="begun" @click="choosing = true"><FilePlus /> New…</button>
    <button @click="load"><FolderOpen /> Load…</button>
    <button v-if="begun" @click="save"><Save /> Save…</button>
    <AppDialog v-if="choosing" title="Start from a template" :width="600" @close="choosing = false">
      <TemplateList @choose="startFrom" />
    </AppDialog>
    <AppDialog v-if="offered" title="Discard the unsaved changes?" @close="offered = undefined">
      <p>“{{ draft.name }}” has changes that are in no file. “{{ offered.name }}” would take its place.</p>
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
