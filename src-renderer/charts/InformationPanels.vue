<script setup lang="ts">
import { computed } from 'vue';
import { informationCurves } from '../../shared/curves.ts';
import { thinnedPoints } from '../../shared/thinning.ts';
import type { SectionView, XY } from '../../shared/views.ts';
import ChartPanel from './ChartPanel.vue';
import XyChart from './XyChart.vue';

const { sections, output } = defineProps<{ sections: SectionView[]; output: number }>();
const curves = computed(() => {
  const { gained, determinant, meanDeterminant } = informationCurves(sections, output);
  const few = (points: XY[]) => thinnedPoints(points, 250);
  return { gained: few(gained), determinant: few(determinant), meanDeterminant: few(meanDeterminant) };
});
const x = { title: 'section', min: 0, suggestedMax: 10 };
</script>

<template>
  <ChartPanel title="Information gained, as planned">
    <XyChart
      :series="[{ label: 'Information', points: curves.gained, tone: 'model' }]"
      :x="x"
      :y="{ title: 'information [nat]', min: 0 }"
    />
  </ChartPanel>
  <ChartPanel title="Determinant of a section's covariance">
    <XyChart
      :series="[
        { label: 'Mean so far', points: curves.meanDeterminant, tone: 'model', width: 1.5 },
        { label: 'Each section', points: curves.determinant, tone: 'faint', width: 0, marker: 'circle' },
      ]"
      :x="x"
      :y="{ title: 'log₁₀ det(Σ / signal²)' }"
    />
  </ChartPanel>
</template>
