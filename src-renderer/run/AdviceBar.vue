<script setup lang="ts">
// Whether to go on, and the verdict that stands, in a line.
import { BadgeCheck, BadgeX, Lightbulb } from '@lucide/vue';
import { computed } from 'vue';
import { hasTargets, type Estimate } from '../../shared/figures/advice.ts';
import { editedSince, otherLimits } from '../../shared/figures/edited-since.ts';
import { isAdverse } from '../../shared/figures/verdict.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { isBeforeCycle, type Figures } from '../../shared/figures/tally.ts';
import { foreignTitle, verdictsInWords } from '../../shared/wording/verdict.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { showModel } from '../app/state.ts';
import EditSettingsButton from '../campaigns/EditSettingsButton.vue';
import AppNotice from '../ui/AppNotice.vue';

const {
  campaign,
  figures,
  running,
  estimate = undefined,
} = defineProps<{
  id: string;
  campaign: Campaign;
  figures: Figures;
  /** Figures alone do not tell a run under way from one that has crashed. */
  running: boolean;
  estimate?: Estimate | null;
}>();

const underWay = computed(() => running && figures.verifying && !figures.ending);
const foreign = computed(() => (figures.foreign?.alone ? figures.foreign : undefined));
const verdict = computed(() => {
  const { verdict } = foreign.value ?? figures;
  return verdict && !verdict.outdated && (!underWay.value || isAdverse(verdict)) ? verdict : undefined;
});
const edited = computed(() => editedSince(verdict.value, campaign));
const good = computed(() => verdict.value?.passed && !edited.value);
const advice = computed(() => {
  if (foreign.value) {
    const title = foreignTitle(foreign.value.name);
    if (!underWay.value) return verdict.value ? undefined : `${title}, was not judged.`;
    return isBeforeCycle(figures)
      ? `Learning where this unit is safe. ${title}, is judged after that.`
      : `${title}, is judged by these samples.`;
  }
  if (underWay.value) return 'Verifying: the model is judged by these samples, and does not learn from them.';
  // A pass says all that there is to say, unless there is more ground to cover.
  return good.value && !estimate?.widening ? undefined : estimate?.advice.sentence;
});
</script>

<template>
  <div v-if="!figures.manual" class="row bar">
    <component
      :is="verdict ? (good ? BadgeCheck : BadgeX) : Lightbulb"
      :class="verdict ? (good ? 'safe' : 'warning') : 'muted'"
    />
    <p class="fill words" data-test="advice" :tabindex="verdict ? 0 : undefined">
      <strong v-if="verdict"
        >{{ foreign ? foreignTitle(foreign.name) : 'Verification' }}.
        {{ verdictsInWords(foreign ? [verdict] : figures.standing!, campaign.outputs).join(' ') }}
        {{ edited }}
      </strong>
      {{ onScreen(advice ?? (verdict ? '' : 'Advice on when to stop comes with the first model.')) }}
    </p>
    <button v-if="verdict" @click="showModel(id)">Show the verification</button>
    <EditSettingsButton
      v-if="!running || !hasTargets(campaign)"
      :id="id"
      :running="running"
      :label="hasTargets(campaign) ? undefined : 'Set a target…'"
    />
    <slot />
  </div>
  <AppNotice
    v-for="text in running ? [] : otherLimits(figures.learnedLimits, campaign)"
    :key="text"
    level="warning"
    class="small"
    >{{ text }}</AppNotice
  >
</template>

<style scoped>
.bar {
  flex: none;
  min-height: 24px;
}
.words {
  max-height: 4lh;
  overflow: auto;
}
.bar :deep(button) {
  min-height: 24px;
}
</style>
