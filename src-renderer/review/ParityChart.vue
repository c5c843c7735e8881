<script setup lang="ts">
import { computed } from 'vue';
import type { Timeline } from '../../shared/api/views.ts';
import { axisTitle } from '../../shared/wording/words.ts';
import { useQuery } from '../app/query.ts';
import type { Series } from '../charts/series.ts';
import XyChart from '../charts/XyChart.vue';

const { timeline, output } = defineProps<{ timeline: Timeline; output: number }>();
const { result: traces } = useQuery('traces', () => ({ id: timeline.id }));

const titled = (name: string) => ({ title: axisTitle({ ...timeline.campaign.outputs[output], name }) });
const series = computed((): Series[] => {
  const ends = [timeline.figures.lowest[output], timeline.figures.highest[output]];
  return [
    { points: ends.map((level) => ({ x: level, y: level })), tone: 'ink', width: 1, dash: [4, 3] },
    {
      label: 'Predicted',
      points: traces.value?.parity[output] ?? [],
      tone: 'model',
      width: 0,
      marker: 'circle',
    },
  ];
});
</script>

<template>
  <XyChart :series="series" :x="titled('measured')" :y="titled('predicted')" />
</template>
