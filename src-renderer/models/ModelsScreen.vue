<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { metaInWords } from '../../shared/wording/origin.ts';
import { foreignResult, verdictLabel } from '../../shared/wording/verdict.ts';
import { dateText } from '../../shared/wording/words.ts';
import { call } from '../app/client.ts';
import { pickPath } from '../app/files.ts';
import { useQuery } from '../app/query.ts';
import { matches } from '../app/search.ts';
import { fittedRecording as recording, job, shownModel as chosenId } from '../app/state.ts';
import AppNotice from '../ui/AppNotice.vue';
import ChoiceList from '../ui/ChoiceList.vue';
import ProgressBar from '../ui/ProgressBar.vue';
import FitForm from './FitForm.vue';
import ModelBoard from './ModelBoard.vue';
import { pickRecording } from './recordings.ts';

const { result: cards, error, refresh } = useQuery('listModels', () => ({}));
const search = ref('');
const shown = computed(() =>
  (cards.value ?? []).filter(({ name, meta }) => matches(search.value, [name, metaInWords(meta)])),
);
const chosen = computed(() =>
  recording.value ? undefined : (shown.value.find(({ id }) => id === chosenId.value) ?? shown.value.at(0)),
);

const entries = computed(() =>
  shown.value.map((card) => ({
    ...card,
    detail: `${card.origin === 'campaign' ? 'Campaign, ' : ''}${dateText(card.time)}`,
    note: metaInWords(card.meta),
    damaged: !!card.problem,
    mark: card.verdict
      ? {
          text: `Verification: ${verdictLabel(card.verdict).toLowerCase()}`,
          good: card.verdict.passed && !card.verdict.outdated,
        }
      : card.foreign && { text: foreignResult(card.foreign), good: !!card.foreign.verdict?.passed },
  })),
);

// A fit outlives the form that started it, and a reload too.
watch(() => !job.value, refresh);

async function show(id: string): Promise<void> {
  [chosenId.value, recording.value] = [id, ''];
  search.value = '';
  await refresh();
}

const newFit = async () => (recording.value = (await pickRecording()) ?? recording.value);

async function openModel(): Promise<void> {
  const path = await pickPath({ kind: 'open', title: 'Open a model file', extensions: ['json'] });
  if (path) await show((await call('addModel', { path })).id);
}
</script>

<template>
  <div class="screen sided">
    <div class="stack">
      <h1 class="unseen">Models</h1>
      <button class="primary" @click="newFit">Fit from a recording…</button>
      <button @click="openModel">Open a model file…</button>
      <input
        v-if="cards?.length"
        v-model="search"
        type="search"
        placeholder="Search names, labels"
        aria-label="Search"
      />
      <ChoiceList title="Models" :entries="entries" :chosen="chosen?.id" @choose="show" />
    </div>
    <div class="stack">
      <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
      <AppNotice v-if="job" level="info">
        {{ job.doing }}
        <template #actions>
          <ProgressBar :share="job.share" label="Progress" class="progress" />
          <button @click="call('cancelJob')">Cancel</button>
        </template>
      </AppNotice>
      <FitForm v-if="recording" :key="recording" :path="recording" @fitted="show" />
      <ModelBoard v-else-if="chosen" :key="chosen.id" :card="chosen" @deleted="refresh" />
      <p v-else-if="cards?.length" class="muted">No model matches “{{ search }}”.</p>
      <div v-else-if="cards" class="empty">
        <h2>No models yet</h2>
        <p>
          Every campaign leaves one here. Or fit one from a logger's file: CSV, text, MDF, TDMS, LabVIEW,
          catman, Excel or MAT.
        </p>
      </div>
    </div>
  </div>
</template>

<style scoped>
.sided {
  grid-template-columns: 200px minmax(0, 1fr);
}
.progress {
  width: 240px;
}
</style>
