<script setup lang="ts">
// Why a run has ended badly. It shows on every screen until it is acknowledged.
import { useSessionStorage } from '@vueuse/core';
import { computed } from 'vue';
import { live } from '../app/state.ts';
import AppNotice from '../ui/AppNotice.vue';

const acknowledged = useSessionStorage('acknowledged', '');
const ending = computed(() => live.value?.figures.ending);
const bad = computed(
  () =>
    ending.value &&
    ['failed', 'emergency'].includes(ending.value.outcome) &&
    acknowledged.value !== ending.value.time,
);
/** Between a fault and the bench's confirmation, which takes seconds if the link is down. */
const waiting = computed(() => live.value?.state === 'ending' && live.value.halted);
</script>

<template>
  <AppNotice v-if="ending && bad" level="alarm" :class="{ loud: !ending.safeConfirmed }">
    <strong v-if="!ending.safeConfirmed"
      >The bench did not confirm its safe state. Make it safe by hand, now.
    </strong>
    {{ ending.reason }} {{ ending.safeConfirmed ? 'The bench has confirmed its safe state.' : '' }} The data
    is kept.
    <template #actions><button @click="acknowledged = ending.time">Acknowledge</button></template>
  </AppNotice>
  <AppNotice v-else-if="waiting" level="alarm"
    >{{ live?.halted }} <strong>Waiting for the bench to confirm its safe state…</strong></AppNotice
  >
</template>

<style scoped>
.loud {
  border-width: 3px;
}
.loud strong {
  display: block;
  font-size: 18px;
}
</style>
