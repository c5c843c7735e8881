<script setup lang="ts">
// What a campaign has found out about its rig, in a line.
import { ScanSearch } from '@lucide/vue';
import { computed, ref } from 'vue';
import { hasTypedLags, type Campaign } from '../../shared/settings/campaign.ts';
import { lagsInWords } from '../../shared/formats/findings.ts';
import { rigFacts } from '../../shared/wording/key-figures.ts';
import type { Figures } from '../../shared/figures/tally.ts';

/** So many characters fit the narrowest window. */
const ONE_LINE = 170;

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
const long = computed(() => text.value.length > ONE_LINE);
const whole = ref(false);
const lags = computed(() =>
  figures.findings?.outputs
    .map((found, j) => `Lags for ${campaign.outputs[j].name}: ${lagsInWords(campaign, found.lags)}`)
    .join('\n'),
);
</script>

<template>
  <p v-if="text" class="row findings" :title="lags">
    <ScanSearch class="muted" /><span class="fill" :class="{ clip: long && !whole }">{{ text }}</span>
    <button v-if="long" class="link small" :aria-expanded="whole" @click="whole = !whole">
      {{ whole ? 'Less' : 'More' }}
    </button>
  </p>
</template>

<style scoped>
.findings {
  flex: none;
}
button.link {
  min-height: 0;
}
</style>
