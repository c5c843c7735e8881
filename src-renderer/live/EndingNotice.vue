<script setup lang="ts">
// Who has stopped the run, and how the bench stands as soon as that is known. After a fault, the alarm says it.
import { computed } from 'vue';
import type { LiveView } from '../../shared/api/views.ts';
import { benchNowInWords } from '../../shared/wording/endings.ts';
import { safeStateLevels, STOPPED_FROM_OUTSIDE } from '../../shared/wording/safe-state.ts';
import AppNotice from '../ui/AppNotice.vue';

const { view } = defineProps<{ view: LiveView }>();

const safeState = computed(() => {
  const { safeState, ending } = view.figures;
  const alarmed = view.halted || safeState === 'unconfirmed' || (ending && safeState === 'sent');
  return alarmed ? undefined : safeState;
});
</script>

<template>
  <AppNotice v-if="safeState || view.stoppedFromOutside" :level="safeStateLevels[safeState ?? 'confirmed']">
    <strong v-if="view.stoppedFromOutside">{{ STOPPED_FROM_OUTSIDE }}</strong>
    {{ safeState && benchNowInWords(view.campaign, safeState) }}
  </AppNotice>
</template>
