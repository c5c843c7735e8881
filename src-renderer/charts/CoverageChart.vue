<script setup lang="ts">
// The moves known to be safe, or the one-step error. On a simulator each has the truth beside it.
import { computed } from 'vue';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { oneStepCurve, scoreCurve } from '../../shared/figures/curves.ts';
import type { CoveragePoint, SectionView } from '../../shared/api/views.ts';
import { axisTitle, COVERAGE, KNOWN_SAFE, percent } from '../../shared/wording/words.ts';
import { useQuery } from '../app/query.ts';
import { sectionAxis, type Series } from './series.ts';
import XyChart from './XyChart.vue';

const props = defineProps<{
  id: string;
  campaign: Campaign;
  sections: SectionView[];
  output: number;
  following: boolean;
  oneStep: boolean;
}>();

const { result } = useQuery(
  'coverage',
  () => ({ id: props.id }),
  (known) => (known?.pending ? 50 : props.following && 1500),
);
const scores = computed(() => result.value?.points ?? []);
const truth = (label: string, value: (point: CoveragePoint) => number | undefined): Series[] =>
  props.campaign.bench.driver === 'simulator'
    ? [{ label, points: scoreCurve(scores.value, value), tone: 'ink', dash: [4, 2] }]
    : [];

const coverage = computed((): Series[] => [
  { label: KNOWN_SAFE, points: scoreCurve(scores.value, (p) => p.heldSafe), tone: 'model' },
  ...truth('Points judged rightly', (p) => p.coverage),
]);
const errors = computed((): Series[] => [
  { label: 'One-step error', points: oneStepCurve(props.sections, props.output), tone: 'model' },
  ...truth('True RMS error', (p) => p.rmse?.[props.output]),
]);
</script>

<template>
  <XyChart
    :series="oneStep ? errors : coverage"
    legend
    :aria-busy="!result || result.pending"
    :x="sectionAxis"
    :y="
      oneStep
        ? { title: axisTitle(campaign.outputs[output]), log: true }
        : { title: 'share', min: 0, max: 1, format: (share) => percent(share) }
    "
  />
  <p class="caption">
    {{ oneStep ? 'How far off the model is when it predicts just the next sample, as RMS.' : COVERAGE }}
  </p>
</template>
