<script setup lang="ts">
import { computed, ref } from 'vue';
import { validationLines } from '../../shared/model-view.ts';
import type { Channel } from '../../shared/model.ts';
import type { Validation } from '../../shared/validation.ts';
import { axisTitle } from '../../shared/words.ts';
import ChartPanel from '../charts/ChartPanel.vue';
import { band, type Rule, type Series } from '../charts/series.ts';
import XyChart from '../charts/XyChart.vue';

const { validation, output, channel } = defineProps<{
  validation: Validation;
  output: number;
  channel: Channel;
}>();

const run = ref<'freeRun' | 'oneStep'>('freeRun');
const zoomed = ref<{ min: number; max: number }>();
const scores = computed(() => validation.outputs[output]);
const lines = computed(() => validationLines(scores.value, run.value));
const x = computed(() => ({
  title: 'row',
  min: scores.value.rows[0],
  max: scores.value.rows.at(-1),
  ...zoomed.value,
}));
const onZoom = (min: number, max: number) => (zoomed.value = { min, max });

const traces = computed((): Series[] => [
  { label: 'Model', points: lines.value.mean, tone: 'model', dash: [5, 2], width: 1.5 },
  { label: 'Measured', points: lines.value.measured, tone: 'ink', width: 1 },
  ...(scores.value.linear && run.value === 'freeRun'
    ? [{ label: 'Linear ARX', points: lines.value.linear, tone: 'faint', dash: [2, 2] } satisfies Series]
    : []),
  ...band('95% band', lines.value.low, lines.value.high),
]);

// A run that diverges must not squash the measurement into a line.
const y = computed(() => {
  const [low, high] = [Math.min(...scores.value.measured), Math.max(...scores.value.measured)];
  return { title: axisTitle(channel), min: low - (high - low) / 4, max: high + (high - low) / 4 };
});

const correlation = computed((): Series[] => [
  {
    label: 'Autocorrelation',
    points: scores.value.autocorrelation.map((value, lag) => ({ x: lag, y: value })),
    tone: 'ink',
    width: 0.5,
    marker: 'circle',
  },
]);
const whiteNoise = computed(() =>
  [1, -1].map((side): Rule => ({
    axis: 'y',
    value: (side * 1.96) / Math.sqrt(validation.scoredRows),
    tone: 'muted',
    label: side < 0 ? 'white noise' : undefined,
    labelAt: 'end',
  })),
);
</script>

<template>
  <div class="board fill">
    <ChartPanel :title="`${channel.name} on ${validation.source}`" class="wide">
      <template #tools>
        <button v-if="zoomed" class="quiet" @click="zoomed = undefined">Show all</button>
        <select v-model="run" aria-label="Kind of run">
          <option value="freeRun">Free run</option>
          <option value="oneStep">One step ahead</option>
        </select>
      </template>
      <XyChart :series="traces" :x="x" :y="y" :on-zoom="onZoom" />
    </ChartPanel>
    <ChartPanel :title="run === 'freeRun' ? 'Free-run residuals' : 'One-step residuals'">
      <XyChart
        :series="[{ label: 'Residual', points: lines.residual, tone: 'ink', width: 1 }]"
        :x="x"
        :y="{ title: axisTitle({ ...channel, name: 'residual' }) }"
        :on-zoom="onZoom"
      />
    </ChartPanel>
    <ChartPanel title="Autocorrelation of the one-step residuals">
      <XyChart
        :series="correlation"
        :rules="whiteNoise"
        :x="{ title: 'lag [samples]' }"
        :y="{ title: 'correlation', max: 1 }"
      />
    </ChartPanel>
  </div>
</template>

<style scoped>
.board {
  display: grid;
  grid-template: minmax(0, 1.6fr) minmax(0, 1fr) / 1fr 1fr;
  gap: 6px;
}
.wide {
  grid-column: 1 / -1;
}
</style>
