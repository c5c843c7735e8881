<script setup lang="ts">
import { computed, watch, watchEffect } from 'vue';
import { cardLines } from '../../shared/api/model-view.ts';
import { metaInWords } from '../../shared/wording/origin.ts';
import { foreignResult, verdictLabel } from '../../shared/wording/verdict.ts';
import { call } from '../app/client.ts';
import { pickPath } from '../app/files.ts';
import { useQuery } from '../app/query.ts';
import { matches } from '../app/search.ts';
import { fittedRecording as recording, job, shownModel as chosenId } from '../app/state.ts';
import AppNotice from '../ui/AppNotice.vue';
import ChoiceList from '../ui/ChoiceList.vue';
import FitForm from './FitForm.vue';
import { forget, kept } from './kept.ts';
import ModelBoard from './ModelBoard.vue';
import { baseName, pickRecording } from './recordings.ts';
import TaskNotice from './TaskNotice.vue';
import { tasks } from './tasks.ts';

const { result: cards, error, refresh } = useQuery('listModels', () => ({}));
/** `unfinished` is the recording of a fit's form that was left for a model. */
const list = kept<{ search: string; unfinished?: string }>('list', { search: '' });
const shown = computed(() =>
  (cards.value ?? []).filter(({ name, meta, outputs = [], source }) =>
    matches(list.value.search, [name, metaInWords(meta), ...outputs, source]),
  ),
);
const chosen = computed(() =>
  recording.value ? undefined : (shown.value.find(({ id }) => id === chosenId.value) ?? shown.value.at(0)),
);

const entries = computed(() =>
  shown.value.map((card) => ({
    ...card,
    detail: cardLines(card),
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
  if (recording.value) list.value.unfinished = recording.value;
  [chosenId.value, recording.value] = [id, ''];
  if (!shown.value.some((card) => card.id === id)) list.value.search = '';
  await refresh();
}

const ended = computed(() => tasks.value.ended);
const endedInView = computed(() =>
  ended.value?.model ? ended.value.model === chosen.value?.id : ended.value?.subject === recording.value,
);

async function showEnded(): Promise<void> {
  const { model, subject } = ended.value!;
  if (model) await show(model);
  else recording.value = subject;
}

// A new model speaks for itself, once it is in view.
watchEffect(() => {
  const { kind, subject, model } = ended.value ?? {};
  if (kind !== 'fit' || !model) return;
  if (list.value.unfinished === subject) list.value.unfinished = undefined;
  if (!recording.value && chosenId.value === model) list.value.search = '';
  if (endedInView.value) tasks.value.ended = undefined;
});

function discard(): void {
  if (endedInView.value) tasks.value.ended = undefined;
  forget(recording.value);
  [recording.value, list.value.unfinished] = ['', undefined];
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
      <button
        v-if="list.unfinished && !recording"
        :title="list.unfinished"
        @click="recording = list.unfinished"
      >
        <span class="clip">Back to the fit of {{ baseName(list.unfinished) }}</span>
      </button>
      <button @click="openModel">Open a model file…</button>
      <input
        v-if="cards?.length"
        v-model="list.search"
        type="search"
        placeholder="Search names, outputs, labels"
        aria-label="Search"
      />
      <ChoiceList title="Models" :entries="entries" :chosen="chosen?.id" @choose="show" />
    </div>
    <div class="stack">
      <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
      <TaskNotice :elsewhere="!endedInView" @show="showEnded" />
      <FitForm v-if="recording" :key="recording" :path="recording" @discard="discard" />
      <ModelBoard v-else-if="chosen" :key="chosen.id" :card="chosen" @changed="refresh" />
      <p v-else-if="cards?.length" class="muted">No model matches “{{ list.search }}”.</p>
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
  grid-template-columns: 230px minmax(0, 1fr);
}
</style>
