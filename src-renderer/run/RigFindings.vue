<script setup lang="ts">
// What a campaign has found out about its rig, in a line.
import { ScanSearch } from '@lucide/vue';
import { computed } from 'vue';
import { hasTypedLags, type Campaign } from '../../shared/campaign.ts';
import { lagsInWords } from '../../shared/findings.ts';
import { rigFacts } from '../../shared/key-figures.ts';
import type { Figures } from '../../shared/tally.ts';

const { campaign, figures } = defineProps<{ campaign: Campaign; figures: Figures }>();

const text = computed(() => {
  const { findings, ending } = figures;
  const facts = rigFacts(campaign, figures).map(([label, fact]) => `${label}: ${fact}.`);
  if (ending) return facts.join(' ');
  if (!findings)
    return hasTypedLags(campaign) ? '' : 'Stepping within the start region to find the rig’s lags.';
  return [
    ...facts,
    ...(findings.known === 'enough' ? [] : ['Moving with care until that is confirmed.']),
  ].join(' ');
});
const lags = computed(() =>
  figures.findings?.outputs
    .map((found, j) => `Lags for ${campaign.outputs[j].name}: ${lagsInWords(campaign, found.lags)}`)
    .join('\n'),
);
</script>

<template>
  <p v-if="text" class="row findings" :title="lags">
    <ScanSearch class="muted" /><span class="fill">{{ text }}</span>
  </p>
</template>

<style scoped>
.findings {
  flex: none;
}
</style>
