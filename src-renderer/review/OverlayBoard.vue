<script setup lang="ts">
// The step responses and the steady states of several campaigns' models, in the same charts.
import { computed, ref } from 'vue';
import { answerInWords, gainUnit, rateOf, usualPoint } from '../../shared/api/description.ts';
import type { ModelView } from '../../shared/api/model-view.ts';
import { axisTitle } from '../../shared/wording/words.ts';
import { readingText } from '../../shared/wording/readings.ts';
import { useQuery } from '../app/query.ts';
import ChartPanel from '../charts/ChartPanel.vue';
import { inputAxis } from '../charts/input-axes.ts';
import { limitRules, type Series } from '../charts/series.ts';
import XyChart from '../charts/XyChart.vue';
import AppPanel from '../ui/AppPanel.vue';
import OutputChoice from '../ui/OutputChoice.vue';
import PointFields from '../ui/PointFields.vue';
import { choiceIn, knownCurve } from './overlay.ts';

const { units } = defineProps<{
  units: { id: string; label: string; style: Pick<Series, 'tone' | 'dash'>; model: ModelView }[];
}>();

const first = units[0].model;
const [output, input, at] = [ref(0), ref(0), ref(usualPoint(first.inputs))];
const channel = computed(() => first.outputs[output.value]);
const driver = computed(() => first.inputs[input.value]);
const integrates = computed(() => !!channel.value.learned?.integrates);

const queries = units.map(({ id, model }) => {
  const found = computed(() => {
    const own = choiceIn(model, first, { output: output.value, input: input.value, at: at.value });
    if (typeof own === 'string' || !!model.outputs[own.output].learned?.integrates === integrates.value)
      return own;
    return `in only one of the models is ${channel.value.name} an integrator`;
  });
  const choice = computed(() => (typeof found.value === 'string' ? undefined : found.value));
  return {
    found,
    description: useQuery('describe', () => choice.value && { id, at: choice.value.at }),
    slice: useQuery('steadyMap', () => {
      if (!choice.value || integrates.value) return undefined;
      const { output, input, at } = choice.value;
      return { id, output, x: input, y: input, at };
    }),
  };
});
const busy = computed(() =>
  queries.some(({ description, slice }) => description.busy.value || slice.busy.value),
);

const shown = computed(() =>
  units.map(({ label, style, model, id }, n) => {
    const { found, description, slice } = queries[n];
    const { value: own } = found;
    const unit = { id, label, style, cells: [], step: undefined, curve: undefined };
    if (typeof own === 'string') return { ...unit, note: `Cannot be compared: ${own}.` };
    const said = description.error.value ? undefined : description.result.value;
    const map = slice.error.value || slice.busy.value ? undefined : slice.result.value;
    const curve = map && knownCurve(map);
    if (!said) return { ...unit, curve, note: description.error.value };
    if (said.unexplored[own.output]) return { ...unit, curve, note: 'Its model does not know this point.' };
    const answer = said.answers[own.output][own.input];
    const period = (model.samplePeriodMs ?? 1000) / 1000;
    return {
      ...unit,
      curve,
      step: [{ x: -period, y: 0 }, ...answer.step.map((y, k) => ({ x: k * period, y }))],
      cells: [
        integrates.value ? '–' : readingText(said.rest[own.output], channel.value),
        ...answerInWords(answer, channel.value, driver.value, model.samplePeriodMs),
      ],
      note: slice.error.value ?? model.cautions.join(' '),
    };
  }),
);
const steps = computed(() =>
  shown.value.flatMap(({ label, style, step }): Series[] =>
    step ? [{ label, ...style, width: 1.75, points: step }] : [],
  ),
);
const curves = computed(() =>
  shown.value.flatMap(({ label, style, curve }): Series[] =>
    curve?.some(({ y }) => y !== null)
      ? [
          {
            label,
            ...style,
            points: curve,
            ...(driver.value.levels ? { width: 0, marker: 'rect' } : { width: 1.75, marker: 'circle' }),
          },
        ]
      : [],
  ),
);
const answering = computed(() =>
  integrates.value ? rateOf(channel.value, first.samplePeriodMs) : channel.value,
);
</script>

<template>
  <AppPanel title="Where the inputs rest, in the models. This moves nothing." class="fixed">
    <template #tools>
      <OutputChoice v-model="output" :outputs="first.outputs" />
      <span class="muted small">Answer to</span>
      <select v-model="input" aria-label="Input">
        <option v-for="({ name }, i) in first.inputs" :key="name" :value="i">{{ name }}</option>
      </select>
    </template>
    <PointFields v-model="at" :fields="first.inputs" />
  </AppPanel>
  <div class="charts fill" :aria-busy="busy">
    <ChartPanel :title="`Step response, ${answering.name} to ${driver.name}`">
      <p v-if="steps.length === 0" class="empty">
        {{ busy ? 'Working it out…' : 'No model knows this point.' }}
      </p>
      <XyChart
        v-else
        :series="steps"
        legend
        :x="{ title: 'time [s]', min: steps[0].points[0].x }"
        :y="{ title: axisTitle({ name: integrates ? 'rate' : 'gain', unit: gainUnit(answering, driver) }) }"
      />
    </ChartPanel>
    <ChartPanel :title="`${channel.name} at rest, over ${driver.name}`">
      <p v-if="integrates" class="empty">{{ channel.name }} is an integrator, so it has no steady state.</p>
      <p v-else-if="curves.length === 0" class="empty">
        {{ busy ? 'Working it out…' : 'No model knows a rest along this line.' }}
      </p>
      <template v-else>
        <XyChart
          :series="curves"
          legend
          :rules="limitRules(channel)"
          :x="inputAxis(driver)"
          :y="{ title: axisTitle(channel) }"
        />
        <p class="caption">The other inputs stand as above. A line ends where its model’s knowledge does.</p>
      </template>
    </ChartPanel>
  </div>
  <AppPanel title="At that point" flush scroll class="fixed figures">
    <table class="small">
      <thead>
        <tr>
          <th>Campaign</th>
          <th v-for="title in ['At rest', 'Gain', 'Dead time', 'Settling']" :key="title" class="number">
            {{ title }}
          </th>
          <th>Note</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="{ id, label, cells, note } in shown" :key="id">
          <th scope="row">{{ label }}</th>
          <td v-for="c in 4" :key="c" class="number">{{ cells[c - 1] ?? '–' }}</td>
          <td class="warning">{{ note }}</td>
        </tr>
      </tbody>
    </table>
  </AppPanel>
</template>

<style scoped>
.fixed {
  flex: none;
}
.figures {
  max-height: 30%;
}
.charts {
  display: grid;
  grid-template: minmax(0, 1fr) / repeat(2, minmax(0, 1fr));
  gap: 6px;
}
</style>
