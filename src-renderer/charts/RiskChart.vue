<script setup lang="ts">
import { computed } from 'vue';
import { alphaOf, type Campaign } from '../../shared/settings/campaign.ts';
import { figure } from '../../shared/wording/format.ts';
import { thinnedPoints } from '../../shared/basics/thinning.ts';
import type { SectionView } from '../../shared/api/views.ts';
import type { Rule, Series } from './series.ts';
import XyChart from './XyChart.vue';

const {
  campaign,
  sections,
  cursor = undefined,
} = defineProps<{ campaign: Campaign; sections: SectionView[]; cursor?: () => number }>();

/** Probabilities are drawn by their number of nines, since 99% and 99.99% are worlds apart. */
const most = computed(() => Math.max(4, Math.ceil(-Math.log10(alphaOf(campaign))) + 1));
const nines = (risk: number) => Math.min(most.value, -Math.log10(risk));
const format = (count: number) =>
  `${count >= most.value ? '≥' : ''}${figure(100 * (1 - 10 ** -count), Math.max(2, Math.ceil(count)))}%`;

const series = computed((): Series[] => {
  const points = (unsafe: boolean) =>
    sections.flatMap((s) =>
      s.kind === 'explore' && s.plan && s.unsafe === unsafe ? { x: s.explored, y: nines(s.plan.risk) } : [],
    );
  return [
    { label: 'Crossed a limit', points: points(true), tone: 'alarm', width: 0, marker: 'crossRot' },
    {
      label: 'Stayed within the limits',
      points: thinnedPoints(points(false), 250),
      tone: 'muted',
      width: 0,
      marker: 'circle',
    },
  ];
});
const rules = computed((): Rule[] => [
  { axis: 'y', value: nines(alphaOf(campaign)), tone: 'warning', label: 'Least that Risk α allows' },
]);
</script>

<template>
  <XyChart
    :series="series"
    :rules="rules"
    :cursor="cursor"
    :x="{ title: 'section', min: sections[0]?.explored ?? 0, suggestedMax: 10 }"
    :y="{ title: 'chance of staying safe', min: 0, max: most + 0.3, step: 1, format }"
  />
</template>
