<script setup lang="ts">
import type { Input } from '../../shared/campaign.ts';
import type { XY } from '../../shared/views.ts';
import { axisTitle } from '../../shared/words.ts';
import type { Axis, Rule } from './series.ts';
import XyChart from './XyChart.vue';

defineProps<{
  inputs: Input[];
  demand: XY[][];
  applied: XY[][];
  x: Axis;
  rules?: Rule[];
  cursor?: () => number;
  onZoom?: (from: number, to: number) => void;
}>();
</script>

<template>
  <div class="inputs fill" tabindex="0" role="group" aria-label="Input traces">
    <XyChart
      v-for="(input, i) in inputs"
      :key="input.name"
      :series="[
        { label: 'Applied', points: applied[i], tone: 'ink', width: 1 },
        { label: 'Demanded', points: demand[i], tone: 'model', dash: [3, 3], width: 1.5 },
      ]"
      :legend="false"
      :x="i === inputs.length - 1 ? x : { ...x, title: '' }"
      :y="{
        title: input.unit ? `${input.name}\n[${input.unit}]` : axisTitle(input),
        min: input.min,
        max: input.max,
        width: 66,
      }"
      :rules="rules"
      :cursor="cursor"
      :on-zoom="onZoom"
    />
  </div>
</template>

<style scoped>
.inputs {
  display: flex;
  flex-direction: column;
  overflow: auto;
  outline-offset: -2px;
}
.inputs > * {
  min-height: 62px;
}
.inputs > :last-child {
  flex-basis: 14px;
  min-height: 76px;
}
</style>
