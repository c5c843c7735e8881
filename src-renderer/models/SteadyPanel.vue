<script setup lang="ts">
// Where an output comes to rest: a map over two inputs, or a curve over one.
import type { Chart } from 'chart.js';
import { scaleLinear } from 'd3-scale';
import { computed, toRefs } from 'vue';
import { rangesOf } from '../../shared/figures/cycle.ts';
import { Domain } from '../../shared/rig/domain.ts';
import { exact } from '../../shared/wording/format.ts';
import type { ModelView } from '../../shared/api/model-view.ts';
import { axisTitle, limitsText } from '../../shared/wording/words.ts';
import { useQuery } from '../app/query.ts';
import AxisChoice from '../charts/AxisChoice.vue';
import ChartPanel from '../charts/ChartPanel.vue';
import { drawSteadyMap, shade, UNEXPLORED } from '../charts/contours.ts';
import { drawForbidden, forbiddenIn, forbiddenKey, usualAxes } from '../charts/forbidden.ts';
import { inputAxis, stripsOf } from '../charts/input-axes.ts';
import { steadyReader } from '../charts/map-readers.ts';
import { legendEntry, limitRules, type Series, type Zone } from '../charts/series.ts';
import XyChart from '../charts/XyChart.vue';
import { kept, keyOf } from './kept.ts';

const {
  id,
  model,
  output,
  at,
  rest,
  marked = 'Chosen point',
} = defineProps<{
  id: string;
  model: ModelView;
  output: number;
  at: number[];
  /** Where the output rests at `at`. A curve marks the point only if this is given. */
  rest?: number;
  /** What `at` is called. If it is empty, the point is not marked. */
  marked?: string;
}>();
const axes = usualAxes(model);
const { x, y } = toRefs(kept(keyOf(id, model, 'axes'), { x: axes[0], y: axes[1] }).value);
const integrates = computed(() => model.outputs[output].learned?.integrates);
const {
  result: map,
  error,
  busy,
} = useQuery('steadyMap', () => (integrates.value ? undefined : { id, output, x: x.value, y: y.value, at }));

const channel = computed(() => model.outputs[output]);
const axis = (i: number) => inputAxis(model.inputs[i]);
const forbidden = computed(() => forbiddenIn(model, x.value, y.value, at));
/** By node, row after row. */
const allowed = computed(() => {
  const [{ xs = [], ys = [] } = {}, domain] = [map.value, new Domain(model)];
  return ys.flatMap((up) =>
    xs.map((across) => domain.inEnvelope(at.with(y.value, up).with(x.value, across))),
  );
});

/** Round values over the explored part: a wild guess elsewhere must not take up the whole scale. */
const levels = computed(() => {
  const { values = [], strangeness = [] } = map.value ?? {};
  const [all, strange] = [values.flat(), strangeness.flat()];
  const known = all.filter((_, i) => strange[i] < 1 && allowed.value[i]);
  const shown = known.length > 1 ? known : all;
  return scaleLinear([Math.min(...shown), Math.max(...shown)], [0, 1]).ticks(8);
});
function underlay(chart: Chart): void {
  if (map.value && map.value.ys.length > 1) drawSteadyMap(chart, map.value, levels.value);
  drawForbidden(chart, forbidden.value);
}
const markAt = (height?: number): Series[] =>
  marked && height !== undefined
    ? [{ label: marked, points: [{ x: at[x.value], y: height }], tone: 'ink', width: 0, marker: 'triangle' }]
    : [];
const marks = computed((): Series[] => [
  ...markAt(at[y.value]),
  ...(map.value?.excess
    ? [legendEntry({ label: `Limit: ${limitsText(channel.value)}`, tone: 'alarm', width: 2.5 })]
    : []),
  legendEntry({ ...UNEXPLORED, label: 'Unexplored (hatched)' }),
  ...forbiddenKey(forbidden.value),
]);

const curve = computed((): Series[] => {
  const { xs = [], values = [[]], levelled = [] } = map.value ?? {};
  return [
    {
      label: 'At rest',
      points: xs.map((across, i) => ({ x: across, y: allowed.value[i] ? values[0][i] : null })),
      tone: 'model',
      ...(levelled[0] ? { width: 0, marker: 'rect' } : { width: 1.75 }),
    },
    ...markAt(rest),
    ...forbiddenKey(forbidden.value),
  ];
});
const unexplored = computed(() => {
  const { xs = [], strangeness = [[]], levelled = [] } = map.value ?? {};
  const half = (xs[1] - xs[0]) / 2;
  const strange = strangeness[0].map((value, i) => value >= 1 && allowed.value[i]);
  const stretches = levelled[0]
    ? stripsOf(xs).filter((_, i) => strange[i])
    : rangesOf(strange).map(({ from, to }) => ({ from: xs[from] - half, to: xs[to - 1] + half }));
  // Grey is then taken.
  return stretches.map((stretch): Zone => ({
    ...stretch,
    tone: forbidden.value ? 'warning' : 'faint',
    label: 'Unexplored',
  }));
});
</script>

<template>
  <ChartPanel :title="`${channel.name} at rest`" class="fill" :aria-busy="busy">
    <template #tools
      ><AxisChoice v-model:x="x" v-model:y="y" :inputs="model.inputs" :same="channel.name"
    /></template>
    <p v-if="integrates" class="empty">
      {{ channel.name }} is an integrator: it stays wherever it is left, so it has no steady state to map.
      Responses shows how the inputs set its rate.
    </p>
    <p v-else-if="error || !map" class="empty">{{ error ?? 'Working out the map…' }}</p>
    <XyChart
      v-else-if="map.ys.length === 1"
      :series="curve"
      :rules="limitRules(channel)"
      :zones="unexplored"
      :underlay="underlay"
      :x="axis(x)"
      :y="{ title: axisTitle(channel) }"
    />
    <template v-else>
      <XyChart
        :series="marks"
        :x="axis(x)"
        :y="axis(y)"
        :underlay="underlay"
        :read-map="steadyReader(map, channel, forbidden)"
      />
      <p class="row wrap small scale">
        <span class="muted" data-caption>{{ axisTitle(channel) }}, from</span>
        <span v-for="(level, i) in levels" :key="level" class="row">
          <i :style="{ opacity: shade(i + 1, levels.length) }" data-caption />
          <span data-caption>{{ exact(level) }}</span>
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
