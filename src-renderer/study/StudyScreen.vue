<script setup lang="ts">
import { Download, Play, Square, Trash2 } from '@lucide/vue';
import { useSessionStorage } from '@vueuse/core';
import { computed, ref, watch } from 'vue';
import { trialCount, type StudyView } from '../../shared/settings/study.ts';
import { counted } from '../../shared/wording/format.ts';
import { dateText } from '../../shared/wording/words.ts';
import { call } from '../app/client.ts';
import { useQuery } from '../app/query.ts';
import { saveAs } from '../models/saving.ts';
import AppDialog from '../ui/AppDialog.vue';
import AppNotice from '../ui/AppNotice.vue';
import ChoiceList from '../ui/ChoiceList.vue';
import ProgressBar from '../ui/ProgressBar.vue';
import StudyFigure from './StudyFigure.vue';
import StudyForm from './StudyForm.vue';

const { result: studies, refresh } = useQuery(
  'listStudies',
  () => ({}),
  () => 1000,
);
const chosenId = useSessionStorage('study', '');
const chosen = computed(() => studies.value?.find(({ id }) => id === chosenId.value) ?? studies.value?.at(0));
const busy = computed(() => studies.value?.some(({ running }) => running) ?? false);
const figure = ref(0);
watch(
  () => chosen.value?.id,
  () => (figure.value = 0),
);
const deleting = ref(false);

const share = ({ study, trials }: StudyView) => (study ? trials.length / trialCount(study) : 0);
const progress = ({ study, trials }: StudyView) =>
  `${trials.length} of ${study && trialCount(study)} campaigns`;
const entries = computed(
  () =>
    studies.value?.map((view) => ({
      ...view,
      detail: dateText(view.made),
      note: view.study && progress(view),
      damaged: !!view.problem,
    })) ?? [],
);
const problems = computed(() => [...new Set(chosen.value?.trials.flatMap(({ problem }) => problem ?? []))]);

async function run(id: string): Promise<void> {
  chosenId.value = id;
  await Promise.all([call('runStudy', { id }), refresh()]);
}

const saveTable = ({ id, name }: StudyView) =>
  saveAs({ title: 'Save the study’s table', name: `${name} results`, extension: 'csv' }, (path) =>
    call('saveStudyTable', { id, path }),
  );

async function remove(id: string): Promise<void> {
  deleting.value = false;
  await call('deleteStudy', { id });
  await refresh();
}
</script>

<template>
  <div class="screen sided">
    <div class="stack">
      <StudyForm :busy="busy" @created="run" />
      <ChoiceList title="Studies" :entries="entries" :chosen="chosen?.id" @choose="chosenId = $event" />
    </div>
    <div v-if="chosen" class="stack">
      <div class="row">
        <h1 class="clip" :title="chosen.name">{{ chosen.name }}</h1>
        <span class="muted number">{{ dateText(chosen.made) }}</span>
        <button
          class="push"
          :disabled="chosen.trials.length === 0"
          title="A row for each campaign, as CSV"
          @click="saveTable(chosen)"
        >
          <Download /> Save the table…
        </button>
        <button
          :disabled="chosen.running"
          aria-label="Delete the study"
          title="Delete the study"
          @click="[chosenId, deleting] = [chosen.id, true]"
        >
          <Trash2 />
        </button>
      </div>
      <div class="row">
        <select v-if="chosen.study && chosen.study.figures.length > 1" v-model="figure" aria-label="Figure">
          <option v-for="({ title }, i) in chosen.study.figures" :key="i" :value="i">{{ title }}</option>
        </select>
        <span class="number">{{ chosen.study && progress(chosen) }}</span>
        <ProgressBar :share="share(chosen)" label="Campaigns done" class="fill" />
        <button v-if="chosen.running" @click="call('cancelStudy')"><Square /> Cancel</button>
        <button v-else-if="chosen.study && share(chosen) < 1" :disabled="busy" @click="run(chosen.id)">
          <Play /> Resume
        </button>
      </div>
      <AppNotice v-if="chosen.problem" level="alarm">{{ chosen.problem }}</AppNotice>
      <AppNotice v-if="problems.length > 0" level="warning"
        >Some campaigns ended early, and are scored as they stood. {{ problems[0] }}</AppNotice
      >
      <StudyFigure
        v-if="chosen.study?.figures[figure]"
        :study="chosen.study"
        :trials="chosen.trials"
        :variants="chosen.study.figures[figure].variants"
      />
      <p class="muted small clip folder" :title="chosen.id">Folder: {{ chosen.id }}</p>
      <AppDialog v-if="deleting" :title="`Delete “${chosen.name}”?`" @close="deleting = false">
        <p class="folder">
          This erases the study of {{ dateText(chosen.made) }}, with the results of
          {{ counted(chosen.trials.length, 'campaign') }} and all else in {{ chosen.id }}. It cannot be
          undone.
        </p>
        <template #actions
          ><button class="danger" @click="remove(chosen.id)">Delete for good</button></template
        >
      </AppDialog>
    </div>
    <div v-else class="empty">
      <h1>No studies yet</h1>
      <p>
        A study repeats a simulated campaign with several methods, risks and seeds, and compares what they
        learn and how often they cross a limit.
      </p>
    </div>
  </div>
</template>

<style scoped>
.folder {
  flex: none;
  overflow-wrap: anywhere;
}
</style>
