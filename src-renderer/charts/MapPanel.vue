<script setup lang="ts">
import type { Chart } from 'chart.js';
import { computed, ref } from 'vue';
import type { Campaign } from '../../shared/campaign.ts';
import { timed } from '../../shared/findings.ts';
import { figure } from '../../shared/format.ts';
import { SURE, type XY } from '../../shared/views.ts';
import { useQuery } from '../app/query.ts';
import { axisTitle, percent } from '../../shared/words.ts';
import ChartPanel from './ChartPanel.vue';
import { drawMap } from './contours.ts';
import type { Series } from './series.ts';
import XyChart from './XyChart.vue';

/** With `following`, the map keeps up with a run; `ahead` is then the rest of the running section. */
const props = defineProps<{
  id: string;
  campaign: Campaign;
  section?: number;
  following?: boolean;
  ahead?: number[][];
  title?: string;
}>();
const { inputs, sectionSamples } = timed(props.campaign);

const x = ref(0);
const y = ref(Math.min(1, inputs.length - 1));
const moving = ref(false);
const at = ref(inputs.map(({ safe }) => safe));
const rates = ref(inputs.map(() => 0));
const fastest = inputs.map(({ min, max, maxStep = Infinity }) =>
  Math.min(maxStep, (max - min) / sectionSamples),
);
const againstRate = computed(() => x.value === y.value);

const {
  result: map,
  error,
  busy,
} = useQuery(
  'safetyMap',
  () => ({
    id: props.id,
    section: props.section,
    x: x.value,
    y: y.value,
    at: at.value,
    rates: moving.value ? rates.value : inputs.map(() => 0),
  }),
  () => props.following === true && 600,
);

const planned = computed((): XY[] => {
  if (!props.ahead) return map.value?.planned ?? [];
  const rows = props.ahead;
  if (againstRate.value)
    return rows.slice(1).map((row, k) => ({ x: row[x.value], y: row[x.value] - rows[k][x.value] }));
  return rows.map((row) => ({ x: row[x.value], y: row[y.value] }));
});

const series = computed((): Series[] => {
  const key = (shown: unknown, entry: Omit<Series, 'points'>) => (shown ? [{ ...entry, points: [] }] : []);
  return [
    { label: 'Section', points: planned.value, tone: 'model', width: 2.5 },
    { points: planned.value.slice(-1), tone: 'model', width: 0, marker: 'triangle' },
    { label: 'Violation', points: map.value?.violations ?? [], tone: 'alarm', width: 0, marker: 'crossRot' },
    { label: 'Path', points: map.value?.path ?? [], tone: 'faint', width: 0.4 },
    ...key(map.value?.pSafe, { label: `Safe (${percent(SURE)})`, tone: 'safe', width: 0, marker: 'rect' }),
    ...key(map.value?.pSafe, { label: 'Unsafe (hatched)', tone: 'alarm', width: 0, marker: 'rect' }),
    ...key(map.value?.trueExcess, { label: 'True boundary', tone: 'ink', dash: [4, 2] }),
  ];
});

const underlay = (chart: Chart) => map.value && drawMap(chart, map.value);
const levelAxis = (i: number) => ({ title: axisTitle(inputs[i]), min: inputs[i].min, max: inputs[i].max });
const rateUnit = (i: number) => `${inputs[i].unit ?? ''} a sample`.trim();
const yAxis = computed(() =>
  againstRate.value
    ? { title: `step [${rateUnit(x.value)}]`, min: -fastest[x.value], max: fastest[x.value] }
    : levelAxis(y.value),
);
</script>

<template>
  <ChartPanel :title="title ?? 'Safety map'" :aria-busy="busy && !following">
    <template #tools>
      <select v-model="y" aria-label="Input on the vertical axis">
        <option v-for="(input, i) in inputs" :key="i" :value="i">
          {{ i === x ? 'its step' : input.name }}
        </option>
      </select>
      <span class="muted small">over</span>
      <select v-model="x" aria-label="Input on the horizontal axis">
        <option v-for="(input, i) in inputs" :key="i" :value="i">{{ input.name }}</option>
      </select>
      <select v-model="moving" aria-label="Motion">
        <option :value="false">at rest</option>
        <option :value="true">moving</option>
      </select>
    </template>
    <p v-if="error" class="empty">{{ error }}</p>
    <p v-else-if="!map" class="empty" aria-busy="true">Working out the map…</p>
    <XyChart v-else :series="series" :x="levelAxis(x)" :y="yAxis" :underlay="underlay" />
    <div class="sliders small">
      <template v-for="(input, i) in inputs" :key="i">
        <label v-if="i !== x && i !== y">
          <span class="clip muted">{{ input.name }}</span>
          <input
            v-model.number="at[i]"
            type="range"
            :min="input.min"
            :max="input.max"
            :step="(input.max - input.min) / 100"
          />
          <span>{{ figure(at[i]) }} {{ input.unit }}</span>
        </label>
        <label v-if="moving && !(againstRate && i === x)">
          <span class="clip muted">{{ input.name }} step</span>
          <input
            v-model.number="rates[i]"
            type="range"
            :min="-fastest[i]"
            :max="fastest[i]"
            :step="fastest[i] / 20"
          />
          <span>{{ figure(rates[i], 3) }} {{ rateUnit(i) }}</span>
        </label>
      </template>
    </div>
  </ChartPanel>
</template>

<style scoped>
select {
  max-width: 90px;
}
[aria-busy='true'] :deep(canvas) {
  opacity: 0.55;
  transition: opacity 0.2s 0.3s;
}
.sliders {
  flex: none;
  max-height: 35%;
  padding: 0 10px;
  overflow: auto;
}
label {
  display: grid;
  grid-template-columns: 90px 1fr 130px;
  align-items: center;
  gap: 8px;
  height: 24px;
  white-space: nowrap;
}
</style>
