<script setup lang="ts">
// A profile with what the model expects of it, and the parts that will not be run.
import { computed } from 'vue';
import { hasLimit } from '../../shared/rig/limits.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import type { ProfilePreview } from '../../shared/figures/cycle.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { inputLanes, outputLane } from '../charts/lanes.ts';
import type { Zone } from '../charts/series.ts';
import TraceStack from '../charts/TraceStack.vue';
import AppNotice from '../ui/AppNotice.vue';

const { campaign, preview } = defineProps<{ campaign: Campaign; preview: ProfilePreview }>();

const period = campaign.samplePeriodMs / 1000;
const main = Math.max(0, campaign.outputs.findIndex(hasLimit));
const lanes = computed(() => [
  ...campaign.outputs.map((output, j) =>
    outputLane(output, preview.outputs[j], { label: 'Expected', more: j === main ? [] : undefined }),
  ),
  ...inputLanes(campaign.inputs, preview.inputs),
]);
const zones = computed(() =>
  preview.atRisk.map(({ from, to }): Zone => ({
    from: from * period,
    to: to * period,
    tone: 'warning',
    label: 'At risk, not run',
  })),
);
</script>

<template>
  <div class="stack picture" :style="{ height: `${Math.min(400, 200 + 24 * lanes.length)}px` }">
    <TraceStack :lanes="lanes" :time="{ min: 0, max: preview.samples * period }" :zones="zones" />
  </div>
  <AppNotice :level="zones.length > 0 || !preview.canPass ? 'warning' : 'info'" class="small">{{
    onScreen(
      [...(zones.length > 0 ? [] : ['No part of the profile is at risk.']), ...preview.notes].join('\n'),
    )
  }}</AppNotice>
</template>

<style scoped>
.picture {
  flex: none;
}
</style>
