<script setup lang="ts">
import { computed } from 'vue';
import type { Estimate } from '../../shared/figures/advice.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { axisTitle } from '../../shared/wording/words.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { sectionAxis, type Rule, type Series } from './series.ts';
import XyChart from './XyChart.vue';

const { campaign, estimate, output } = defineProps<{
  campaign: Campaign;
  estimate: Estimate;
  output: number;
}>();

const MEASURED = { final: 'Final model', verification: 'Verification' };

const series = computed((): Series[] => {
  const { outputs, measured, explored } = estimate;
  const curve: Series = {
    label: 'Estimate',
    points: outputs[output].points,
    tone: 'model',
    width: 1.5,
    marker: 'circle',
  };
  if (!measured) return [curve];
  const points = [{ x: explored, y: measured.rmse[output] }];
  return [{ label: MEASURED[measured.by], points, tone: 'ink', width: 0, marker: 'triangle' }, curve];
});
const rules = computed((): Rule[] => {
  const levels = [
    { value: campaign.outputs[output].targetRmse ?? 0, tone: 'safe', label: 'Target' },
    { value: estimate.outputs[output].noise, tone: 'faint', label: 'Sensor noise' },
  ] as const;
  return levels.flatMap((level) => (level.value > 0 ? { axis: 'y', ...level } : []));
});
const y = computed(() => {
  const levels = [
    ...rules.value.map(({ value }) => value),
    ...series.value.flatMap(({ points }) => points.flatMap(({ y }) => y || [])),
  ];
  return {
    title: axisTitle(campaign.outputs[output]),
    log: true,
    min: Math.min(...levels) / 1.3,
    max: Math.max(...levels) * 1.3,
  };
});
</script>

<template>
  <XyChart :series="series" :rules="rules" :x="sectionAxis" :y="y" />
  <p class="caption">
    RMS error when the model predicts from the inputs alone, on samples that it has not learned.
    <template v-if="estimate.advices[output].sentence !== estimate.advice.sentence">{{
      onScreen(estimate.advices[output].sentence)
    }}</template>
  </p>
</template>
