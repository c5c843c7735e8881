<script setup lang="ts">
import { Copy, Trash2 } from '@lucide/vue';
import { useDebounceFn } from '@vueuse/core';
import { computed, ref } from 'vue';
import { remedyFor } from '../../shared/wording/alarms.ts';
import type { CampaignCard } from '../../shared/api/views.ts';
import { call } from '../app/client.ts';
import { live, refreshLive, review, reviewed, running, screen, setUp } from '../app/state.ts';
import { onScreen } from '../app/wording.ts';
import MakeSafeButton from '../run/MakeSafeButton.vue';
import NextSteps from '../run/NextSteps.vue';
import AppDialog from '../ui/AppDialog.vue';
import AppNotice from '../ui/AppNotice.vue';
import AppPanel from '../ui/AppPanel.vue';
import CampaignLabels from './CampaignLabels.vue';
import { keyFigures } from '../../shared/wording/key-figures.ts';

const { card } = defineProps<{ card: CampaignCard }>();
const emit = defineEmits<{ changed: [] }>();

const notes = ref(card.notes);
const deleting = ref(false);

const real = computed(() => card.campaign?.bench.driver !== 'simulator');
const mayBeOn = computed(
  () =>
    real.value &&
    card.status !== 'running' &&
    card.figures?.startedAt &&
    (card.figures.safeState ?? 'unconfirmed') === 'unconfirmed',
);

const saveNotes = useDebounceFn(async () => {
  await call('saveNotes', { id: card.id, notes: notes.value });
  emit('changed');
}, 400);

async function remove(): Promise<void> {
  deleting.value = false;
  await call('deleteCampaign', { id: card.id });
  reviewed.value = reviewed.value.filter((id) => id !== card.id);
  await refreshLive();
  emit('changed');
}
</script>

<template>
  <AppPanel :title="card.name" scroll>
    <div class="stack">
      <div class="row wrap">
        <button v-if="running && live?.id === card.id" class="primary" @click="screen = 'live'">Watch</button>
        <button v-else class="primary" :disabled="card.status === 'damaged'" @click="review(card.id)">
          Open
        </button>
        <NextSteps
          v-if="card.campaign && card.figures && card.status !== 'running'"
          :id="card.id"
          :campaign="card.campaign"
          :figures="card.figures"
        />
        <MakeSafeButton v-if="real" :id="card.id" @done="emit('changed')" />
        <button
          v-if="card.campaign"
          title="Set up a new campaign with these settings"
          @click="setUp({ ...card.campaign, name: `${card.name} (copy)` })"
        >
          <Copy /> Duplicate
        </button>
        <button :disabled="card.status === 'running'" @click="deleting = true"><Trash2 /> Delete</button>
      </div>
      <AppNotice v-if="mayBeOn" level="alarm"
        >The bench has not confirmed its safe state since this run. It may still be on.</AppNotice
      >
      <AppNotice v-if="card.problem" level="alarm">{{ card.problem }}</AppNotice>
      <AppNotice v-else-if="card.status === 'crashed'" level="warning"
        >The program ended in mid-run. The samples up to then are kept.</AppNotice
      >
      <AppNotice v-else-if="card.figures?.ending?.outcome === 'failed'" level="warning"
        >{{ onScreen(card.figures.ending.reason) }} {{ remedyFor(card.figures.alarm?.code).next }}</AppNotice
      >
      <dl class="facts">
        <template v-for="[label, text] in keyFigures(card)" :key="label">
          <dt>{{ label }}</dt>
          <dd>{{ text }}</dd>
        </template>
      </dl>
      <CampaignLabels v-if="card.figures" :card="card" @changed="emit('changed')" />
      <label class="stack notes"
        ><span class="muted">Notes</span><textarea v-model="notes" rows="5" @input="saveNotes" />
      </label>
      <p class="muted small folder">{{ card.id }}</p>
    </div>
    <AppDialog v-if="deleting" :title="`Delete “${card.name}”?`" @close="deleting = false">
      <p class="folder">
        This deletes its settings, notes and {{ card.figures?.samples ?? 'all its' }} samples from
        {{ card.id }}. It cannot be undone.
      </p>
      <template #actions><button class="danger" @click="remove">Delete for good</button></template>
    </AppDialog>
  </AppPanel>
</template>

<style scoped>
.notes {
  gap: 2px;
}
textarea {
  resize: vertical;
}
.folder {
  overflow-wrap: anywhere;
}
</style>
