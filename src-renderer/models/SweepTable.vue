<script setup lang="ts">
// The best point at each place of a sweep. A row that is chosen is shown on the map.
import { computed } from 'vue';
import type { ModelView } from '../../shared/api/model-view.ts';
import { bindingInWords, type Sweep } from '../../shared/api/optimum.ts';
import { figure } from '../../shared/wording/format.ts';
import { inputText, readingText } from '../../shared/wording/readings.ts';
import { axisTitle } from '../../shared/wording/words.ts';
import { call } from '../app/client.ts';
import AppPanel from '../ui/AppPanel.vue';
import { saveAs } from './saving.ts';

const { id, model, sweep } = defineProps<{ id: string; model: ModelView; sweep: Sweep; goal?: string }>();
const chosen = defineModel<number>({ required: true });

const others = computed(() => [...model.inputs.keys()].filter((i) => !sweep.over.includes(i)));
const channels = computed(() => [
  ...[...sweep.over, ...others.value].map((i) => model.inputs[i]),
  ...model.outputs,
]);
const inputCell = (value: number, i: number) => inputText(value, { ...model.inputs[i], unit: undefined });

const save = () =>
  saveAs({ title: 'Save the table', name: `${model.name} sweep`, extension: 'csv' }, (path) =>
    call('saveSweep', { id, sweep, path }),
  );
</script>

<template>
  <AppPanel title="The sweep" flush scroll>
    <template #tools><button @click="save">Save the table…</button></template>
    <table class="small">
      <thead>
        <tr>
          <th v-for="channel in channels" :key="channel.name" class="number">{{ axisTitle(channel) }}</th>
          <th v-if="goal" class="number">{{ goal }}</th>
          <th>Held by</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="({ values, best, why }, n) in sweep.rows" :key="n" :class="{ chosen: n === chosen }">
          <th v-for="(value, c) in values" :key="c" scope="row" class="number">
            <button v-if="best && c === 0" class="link" :aria-pressed="n === chosen" @click="chosen = n">
              {{ inputCell(value, sweep.over[c]) }}
            </button>
            <template v-else>{{ inputCell(value, sweep.over[c]) }}</template>
          </th>
          <template v-if="best">
            <td v-for="i in others" :key="i" class="number">{{ inputCell(best.at[i], i) }}</td>
            <td v-for="({ value }, j) in best.outputs" :key="`output ${j}`" class="number">
              {{ readingText(value, { ...model.outputs[j], unit: undefined }) }}
            </td>
            <td v-if="goal" class="number">{{ figure(best.value) }}</td>
            <td>{{ bindingInWords(best) }}</td>
          </template>
          <td v-else :colspan="channels.length - values.length + (goal ? 2 : 1)" class="muted">
            No point. {{ why }}
          </td>
        </tr>
      </tbody>
    </table>
  </AppPanel>
</template>

<style scoped>
th,
td {
  padding-block: 0;
  white-space: nowrap;
}
.chosen {
  background: var(--raised);
  box-shadow: inset 3px 0 var(--ink);
}
</style>
