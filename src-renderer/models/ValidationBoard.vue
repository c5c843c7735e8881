<script setup lang="ts">
import { computed, ref } from 'vue';
import { validationLines } from '../../shared/api/model-view.ts';
import type { Channel } from '../../shared/formats/model.ts';
import { verdictOf } from '../../shared/figures/verdict.ts';
import type { Check, Validation } from '../../shared/formats/validation.ts';
import { foreignTitle, verdictInWords } from '../../shared/wording/verdict.ts';
import { axisTitle } from '../../shared/wording/words.ts';
import ChartPanel from '../charts/ChartPanel.vue';
import { band, type Rule, type Series, type Zone } from '../charts/series.ts';
import XyChart from '../charts/XyChart.vue';
import AppNotice from '../ui/AppNotice.vue';

/** With a `period`, in milliseconds, rows are shown as time. */
const {
  validation,
  output,
  channel,
  channels,
  period = undefined,
} = defineProps<{
  validation: Validation | Check;
  output: number;
  channel: Channel;
  /** All outputs. */
  channels: Channel[];
  period?: number;
}>();

/** The model's card has only the verdicts on that model. */
const foreign = computed(() => {
  if (!('foreign' in validation && validation.foreign)) return undefined;
  const verdict = verdictOf(validation);
  return {
    title: foreignTitle(validation.foreign.name),
    passed: verdict.passed,
    words: verdictInWords(verdict, channels),
  };
});
const run = ref<'freeRun' | 'oneStep'>('freeRun');
const zoomed = ref<{ min: number; max: number }>();
const scores = computed(() => validation.outputs[output]);
const lines = computed(() => validationLines(scores.value, run.value, period));
const x = computed(() => ({
  title: lines.value.title,
  min: lines.value.measured[0].x,
  max: lines.value.measured.at(-1)?.x,
  ...zoomed.value,
}));
const onZoom = (min: number, max: number) => (zoomed.value = { min, max });

const zones = computed((): Zone[] =>
  lines.value.worst ? [{ ...lines.value.worst, tone: 'warning', label: 'Worst stretch' }] : [],
);

function showWorst(): void {
  const { from, to } = lines.value.worst!;
  onZoom(from - (to - from) / 2, to + (to - from) / 2);
}

const traces = computed((): Series[] => [
  {
    label: foreign.value ? 'The other unit’s model' : 'Model',
    points: lines.value.mean,
    tone: 'model',
    dash: [5, 2],
    width: 1.5,
  },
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
    label: side < 0 ? 'Bounds of white noise' : undefined,
  })),
);
</script>

<template>
  <AppNotice v-if="foreign" :level="foreign.passed ? 'info' : 'warning'" class="small verdict" tabindex="0"
    ><strong>{{ foreign.title }}.</strong> {{ foreign.words }}</AppNotice
  >
  <div class="board fill">
    <ChartPanel :title="`${channel.name} on ${validation.source}`" class="wide">
      <template #tools>
        <button v-if="zoomed" class="quiet" @click="zoomed = undefined">Show all</button>
        <button v-else-if="lines.worst" class="quiet" @click="showWorst">Show the worst stretch</button>
        <select v-model="run" aria-label="Kind of run">
          <option value="freeRun">Free run</option>
          <option value="oneStep">One step ahead</option>
        </select>
      </template>
      <XyChart :series="traces" :x="x" :y="y" :zones="zones" :on-zoom="onZoom" />
    </ChartPanel>
    <ChartPanel :title="run === 'freeRun' ? 'Free-run residuals' : 'One-step residuals'">
      <XyChart
        :series="[{ label: 'Residual', points: lines.residual, tone: 'ink', width: 1 }]"
        :x="x"
        :y="{ title: axisTitle({ ...channel, name: 'residual' }) }"
        :zones="zones"
        :legend="false"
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
.verdict {
  flex: none;
  align-items: start;
  max-height: 84px;
  overflow: auto;
}
.wide {
  grid-column: 1 / -1;
}
</style>
