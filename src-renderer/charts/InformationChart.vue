<script setup lang="ts">
import { computed } from 'vue';
import { informationCurves } from '../../shared/figures/curves.ts';
import { thinnedPoints } from '../../shared/basics/thinning.ts';
import type { SectionView, XY } from '../../shared/api/views.ts';
import { sectionAxis } from './series.ts';
import XyChart from './XyChart.vue';

const { sections, output } = defineProps<{ sections: SectionView[]; output: number; determinant: boolean }>();
const curves = computed(() => {
  const { gained, determinant, meanDeterminant } = informationCurves(sections, output);
  const few = (points: XY[]) => thinnedPoints(points, 250);
  return { gained: few(gained), determinant: few(determinant), meanDeterminant: few(meanDeterminant) };
});
</script>

<template>
  <XyChart
    v-if="determinant"
    :series="[
      { label: 'Mean so far', points: curves.meanDeterminant, tone: 'model', width: 1.5 },
      { label: 'Each section', points: curves.determinant, tone: 'faint', width: 0, marker: 'circle' },
    ]"
    :x="sectionAxis"
    :y="{ title: 'log₁₀ determinant' }"
  />
  <XyChart
    v-else
    :series="[{ label: 'Information', points: curves.gained, tone: 'model' }]"
    :x="sectionAxis"
    :y="{ title: 'information [nat]', min: 0 }"
  />
  <p class="caption">
    {{
      determinant
        ? 'How unsure the model was of each section before it ran. It falls as the rig gets known.'
        : 'What the sections have taught the model so far. It flattens as new ones teach less.'
    }}
  </p>
</template>
