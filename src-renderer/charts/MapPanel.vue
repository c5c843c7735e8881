<script setup lang="ts">
import { Eye } from '@lucide/vue';
import type { Chart } from 'chart.js';
import { computed, ref } from 'vue';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { timed } from '../../shared/formats/findings.ts';
import { exact } from '../../shared/wording/format.ts';
import { SURE, type XY } from '../../shared/api/views.ts';
import { useQuery } from '../app/query.ts';
import { percent } from '../../shared/wording/words.ts';
import { inputText } from '../../shared/wording/readings.ts';
import PointFields from '../ui/PointFields.vue';
import AxisChoice from './AxisChoice.vue';
import ChartPanel from './ChartPanel.vue';
import { drawMap, UNEXPLORED } from './contours.ts';
import { drawForbidden, forbiddenIn, forbiddenKey, usualAxes } from './forbidden.ts';
import { brokenAtLevels, inputAxis } from './input-axes.ts';
import { safetyReader } from './map-readers.ts';
import { legendEntry, type Series } from './series.ts';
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
const { inputs, disturbances = [], sectionSamples } = timed(props.campaign);

const [x, y] = usualAxes(props.campaign).map((i) => ref(i));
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
    return rows.slice(1).map((row, k) => ({
      x: row[x.value],
      y: inputs[x.value].levels ? 0 : row[x.value] - rows[k][x.value],
    }));
  return rows.map((row) => ({ x: row[x.value], y: row[y.value] }));
});

const forbidden = computed(() => forbiddenIn(props.campaign, x.value, y.value, at.value));
const line = (points: XY[]) => brokenAtLevels(points, inputs[x.value], inputs[y.value]);

const series = computed((): Series[] => {
  const key = (shown: unknown, entry: Omit<Series, 'points'>) => (shown ? [legendEntry(entry)] : []);
  return [
    { label: 'This section', points: line(planned.value), tone: 'model', width: 2.5 },
    { points: planned.value.slice(-1), tone: 'model', width: 0, marker: 'triangle' },
    {
      label: map.value?.violations.length ? 'Beyond a limit' : undefined,
      points: map.value?.violations ?? [],
      tone: 'alarm',
      width: 0,
      marker: 'crossRot',
    },
    { label: 'Path so far', points: line(map.value?.path ?? []), tone: 'faint', width: 0.4 },
    ...key(map.value?.pSafe, { label: `Safe (${percent(SURE)})`, tone: 'safe', width: 0, marker: 'rect' }),
    ...key(map.value?.pSafe, { label: 'Unsafe', tone: 'alarm', width: 0, marker: 'rect' }),
    ...key(map.value?.strangeness, UNEXPLORED),
    ...key(map.value?.trueExcess, { label: 'True limit', tone: 'ink', dash: [4, 2] }),
    ...forbiddenKey(forbidden.value),
  ];
});

function underlay(chart: Chart): void {
  if (map.value) drawMap(chart, map.value);
  drawForbidden(chart, forbidden.value);
}
const rateUnit = (i: number) => `${inputs[i].unit ?? ''} a sample`.trim();
const levels = computed(() => inputs.map((input, i) => (i === x.value || i === y.value ? undefined : input)));
const steps = computed(() =>
  inputs.map(({ name, levels: own }, i) =>
    moving.value && !own && !(againstRate.value && i === x.value)
      ? { name: `${name} step`, unit: rateUnit(i), min: -fastest[i], max: fastest[i] }
      : undefined,
  ),
);
const slice = computed(() =>
  [
    moving.value ? 'moving' : 'at rest',
    ...levels.value.flatMap((field, i) => (field ? `${field.name} ${exact(at.value[i], field.unit)}` : [])),
    ...steps.value.flatMap((field, i) => (field ? `${field.name} ${exact(rates.value[i])}` : [])),
    ...(map.value?.disturbances ?? []).map(
      (value, d) => `${disturbances[d].name} ${inputText(value, disturbances[d])} as measured`,
    ),
  ].join(', '),
);
const yAxis = computed(() => {
  if (!againstRate.value) return inputAxis(inputs[y.value]);
  if (inputs[x.value].levels) return { ...inputAxis({ name: 'at rest', levels: [0] }), bare: true };
  return { title: `step [${rateUnit(x.value)}]`, min: -fastest[x.value], max: fastest[x.value] };
});
</script>

<template>
  <ChartPanel :title="title ?? 'Safety map'" :aria-busy="busy && !following">
    <template #tools>
      <AxisChoice v-model:x="x" v-model:y="y" :inputs="inputs" same="its step" />
    </template>
    <p v-if="error" class="empty">{{ error }}</p>
    <p v-else-if="!map" class="empty" aria-busy="true">Working out the map…</p>
    <XyChart
      v-else
      :series="series"
      :x="inputAxis(inputs[x])"
      :y="yAxis"
      :underlay="underlay"
      :read-map="safetyReader(map, forbidden)"
    />
    <details class="slice small">
      <summary class="clip"><Eye /> View only: {{ slice }}</summary>
      <p class="row compact">
        <select v-model="moving" aria-label="Motion">
          <option :value="false">at rest</option>
          <option :value="true">moving</option>
        </select>
        <span class="muted">This chooses a slice, and moves nothing.</span>
      </p>
      <PointFields v-model="at" :fields="levels" />
      <PointFields v-model="rates" :fields="steps" />
    </details>
  </ChartPanel>
</template>

<style scoped>
[aria-busy='true'] :deep(canvas) {
  opacity: 0.55;
  transition: opacity 0.2s 0.3s;
}
.slice {
  flex: none;
  max-height: 55%;
  padding: 0 10px 3px;
  overflow: auto;
}
summary {
  color: var(--muted);
  line-height: 24px;
  outline-offset: -2px;
  cursor: pointer;
}
summary svg {
  vertical-align: -3px;
}
</style>
