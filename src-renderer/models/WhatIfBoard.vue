<script setup lang="ts">
import { computed, toRefs, type Ref } from 'vue';
import { rangesOf } from '../../shared/figures/cycle.ts';
import { Domain } from '../../shared/rig/domain.ts';
import { usualPoint } from '../../shared/api/description.ts';
import type { ModelView } from '../../shared/api/model-view.ts';
import { axisTitle, chanceSafe } from '../../shared/wording/words.ts';
import { useQuery } from '../app/query.ts';
import ChartPanel from '../charts/ChartPanel.vue';
import { band, limitRules, type Series, type Zone } from '../charts/series.ts';
import XyChart from '../charts/XyChart.vue';
import AppNotice from '../ui/AppNotice.vue';
import AppPanel from '../ui/AppPanel.vue';
import { levelOptions } from '../ui/entries.ts';
import SelectInput from '../ui/SelectInput.vue';
import { kept, keyOf } from './kept.ts';
import SliderField from './SliderField.vue';

/** As many as the service runs at once. */
const MOST_SAMPLES = 5000;

const { id, model, output } = defineProps<{ id: string; model: ModelView; output: number }>();

const inputs = model.inputs.map(({ min = 0, max = 1, ...input }) => ({ ...input, min, max }));
const usual = usualPoint(inputs);
const moved = inputs.findLastIndex(({ disturbance, levels }) => !disturbance && !levels);
/** To a thousandth of the range, or finer. */
const rounded = (value: number, range: number) =>
  range > 0 ? Number(value.toFixed(Math.min(20, Math.max(0, 3 - Math.floor(Math.log10(range)))))) : value;
const at = (share: (i: number) => number) =>
  inputs.map(({ min, max, disturbance, levels }, i) =>
    levels ? usual[i] : rounded(disturbance ? usual[i] : min + share(i) * (max - min), max - min),
  );
const domain = new Domain(model);
const [from, to] = [at(() => 0.4), at((i) => (i === moved ? 0.6 : 0.4))];
const start = domain.inEnvelope(from) ? from : usual;
const form = kept(keyOf(id, model, 'what if'), {
  ends: { from: [...start], to: [...(domain.inEnvelope(to) ? to : start)] },
  rampSamples: 5,
  samples: model.outputs.some(({ learned }) => learned?.feedback ?? true) ? 150 : 30,
});
const { ends, rampSamples, samples } = toRefs(form.value);
const { result, error } = useQuery('whatIf', () => ({
  id,
  from: ends.value.from,
  to: inputs.map(({ disturbance }, i) => ends.value[disturbance ? 'from' : 'to'][i]),
  rampSamples: rampSamples.value,
  samples: samples.value,
}));

const channel = computed(() => model.outputs[output]);
const seconds = model.samplePeriodMs === undefined ? undefined : model.samplePeriodMs / 1000;
const period = seconds ?? 1;
const timeField = (fewest: number, most: number) => ({
  unit: seconds ? 's' : 'samples',
  min: fewest * period,
  max: most * period,
  most: MOST_SAMPLES * period,
  step: period,
});
const asTime = (count: Ref<number>) =>
  computed({ get: () => count.value * period, set: (time) => (count.value = Math.round(time / period)) });
const [rampTime, timeShown] = [asTime(rampSamples), asTime(samples)];

const outside = computed(() => result.value?.inputs.some((row) => !domain.inEnvelope(row)));

const unexplored = computed(() =>
  rangesOf(result.value?.known.map((known) => !known) ?? []).map(({ from, to }): Zone => ({
    from: Math.max(0, from - 0.5) * (seconds ?? 1),
    to: Math.min(samples.value - 1, to - 0.5) * (seconds ?? 1),
    tone: 'faint',
    label: 'Unexplored',
  })),
);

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
      <span v-if="outside" class="small warning" role="status">This move leaves the envelope</span>
      <span v-else-if="unexplored.length > 0" class="small warning" role="status"
        >This move leaves the data</span
      >
      <span v-else-if="result?.pSafe" class="small"
        >Lowest P(safe): {{ chanceSafe(1 - Math.min(...result.pSafe)) }}</span
      >
    </template>
    <XyChart
      :series="series"
      :rules="limitRules(channel)"
      :zones="unexplored"
      :x="{ title: seconds ? 'time [s]' : 'sample', min: 0, max: (samples - 1) * (seconds ?? 1) }"
      :y="{ title: axisTitle(channel) }"
    />
    <AppNotice v-if="result?.warnings.length" level="warning" class="small note" tabindex="0">{{
      result.warnings.join('\n')
    }}</AppNotice>
  </ChartPanel>
  <AppPanel title="Move" scroll class="move">
    <div class="sliders compact">
      <span class="muted small from" aria-hidden="true">From</span>
      <span class="muted small" aria-hidden="true">To</span>
      <template v-for="(input, i) in inputs" :key="input.name">
        <span class="muted name">{{ input.name }}</span>
        <template
          v-for="end in input.disturbance ? (['from'] as const) : (['from', 'to'] as const)"
          :key="end"
        >
          <SelectInput
            v-if="input.levels"
            v-model="ends[end][i]"
            :options="levelOptions(input)"
            :aria-label="`${input.name} ${end}`"
          />
          <SliderField
            v-else
            v-model="ends[end][i]"
            :label="`${input.name} ${input.disturbance ? '(given)' : end}`"
            :unit="input.unit"
            :min="input.min"
            :max="input.max"
            :step="(input.max - input.min) / 200"
            :unbounded="input.disturbance"
          />
        </template>
        <span v-if="input.disturbance" class="muted small">given, and stays there</span>
      </template>
      <span class="muted name">Ramp time</span>
      <SliderField v-model="rampTime" label="Ramp time" v-bind="timeField(1, 100)" />
      <span class="muted name">Time shown</span>
      <SliderField v-model="timeShown" label="Time shown" v-bind="timeField(20, 1000)" />
    </div>
  </AppPanel>
</template>

<style scoped>
.move {
  flex: none;
  max-height: 45%;
}
.note {
  align-items: start;
  max-height: 64px;
  margin: 6px;
  overflow: auto;
}
.sliders {
  display: grid;
  grid-template-columns: fit-content(30%) repeat(2, minmax(0, 1fr));
  align-items: start;
  gap: 2px 12px;
}
.sliders > span {
  padding-top: 4px;
  line-height: 1.2;
  overflow-wrap: anywhere;
}
.name {
  grid-column: 1;
}
.from {
  grid-column: 2;
}
</style>
