<script setup lang="ts">
import { Plus, X } from '@lucide/vue';
import { computed, ref } from 'vue';
import type { SeedSource } from '../../../shared/settings/campaign.ts';
import { dateText } from '../../../shared/wording/words.ts';
import { useQuery } from '../../app/query.ts';
import RecordingDialog from '../../models/RecordingDialog.vue';
import { pickRecording } from '../../models/recordings.ts';
import { wiredIn } from '../draft/roles.ts';
import FormPanel from '../form/FormPanel.vue';
import { draft } from '../store.ts';

const sources = computed({
  get: () => draft.value.seedData ?? [],
  set: (list) => (draft.value.seedData = list.length > 0 ? list : undefined),
});
const channels = computed(() =>
  wiredIn(draft.value).flatMap(({ side, role, channel: { name, unit } }) =>
    name ? { name, unit, optional: side === 'outputs' && role !== 'disturbances' } : [],
  ),
);

const { result: cards } = useQuery('listCampaigns', () => ({}));
const campaigns = computed(
  () =>
    cards.value?.filter(
      ({ id, figures }) => figures?.samples && !sources.value.some(({ path }) => path === id),
    ) ?? [],
);
const recording = ref<string | null>(null);

function add(source: SeedSource): void {
  sources.value = [...sources.value, source];
  recording.value = null;
}

function addCampaign({ target }: Event): void {
  const list = target as HTMLSelectElement;
  add({ path: list.value });
  list.value = '';
}

const chooseRecording = async () => (recording.value = await pickRecording());
</script>

<template>
  <FormPanel title="Earlier data">
    <template #tools>
      <select v-if="campaigns.length > 0" aria-label="Add a past campaign" @change="addCampaign">
        <option value="">Add a past campaign</option>
        <option v-for="{ id, name, figures } in campaigns" :key="id" :value="id">
          {{ name }}, {{ dateText(figures?.startedAt) }}
        </option>
      </select>
      <button class="quiet" @click="chooseRecording"><Plus /> Add a recording…</button>
    </template>
    <p v-for="({ path }, i) in sources" :key="i" class="row">
      <span class="clip fill">{{ path }}</span>
      <button class="quiet" :aria-label="`Remove ${path}`" @click="sources = sources.toSpliced(i, 1)">
        <X />
      </button>
    </p>
    <RecordingDialog
      v-if="recording"
      :path="recording"
      :channels="channels"
      action="Add"
      @close="recording = null"
      @matched="add"
    />
    <template #hint
      >The models start from these, and trust them on where the rig is safe. Add only measurements of this rig
      as it is now: data that disagree with its readings are dropped, with a warning.</template
    >
  </FormPanel>
</template>

<style scoped>
select {
  max-width: 220px;
}
</style>
