<script setup lang="ts">
// How a campaign has learned: one of its curves at a time. The slot is one more, under the title `more`.
import { computed, ref } from 'vue';
import type { Estimate } from '../../shared/figures/advice.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import type { SectionView } from '../../shared/api/views.ts';
import { KNOWN_SAFE } from '../../shared/wording/words.ts';
import ChartPanel from './ChartPanel.vue';
import CoverageChart from './CoverageChart.vue';
import ErrorChart from './ErrorChart.vue';
import InformationChart from './InformationChart.vue';
import RiskChart from './RiskChart.vue';

const {
  campaign,
  output,
  more = undefined,
} = defineProps<{
  id: string;
  campaign: Campaign;
  sections: SectionView[];
  output: number;
  following: boolean;
  estimate?: Estimate | null;
  cursor?: () => number;
  more?: string;
}>();

const titles = {
  error: 'Free-run error',
  coverage: KNOWN_SAFE,
  risk: 'Safety of each section',
  oneStep: 'One-step error',
  information: 'Information gained',
  determinant: 'Uncertainty of each section',
  ...(more && { more }),
};
const shown = ref<keyof typeof titles>('error');
const title = computed(() =>
  shown.value === 'coverage' || shown.value === 'risk'
    ? titles[shown.value]
    : `${titles[shown.value]}, ${campaign.outputs[output].name}`,
);
</script>

<template>
  <ChartPanel :title="title">
    <template #tools>
      <select v-model="shown" aria-label="Curve">
        <option v-for="(label, key) in titles" :key="key" :value="key">{{ label }}</option>
      </select>
    </template>
    <template v-if="shown === 'error'">
      <ErrorChart v-if="estimate" :campaign="campaign" :estimate="estimate" :output="output" />
      <p v-else class="empty" :aria-busy="estimate === undefined">
        {{
          estimate === null
            ? 'There is no model before the initial sections are done.'
            : 'Working out the error…'
        }}
      </p>
    </template>
    <RiskChart v-else-if="shown === 'risk'" :campaign="campaign" :sections="sections" :cursor="cursor" />
    <CoverageChart
      v-else-if="shown === 'coverage' || shown === 'oneStep'"
      v-bind="{ id, campaign, sections, output, following }"
      :one-step="shown === 'oneStep'"
    />
    <slot v-else-if="shown === 'more'" />
    <InformationChart v-else :sections="sections" :output="output" :determinant="shown === 'determinant'" />
  </ChartPanel>
</template>
