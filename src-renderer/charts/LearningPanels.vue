<script setup lang="ts">
import { computed } from 'vue';
import type { Campaign } from '../../shared/campaign.ts';
import type { SectionView } from '../../shared/views.ts';
import { useQuery } from '../app/query.ts';
import { axisTitle, percent } from '../../shared/words.ts';
import ChartPanel from './ChartPanel.vue';
import { oneStepCurve, scoreCurve } from '../../shared/curves.ts';
import type { Series } from './series.ts';
import XyChart from './XyChart.vue';

const props = defineProps<{
  id: string;
  campaign: Campaign;
  sections: SectionView[];
  output: number;
  following: boolean;
}>();

const { result } = useQuery(
  'coverage',
  () => ({ id: props.id }),
  (known) => (known?.pending ? 50 : props.following && 1500),
);
const scores = computed(() => result.value?.points ?? []);
const simulated = computed(() => props.campaign.bench.driver === 'simulator');
const x = { title: 'section', min: 0, suggestedMax: 10 };

const coverage = computed((): Series[] => [
  {
    label: 'Test ramps that the model holds safe',
    points: scoreCurve(scores.value, (p) => p.heldSafe),
    tone: 'model',
  },
  ...(simulated.value
    ? [
        {
          label: 'Points rightly called',
          points: scoreCurve(scores.value, (p) => p.coverage),
          tone: 'ink',
          dash: [4, 2],
        } satisfies Series,
      ]
    : []),
]);
const errors = computed((): Series[] => [
  { label: 'One-step error', points: oneStepCurve(props.sections, props.output), tone: 'model' },
  ...(simulated.value
    ? [
        {
          label: 'True RMSE',
          points: scoreCurve(scores.value, (p) => p.rmse?.[props.output]),
          tone: 'ink',
          dash: [4, 2],
        } satisfies Series,
      ]
    : []),
]);
</script>

<template>
  <ChartPanel title="Coverage" :aria-busy="!result || result.pending">
    <XyChart
      :series="coverage"
      legend
      :x="x"
      :y="{ title: 'share', min: 0, max: 1, format: (share) => percent(share) }"
    />
  </ChartPanel>
  <ChartPanel :title="`Model error, ${campaign.outputs[output].name}`">
    <XyChart
      :series="errors"
      legend
      :x="x"
      :y="{ title: axisTitle({ ...campaign.outputs[output], name: 'RMS' }), log: true }"
    />
  </ChartPanel>
</template>
