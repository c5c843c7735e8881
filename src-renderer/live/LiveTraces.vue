<script setup lang="ts">
import { computed } from 'vue';
import { excess } from '../../shared/campaign.ts';
import { timed } from '../../shared/findings.ts';
import { LIVE_SAMPLES, type LiveView } from '../../shared/views.ts';
import ChartPanel from '../charts/ChartPanel.vue';
import InputCharts from '../charts/InputCharts.vue';
import { band, limitRules, type Rule, type Series } from '../charts/series.ts';
import XyChart from '../charts/XyChart.vue';
import { axisTitle } from '../../shared/words.ts';

const { view, output } = defineProps<{ view: LiveView; output: number }>();

const all = computed(() => [...view.samples, ...view.ahead]);
const channel = computed(() => view.campaign.outputs[output]);
const now = computed((): Rule => ({ axis: 'x', value: view.figures.seconds, tone: 'faint' }));

const time = computed(() => {
  const period = view.campaign.samplePeriodMs / 1000;
  const min = Math.max(0, view.figures.seconds - (LIVE_SAMPLES - 1) * period);
  return {
    title: 'time [s]',
    min,
    max: min + (LIVE_SAMPLES + 2 * timed(view.campaign, view.figures.findings).sectionSamples) * period,
  };
});

const series = computed((): Series[] => {
  const measured = view.samples.map(({ t, outputs }) => ({ x: t, y: outputs[output] }));
  const edge = (side: number) =>
    all.value.map(({ t, mean, sd }) => ({ x: t, y: mean && sd ? mean[output] + side * sd[output] : null }));
  const seen: Series[] = [
    {
      label: 'Violation',
      points: measured.filter(({ y }) => excess(channel.value, y) > 0),
      tone: 'alarm',
      width: 0,
      marker: 'crossRot',
    },
    { label: 'Measured', points: measured, tone: 'ink' },
  ];
  if (view.manual) return seen;
  return [
    ...seen,
    {
      label: 'Predicted',
      points: edge(0).slice(Math.max(0, view.samples.length - 1)),
      tone: 'model',
      dash: [3, 2],
      width: 1.5,
    },
    ...band('95% band', edge(-1.96), edge(1.96)),
  ];
});

// The whole campaign's extremes and some room beyond the limits, so that the scale stays put as the trace scrolls.
const values = computed(() => {
  const levels = [
    view.figures.lowest[output],
    view.figures.highest[output],
    channel.value.min,
    channel.value.max,
  ].filter((level) => level !== undefined);
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  const room = (high - low) / 25;
  return { title: axisTitle(channel.value), suggestedMin: low - room, suggestedMax: high + room, width: 66 };
});
</script>

<template>
  <ChartPanel :title="`${channel.name}, measured${view.manual ? '' : ' and predicted'}`" class="output">
    <XyChart :series="series" :x="time" :y="values" :rules="[...limitRules(channel), now]" />
  </ChartPanel>
  <ChartPanel title="Inputs, applied (solid) and demanded (dashed)" class="inputs">
    <InputCharts
      :inputs="view.campaign.inputs"
      :demand="view.campaign.inputs.map((_, i) => all.map(({ t, demand }) => ({ x: t, y: demand[i] })))"
      :applied="
        view.campaign.inputs.map((_, i) => view.samples.map(({ t, inputs }) => ({ x: t, y: inputs[i] })))
      "
      :x="time"
      :rules="[now]"
    />
  </ChartPanel>
</template>
