<script setup lang="ts">
import { Maximize2, ZoomIn, ZoomOut } from '@lucide/vue';
import { computed, ref, watch } from 'vue';
import { excess } from '../../shared/campaign.ts';
import type { SectionView, Timeline } from '../../shared/views.ts';
import { useQuery } from '../app/query.ts';
import ChartPanel from '../charts/ChartPanel.vue';
import InputCharts from '../charts/InputCharts.vue';
import { band, limitRules, type Series } from '../charts/series.ts';
import XyChart from '../charts/XyChart.vue';
import OutputChoice from '../ui/OutputChoice.vue';
import { axisTitle } from '../../shared/words.ts';

const { timeline, section } = defineProps<{ timeline: Timeline; section: SectionView }>();
const output = defineModel<number>({ required: true });

const zoomed = ref<{ from: number; to: number }>();
const { result: traces } = useQuery(
  'traces',
  () => ({ id: timeline.id, ...zoomed.value }),
  () => timeline.status === 'running' && 2000,
);
const channel = computed(() => timeline.campaign.outputs[output.value]);
const time = computed(() => ({
  title: 'time [s]',
  min: zoomed.value?.from ?? 0,
  max: zoomed.value?.to ?? timeline.figures.seconds,
}));
const cursor = () => section.to;

/** Shows `factor` times as much time, around the chosen section. */
function rescale(factor: number): void {
  const { seconds } = timeline.figures;
  const span = Math.max((time.value.max - time.value.min) * factor, timeline.campaign.samplePeriodMs / 100);
  const from = Math.max(0, Math.min(seconds - span, section.to - span / 2));
  zoomed.value = span < seconds ? { from, to: from + span } : undefined;
}
watch(
  () => section.to,
  (t) => (t < time.value.min || t > time.value.max) && rescale(1),
);
const onZoom = (from: number, to: number) => (zoomed.value = { from, to });

const series = computed((): Series[] => {
  if (!traces.value) return [];
  const [measured, { low, high }] = [traces.value.outputs[output.value], traces.value.bands[output.value]];
  return [
    {
      label: 'Violation',
      points: measured.filter(({ y }) => excess(channel.value, y) > 0),
      tone: 'alarm',
      width: 0,
      marker: 'crossRot',
    },
    { label: 'Measured', points: measured, tone: 'ink', width: 1 },
    ...band('95% band, as planned', low, high),
  ];
});

const parity = computed((): Series[] => {
  const [low, high] = [timeline.figures.lowest[output.value], timeline.figures.highest[output.value]];
  return [
    { points: [low, high].map((level) => ({ x: level, y: level })), tone: 'ink', width: 1, dash: [4, 3] },
    {
      label: 'Predicted',
      points: traces.value?.parity[output.value] ?? [],
      tone: 'model',
      width: 0,
      marker: 'circle',
    },
  ];
});
</script>

<template>
  <ChartPanel :title="`${channel.name} (drag to zoom)`" class="output">
    <template #tools>
      <OutputChoice v-model="output" :outputs="timeline.campaign.outputs" />
      <button class="quiet" aria-label="Zoom in" title="Zoom in on the section" @click="rescale(1 / 3)">
        <ZoomIn />
      </button>
      <button class="quiet" aria-label="Zoom out" title="Zoom out" :disabled="!zoomed" @click="rescale(3)">
        <ZoomOut />
      </button>
      <button
        class="quiet"
        aria-label="Show all"
        title="Show all"
        :disabled="!zoomed"
        @click="zoomed = undefined"
      >
        <Maximize2 />
      </button>
    </template>
    <XyChart
      :series="series"
      :x="time"
      :y="{ title: axisTitle(channel), width: 66 }"
      :rules="limitRules(channel)"
      :cursor="cursor"
      :on-zoom="onZoom"
    />
  </ChartPanel>
  <ChartPanel title="Inputs, applied (solid) and demanded (dashed)" class="inputs">
    <InputCharts
      v-if="traces"
      :inputs="timeline.campaign.inputs"
      :demand="traces.demand"
      :applied="traces.inputs"
      :x="time"
      :cursor="cursor"
      :on-zoom="onZoom"
    />
  </ChartPanel>
  <ChartPanel title="Predicted against measured" class="bottom">
    <XyChart
      :series="parity"
      :x="{ title: axisTitle({ ...channel, name: 'measured' }) }"
      :y="{ title: axisTitle({ ...channel, name: 'predicted' }) }"
    />
  </ChartPanel>
</template>
