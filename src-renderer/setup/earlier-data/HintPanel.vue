<script setup lang="ts">
import { FolderOpen, X } from '@lucide/vue';
import { computed } from 'vue';
import { dateText } from '../../../shared/wording/words.ts';
import { pickPath } from '../../app/files.ts';
import { useQuery } from '../../app/query.ts';
import FormPanel from '../form/FormPanel.vue';
import { draft } from '../store.ts';

const ORIGINS = { campaign: 'Past campaigns', file: 'Model files' };

const { result: cards } = useQuery('listModels', () => ({}));
const groups = computed(() =>
  Object.entries(ORIGINS)
    .map(([origin, label]) => ({
      label,
      models: cards.value?.filter((card) => card.origin === origin && !card.problem) ?? [],
    }))
    .filter(({ models }) => models.length > 0),
);

function chooseListed({ target }: Event): void {
  const list = target as HTMLSelectElement;
  draft.value.startFrom = list.value;
  list.value = '';
}

async function chooseFile(): Promise<void> {
  const path = await pickPath({ kind: 'open', title: 'Open another unit’s model', extensions: ['json'] });
  if (path) draft.value.startFrom = path;
}
</script>

<template>
  <FormPanel title="Another unit’s model">
    <template #tools>
      <select v-if="groups.length > 0" aria-label="Start from a model" @change="chooseListed">
        <option value="">Start from a model</option>
        <optgroup v-for="{ label, models } in groups" :key="label" :label="label">
          <option v-for="{ id, name, time } in models" :key="id" :value="id">
            {{ name }}, {{ dateText(time) }}
          </option>
        </optgroup>
      </select>
      <button class="quiet" @click="chooseFile"><FolderOpen /> Choose a model file…</button>
    </template>
    <p v-if="draft.startFrom" class="row">
      <span class="clip fill">{{ draft.startFrom }}</span>
      <button
        class="quiet"
        :aria-label="`Do not start from ${draft.startFrom}`"
        @click="draft.startFrom = undefined"
      >
        <X />
      </button>
    </p>
    <template #hint
      >For the next unit of a series: the campaign learns only how it differs, so it needs fewer sections.
      Unlike earlier data, this is a hint, and never says where this unit is safe.</template
    >
  </FormPanel>
</template>

<style scoped>
select {
  max-width: 220px;
}
</style>
