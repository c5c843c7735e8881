<script setup lang="ts">
// The best point of rest, or a sweep of such points, beside the steady map.
import { computed, ref, toRaw } from 'vue';
import { usualPoint } from '../../shared/api/description.ts';
import type { ModelView } from '../../shared/api/model-view.ts';
import {
  aimInWords,
  bestFacts,
  isChannel,
  type Aim,
  type Optimum,
  type Sweep,
  type Swept,
} from '../../shared/api/optimum.ts';
import { messageOf } from '../../shared/basics/errors.ts';
import { whyNotVerifiable } from '../../shared/figures/going-on.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { call } from '../app/client.ts';
import { running } from '../app/state.ts';
import { ask, type Subject } from '../run/launch.ts';
import AppNotice from '../ui/AppNotice.vue';
import AppPanel from '../ui/AppPanel.vue';
import AimForm from './AimForm.vue';
import { kept, resultKeyOf } from './kept.ts';
import { saveAs } from './saving.ts';
import SteadyPanel from './SteadyPanel.vue';
import SweepTable from './SweepTable.vue';
import { busy as tasking, endingOf, run, tasks } from './tasks.ts';

const { id, model, subject } = defineProps<{
  id: string;
  model: ModelView;
  output: number;
  subject?: Subject;
}>();

const key = resultKeyOf(id, model, 'best');
const asked = kept<{ aim?: Aim; row?: number }>(key, {});
const ending = endingOf<Optimum | Sweep>(key);
const answer = computed(() => {
  const [{ aim }, { result }] = [asked.value, ending.value];
  if (!aim || !result) return undefined;
  return 'rows' in result ? { aim, sweep: result } : { aim, optimum: result };
});
const row = computed({
  get: () => asked.value.row ?? answer.value?.sweep?.rows.findIndex((one) => one.best) ?? 0,
  set: (place) => (asked.value.row = place),
});
const searching = ref(false);
const busy = computed(() => searching.value || (tasking.value && tasks.value.running?.key === key));
const best = computed(() => (answer.value?.optimum ?? answer.value?.sweep?.rows[row.value])?.best);
const notes = computed(() => {
  const { optimum, sweep } = answer.value ?? {};
  return [
    ...(optimum?.why ? [`No point of rest was found. ${optimum.why}`] : []),
    ...((optimum ?? sweep)?.warnings ?? []),
  ];
});

async function find(aim: Aim, over: Swept[]): Promise<void> {
  [asked.value, ending.value] = [{ aim }, {}];
  if (over.length > 0)
    return run({ kind: 'sweep', subject: id, name: model.name, key }, () => call('sweep', { id, aim, over }));
  searching.value = true;
  const outcome = await call('optimise', { id, aim }).then(
    (result) => ({ result }),
    (error: unknown) => ({ failure: messageOf(error) }),
  );
  // The view may have been left, and asked something else since.
  if (toRaw(asked.value.aim) === aim) ending.value = outcome;
  searching.value = false;
}

const verifiable = computed(() => (subject && !whyNotVerifiable(subject.figures) ? subject : undefined));

async function saveWay(at: number[]): Promise<void> {
  let remarks: string[] = [];
  const path = await saveAs(
    {
      title: 'Save the profile that leads to this point',
      name: `${model.name} best point`,
      extension: 'csv',
    },
    async (path) => (remarks = await call('saveWayTo', { id, at, path })),
  );
  if (path && verifiable.value)
    await ask('verify', { ...verifiable.value, offered: { profile: { path }, notes: remarks } });
}
</script>

<template>
  <div class="board fill">
    <AppPanel title="What is best? This moves nothing." scroll>
      <AimForm :id="id" :model="model" :busy="busy" @ask="find" />
    </AppPanel>
    <div class="stack results">
      <AppNotice v-if="ending.failure" level="alarm">{{ onScreen(ending.failure) }}</AppNotice>
      <AppNotice v-if="notes.length > 0" level="warning" class="small">{{ notes.join('\n') }}</AppNotice>
      <SteadyPanel
        :id="id"
        :model="model"
        :output="output"
        :at="best?.at ?? usualPoint(model.inputs)"
        :rest="best?.outputs[output].value"
        :marked="best ? 'Best point' : ''"
      />
      <SweepTable
        v-if="answer?.sweep"
        :id="id"
        v-model="row"
        :model="model"
        :sweep="answer.sweep"
        :goal="isChannel(model, answer.aim) ? undefined : answer.aim.goal"
        class="sweep"
      />
    </div>
    <AppPanel v-if="answer && best" :title="aimInWords(answer.aim)" scroll class="found">
      <template #tools>
        <button :disabled="verifiable && running" @click="saveWay(best.at)">
          {{ verifiable ? 'Verify this point…' : 'Save as a profile…' }}
        </button>
      </template>
      <dl class="facts left small">
        <template v-for="([label, text], n) in bestFacts(model, answer.aim, best)" :key="n">
          <dt>{{ label }}</dt>
          <dd>{{ text }}</dd>
        </template>
      </dl>
    </AppPanel>
  </div>
</template>

<style scoped>
.board {
  display: grid;
  grid-template: minmax(0, 1fr) fit-content(45%) / 320px minmax(0, 1fr);
  column-gap: 6px;
}
.results {
  grid-area: 1 / 2 / 3;
  gap: 6px;
  min-height: 0;
}
.found {
  margin-top: 6px;
}
.facts {
  grid-template-columns: fit-content(50%) minmax(0, 1fr);
  overflow-wrap: anywhere;
}
.sweep {
  flex: 0 1 auto;
  max-height: 38%;
}
</style>
