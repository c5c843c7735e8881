<script setup lang="ts">
import { Copy, ListX, Pencil, Trash2 } from '@lucide/vue';
import { computed, ref } from 'vue';
import { editedSince, otherLimits } from '../../shared/figures/edited-since.ts';
import { remedyFor } from '../../shared/wording/alarms.ts';
import type { CampaignCard } from '../../shared/api/views.ts';
import { call } from '../app/client.ts';
import { inform } from '../app/messages.ts';
import { live, refreshLive, review, reviewed, running, screen, setUp } from '../app/state.ts';
import MakeSafeButton from '../run/MakeSafeButton.vue';
import NextSteps from '../run/NextSteps.vue';
import AppNotice from '../ui/AppNotice.vue';
import AppPanel from '../ui/AppPanel.vue';
import CampaignLabels from './CampaignLabels.vue';
import { correct } from './correcting.ts';
import DeleteDialog from './DeleteDialog.vue';
import EditSettingsButton from './EditSettingsButton.vue';
import { discardNotes, notesOf, typeNotes, unsavedBecause } from './notes.ts';
import { keyFigures } from '../../shared/wording/key-figures.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';

const { card } = defineProps<{ card: CampaignCard }>();
const emit = defineEmits<{ changed: [] }>();

const notes = computed({ get: () => notesOf(card), set: (text) => typeNotes(card, text) });
const deleting = ref(false);

const real = computed(() => card.campaign?.bench.driver !== 'simulator');
const mayBeOn = computed(
  () =>
    real.value &&
    card.status !== 'running' &&
    card.figures?.startedAt &&
    (card.figures.safeState ?? 'unconfirmed') === 'unconfirmed',
);

const edited = computed(() => {
  const { campaign, figures } = card;
  if (!campaign || !figures) return [];
  return [otherLimits(figures.learnedLimits, campaign), editedSince(figures.verdict, campaign) ?? []].flat();
});

async function remove(command: 'deleteCampaign' | 'forgetCampaign'): Promise<void> {
  const { id, name } = card;
  deleting.value = false;
  await call(command, { id });
  if (command === 'deleteCampaign') discardNotes(id);
  else inform(`“${name}” has left the list. Its files stay in ${id}.`);
  reviewed.value = reviewed.value.filter((other) => other !== id);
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
        <template v-if="card.figures">
          <EditSettingsButton
            v-if="!card.figures.manual"
            :id="card.id"
            :running="card.status === 'running'"
          />
          <button :disabled="card.status === 'running'" @click="correct('name', card.id)">
            <Pencil /> Rename…
          </button>
        </template>
        <button
          v-if="card.campaign"
          title="Set up a new campaign with these settings"
          @click="setUp({ ...card.campaign, name: `${card.name} (copy)` })"
        >
          <Copy /> Duplicate
        </button>
        <button
          v-if="card.linked"
          :disabled="card.status === 'running'"
          title="Its files stay where they are"
          @click="remove('forgetCampaign')"
        >
          <ListX /> Remove from the list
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
      <AppNotice v-for="text in edited" :key="text" level="warning">{{ text }}</AppNotice>
      <dl class="facts">
        <template v-for="[label, text] in keyFigures(card)" :key="label">
          <dt>{{ label }}</dt>
          <dd>{{ text }}</dd>
        </template>
      </dl>
      <CampaignLabels v-if="card.figures" :card="card" />
      <label class="stack notes"
        ><span class="muted">Notes</span><textarea v-model="notes" rows="5" maxlength="100000" />
      </label>
      <AppNotice v-if="unsavedBecause.has(card.id)" level="warning"
        >These notes are not saved yet. This tab keeps them, and tries again.
        {{ unsavedBecause.get(card.id) }}</AppNotice
      >
      <p class="muted small folder">{{ card.id }}</p>
    </div>
    <DeleteDialog
      v-if="deleting"
      :card="card"
      :may-be-on="!!mayBeOn"
      @close="deleting = false"
      @confirmed="remove('deleteCampaign')"
    />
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
