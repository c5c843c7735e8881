<script setup lang="ts">
// Where an output comes to rest: a map over two inputs, or a curve over one.
import type { Chart } from 'chart.js';
import { scaleLinear } from 'd3-scale';
import { computed, ref } from 'vue';
import { rangesOf } from '../../shared/figures/cycle.ts';
import { figure } from '../../shared/wording/format.ts';
import type { ModelView } from '../../shared/api/model-view.ts';
import { axisTitle, limitsText } from '../../shared/wording/words.ts';
import { useQuery } from '../app/query.ts';
import AxisChoice from '../charts/AxisChoice.vue';
import ChartPanel from '../charts/ChartPanel.vue';
import { drawSteadyMap, shade } from '../charts/contours.ts';
import { legendEntry, limitRules, type Series, type Zone } from '../charts/series.ts';
import XyChart from '../charts/XyChart.vue';

const { id, model, output, at } = defineProps<{
  id: string;
  model: ModelView;
  output: number;
  at: number[];
}>();
const x = ref(0);
const y = ref(Math.min(1, model.inputs.length - 1));
const {
  result: map,
  error,
  busy,
} = useQuery('steadyMap', () => ({ id, output, x: x.value, y: y.value, at }));

const channel = computed(() => model.outputs[output]);
const axis = (i: number) => ({
  title: axisTitle(model.inputs[i]),
  min: model.inputs[i].min,
  max: model.inputs[i].max,
});

/** Round values over the explored part: a wild guess elsewhere must not take up the whole scale. */
const levels = computed(() => {
  const { values = [], strangeness = [] } = map.value ?? {};
  const [all, strange] = [values.flat(), strangeness.flat()];
  const known = all.filter((_, i) => strange[i] < 1);
  const shown = known.length > 1 ? known : all;
  return scaleLinear([Math.min(...shown), Math.max(...shown)], [0, 1]).ticks(8);
});
const underlay = (chart: Chart) => map.value && drawSteadyMap(chart, map.value, levels.value);
const marks = computed((): Series[] => [
  {
    label: 'Chosen point',
    points: [{ x: at[x.value], y: at[y.value] }],
    tone: 'ink',
    width: 0,
    marker: 'triangle',
  },
  ...(map.value?.excess
    ? [legendEntry({ label: `Limit: ${limitsText(channel.value)}`, tone: 'alarm', width: 2.5 })]
    : []),
  legendEntry({ label: 'Unexplored (hatched)', tone: 'ink', width: 0, marker: 'rect' }),
]);

const curve = computed((): Series[] => {
  const { xs = [], values = [[]] } = map.value ?? {};
  return [
    {
      label: 'At rest',
      points: xs.map((across, i) => ({ x: across, y: values[0][i] })),
      tone: 'model',
      width: 1.75,
    },
  ];
});
const unexplored = computed(() => {
  const { xs = [], strangeness = [[]] } = map.value ?? {};
  const half = (xs[1] - xs[0]) / 2;
  return rangesOf(strangeness[0].map((value) => value >= 1)).map(({ from, to }): Zone => ({
    from: xs[from] - half,
    to: xs[to - 1] + half,
    tone: 'faint',
    label: 'Unexplored',
  }));
});
</script>

<template>
  <ChartPanel :title="`${channel.name} at rest`" class="fill" :aria-busy="busy">
    <template #tools
      ><AxisChoice v-model:x="x" v-model:y="y" :inputs="model.inputs" :same="channel.name"
    /></template>
    <p v-if="error || !map" class="empty">{{ error ?? 'Working out the map…' }}</p>
    <XyChart
      v-else-if="map.ys.length === 1"
      :series="curve"
      :rules="limitRules(channel)"
      :zones="unexplored"
      :x="axis(x)"
      :y="{ title: axisTitle(channel) }"
    />
    <template v-else>
      <XyChart :series="marks" :x="axis(x)" :y="axis(y)" :underlay="underlay" />
      <p class="row wrap small scale">
        <span class="muted" data-caption>{{ axisTitle(channel) }}, from</span>
        <span v-for="(level, i) in levels" :key="level" class="row">
          <i :style="{ opacity: shade(i + 1, levels.length) }" data-caption />
          <span data-caption>{{ figure(level, 6) }}</span>
        </span>
      </p>
    </template>
  </ChartPanel>
</template>

<style scoped>
.scale {
  flex: none;
  justify-content: center;
  gap: 2px 12px;
  padding: 0 10px 6px;
}
.scale .row {
  gap: 4px;
}
i {
  width: 22px;
  height: 12px;
  background: var(--model);
}
</style>
