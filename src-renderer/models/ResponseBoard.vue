<script setup lang="ts">
import { computed, toRef } from 'vue';
import { answerInWords, gainUnit, integratorInWords, rateOf } from '../../shared/api/description.ts';
import type { ModelView } from '../../shared/api/model-view.ts';
import { axisTitle } from '../../shared/wording/words.ts';
import { useQuery } from '../app/query.ts';
import ChartPanel from '../charts/ChartPanel.vue';
import type { Rule } from '../charts/series.ts';
import XyChart from '../charts/XyChart.vue';
import AppNotice from '../ui/AppNotice.vue';
import AppPanel from '../ui/AppPanel.vue';
import { kept, keyOf } from './kept.ts';

const { id, model, at } = defineProps<{ id: string; model: ModelView; at: number[] }>();
const output = defineModel<number>('output', { required: true });
const input = toRef(kept(keyOf(id, model, 'responses'), { input: 0 }).value, 'input');

const { result, error, busy } = useQuery('describe', () => ({ id, at }));
const rows = computed(
  () =>
    result.value?.answers.flatMap((own, j) =>
      own.map((answer, i) => ({
        i,
        j,
        pair: `${model.outputs[j].name} to ${model.inputs[i].name}`,
        cells: answerInWords(answer, model.outputs[j], model.inputs[i], model.samplePeriodMs),
      })),
    ) ?? [],
);
const row = computed(() => rows.value.find(({ i, j }) => i === input.value && j === output.value));
const answer = computed(() => result.value?.answers[output.value][input.value]);

const period = (model.samplePeriodMs ?? 1000) / 1000;
const [timeUnit, rateUnit] = model.samplePeriodMs ? ['s', 'Hz'] : ['samples', '1/sample'];
const answering = computed(() =>
  answer.value?.ofRate
    ? rateOf(model.outputs[output.value], model.samplePeriodMs)
    : model.outputs[output.value],
);
const gainAxis = computed(() =>
  axisTitle({
    name: answer.value?.ofRate ? 'rate' : 'gain',
    unit: gainUnit(answering.value, model.inputs[input.value]),
  }),
);
const integrators = computed(() =>
  (result.value?.rates ?? []).flatMap((rate, j) =>
    rate === null
      ? []
      : integratorInWords(model.outputs[j], result.value!.rest[j], rate, model.samplePeriodMs),
  ),
);
const step = computed(() => [
  { x: -period, y: 0 },
  ...(answer.value?.step.map((y, k) => ({ x: k * period, y })) ?? []),
]);
const rules = computed((): Rule[] => {
  const { ofRate, gain, deadTime, settling } = answer.value ?? {};
  return [
    { axis: 'y', value: gain ?? 0, tone: 'faint', label: ofRate ? 'Rate' : 'Gain' },
    ...(deadTime
      ? [{ axis: 'x', value: deadTime * period, tone: 'warning', label: 'Dead time' } as const]
      : []),
    ...(settling ? [{ axis: 'x', value: settling * period, tone: 'safe', label: 'Within 5%' } as const] : []),
  ];
});
const bode = (part: 'gain' | 'phase') =>
  answer.value?.frequencies.map((point) => ({ x: point.at / period, y: point[part] })) ?? [];
const frequency = computed(() => ({
  title: `frequency [${rateUnit}]`,
  log: true,
  min: bode('gain').at(0)?.x,
  max: 0.5 / period,
}));
</script>

<template>
  <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
  <AppNotice v-else-if="result?.warnings.length" level="warning" class="small">{{
    result.warnings.join(' ')
  }}</AppNotice>
  <div class="board fill" :aria-busy="busy">
    <AppPanel title="Answers to a small step" flush scroll>
      <table class="small">
        <thead>
          <tr>
            <th>Answer of</th>
            <th v-for="title in ['Gain', 'Dead time', 'Settling']" :key="title" class="number">
              {{ title }}
            </th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="one in rows" :key="one.pair" :class="{ chosen: one === row }">
            <th scope="row">
              <button class="link" :aria-pressed="one === row" @click="[input, output] = [one.i, one.j]">
                {{ one.pair }}
              </button>
            </th>
            <td v-for="(cell, c) in one.cells" :key="c" class="number">{{ cell }}</td>
          </tr>
        </tbody>
      </table>
      <p v-for="words in integrators" :key="words" class="muted small note">{{ words }}.</p>
    </AppPanel>
    <ChartPanel :title="`Step response, ${answering.name} to ${model.inputs[input].name}`">
      <XyChart
        :series="[
          {
            label: 'Response',
            points: step,
            tone: 'model',
            width: 1.75,
            marker: step.length < 60 ? 'circle' : undefined,
          },
        ]"
        :rules="rules"
        :x="{ title: `time [${timeUnit}]`, min: -period, max: step.at(-1)?.x }"
        :y="{ title: gainAxis }"
      />
    </ChartPanel>
    <ChartPanel
      v-for="part in ['gain', 'phase'] as const"
      :key="part"
      :title="`Frequency response${answer?.ofRate ? ' of the rate' : ''}: ${part}`"
    >
      <p v-if="answer?.deadTime === null" class="empty">
        {{
          Number.isFinite(answer.gain)
            ? 'This input has no effect on this output here.'
            : 'The envelope allows no step of this input here.'
        }}
      </p>
      <XyChart
        v-else
        :series="[{ label: part, points: bode(part), tone: 'model', width: 1.75 }]"
        :x="frequency"
        :y="part === 'gain' ? { title: gainAxis, log: true } : { title: 'phase [°]' }"
      />
    </ChartPanel>
  </div>
</template>

<style scoped>
.board {
  display: grid;
  grid-template: minmax(0, 1.3fr) minmax(0, 1fr) / repeat(2, minmax(0, 1fr));
  gap: 6px;
}
th,
td {
  padding-block: 0;
}
tbody th {
  overflow-wrap: anywhere;
  min-width: 110px;
}
.note {
  margin: 6px 8px;
}
.chosen {
  background: var(--raised);
  box-shadow: inset 3px 0 var(--ink);
}
</style>
