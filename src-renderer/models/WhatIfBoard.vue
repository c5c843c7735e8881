<script setup lang="ts">
import { computed, ref } from 'vue';
import { quantity } from '../../shared/wording/format.ts';
import type { ModelView } from '../../shared/api/model-view.ts';
import { axisTitle, chanceSafe } from '../../shared/wording/words.ts';
import { useQuery } from '../app/query.ts';
import ChartPanel from '../charts/ChartPanel.vue';
import { band, limitRules, type Series } from '../charts/series.ts';
import XyChart from '../charts/XyChart.vue';
import AppNotice from '../ui/AppNotice.vue';
import AppPanel from '../ui/AppPanel.vue';

const { id, model, output } = defineProps<{ id: string; model: ModelView; output: number }>();

const inputs = model.inputs.map(({ min = 0, max = 1, ...input }) => ({ ...input, min, max }));
const at = (share: (i: number) => number) => inputs.map(({ min, max }, i) => min + share(i) * (max - min));
const ends = ref({ from: at(() => 0.4), to: at((i) => (i === inputs.length - 1 ? 0.6 : 0.4)) });
const rampSamples = ref(5);
const samples = ref(model.outputs.some(({ feedback }) => feedback) ? 150 : 30);
const { result, error } = useQuery('whatIf', () => ({
  id,
  ...ends.value,
  rampSamples: rampSamples.value,
  samples: samples.value,
}));

const channel = computed(() => model.outputs[output]);
const seconds = model.samplePeriodMs === undefined ? undefined : model.samplePeriodMs / 1000;
const span = (count: number) => (seconds ? quantity(count * seconds, 's') : `${count} samples`);

const series = computed((): Series[] => {
  const { mean = [], sd = [] } = result.value ?? {};
  const edge = (side: number) =>
    mean.map((row, k) => ({ x: k * (seconds ?? 1), y: row[output] + side * sd[k][output] }));
  return [
    { label: 'Predicted', points: edge(0), tone: 'model', width: 1.75 },
    ...band('95% band', edge(-1.96), edge(1.96)),
  ];
});
</script>

<template>
  <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
  <ChartPanel :title="`${channel.name} after a ramp from rest`" class="fill">
    <template #tools>
      <span v-if="result?.pSafe" class="small"
        >Lowest P(safe): {{ chanceSafe(1 - Math.min(...result.pSafe)) }}</span
      >
    </template>
    <XyChart
      :series="series"
      :rules="limitRules(channel)"
      :x="{ title: seconds ? 'time [s]' : 'sample', min: 0, max: (samples - 1) * (seconds ?? 1) }"
      :y="{ title: axisTitle(channel) }"
    />
    <AppNotice v-if="result?.warnings.length" level="warning" class="small note">{{
      result.warnings.join('\n')
    }}</AppNotice>
  </ChartPanel>
  <AppPanel title="Move" class="move">
    <div class="sliders">
      <template v-for="(input, i) in inputs" :key="input.name">
        <label v-for="end in ['from', 'to'] as const" :key="end">
          <span class="clip muted">{{ input.name }} {{ end }}</span>
          <input
            v-model.number="ends[end][i]"
            type="range"
            :min="input.min"
            :max="input.max"
            :step="(input.max - input.min) / 200"
          />
          <span class="number">{{ quantity(ends[end][i], input.unit) }}</span>
        </label>
      </template>
      <label
        ><span class="muted">Ramp time</span
        ><input v-model.number="rampSamples" type="range" min="1" max="100" /><span class="number">{{
          span(rampSamples)
        }}</span></label
      >
      <label
        ><span class="muted">Time shown</span
        ><input v-model.number="samples" type="range" min="20" max="1000" step="10" /><span class="number">{{
          span(samples)
        }}</span></label
      >
    </div>
  </AppPanel>
</template>

<style scoped>
.move {
  flex: none;
}
.note {
  margin: 6px;
}
.sliders {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 2px 24px;
}
label {
  display: grid;
  grid-template-columns: 100px minmax(0, 1fr) 84px;
  align-items: center;
  gap: 8px;
  height: 24px;
}
</style>
