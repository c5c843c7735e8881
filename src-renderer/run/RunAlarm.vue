<script setup lang="ts">
// Why a run has ended badly, or is about to. It shows on every screen, an ending until it is acknowledged.
import { useSessionStorage } from '@vueuse/core';
import { computed } from 'vue';
import { duration } from '../../shared/wording/format.ts';
import { questionInWords } from '../../shared/wording/questions.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { call } from '../app/client.ts';
import { live } from '../app/state.ts';
import AppNotice from '../ui/AppNotice.vue';
import EndingAlarm from './EndingAlarm.vue';

const acknowledged = useSessionStorage('acknowledged', '');
const ending = computed(() => live.value?.figures.ending);
const safeState = computed(() => live.value?.figures.safeState ?? 'unconfirmed');
const level = computed(() => {
  if (!ending.value || acknowledged.value === ending.value.time) return undefined;
  if (['failed', 'emergency'].includes(ending.value.outcome)) return 'alarm';
  return safeState.value === 'sent' ? 'warning' : undefined;
});
/** Between a fault and the bench's confirmation, which takes seconds if the link is down. */
const waiting = computed(() => live.value?.state === 'ending' && live.value.halted);
const underWay = computed(() =>
  ['ending', 'ended', undefined].includes(live.value?.state) ? undefined : live.value,
);
/** Why the run has gone back to repeat a known move. */
const question = computed(() => {
  const view = underWay.value;
  return view?.figures.question && questionInWords(view.campaign, view.figures.question);
});
/** What a run that has lost its way home will do by itself. */
const search = computed(() => {
  const { state, figures } = underWay.value ?? {};
  if (figures?.searchEnds === undefined) return undefined;
  if (state === 'paused') return 'The run is paused, and holds until you decide.';
  const left = duration(Math.max(0, figures.searchEnds - figures.seconds));
  return `The run keeps to safe sections and searches. In ${left} it sends the bench to its own safe state.`;
});
</script>

<template>
  <EndingAlarm
    v-if="live && ending && level"
    :view="live"
    :ending="ending"
    :level="level"
    @acknowledge="acknowledged = ending.time"
  />
  <AppNotice v-else-if="waiting" level="alarm"
    >{{ onScreen(waiting) }} <strong>Waiting for the bench to confirm its safe state…</strong></AppNotice
  >
  <AppNotice v-else-if="search" level="warning">
    <strong>No checked route leads to the safe point.</strong> {{ search }}
    <template #actions
      ><button @click="call('emergencyStop')">Use the bench’s safe state now</button></template
    >
  </AppNotice>
  <AppNotice v-else-if="question" :level="underWay?.figures.question?.about === 'start' ? 'info' : 'warning'">
    <strong>Reference move.</strong> {{ question }}
  </AppNotice>
  <AppNotice v-else-if="underWay?.figures.fallingBack" level="warning">
    <strong>No move is safe enough.</strong> The run goes back to where it has been safe, at more than the
    allowed risk. Watch the rig.
  </AppNotice>
</template>
