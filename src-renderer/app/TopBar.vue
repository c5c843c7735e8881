<script setup lang="ts">
import { Moon, OctagonX, Sun } from '@lucide/vue';
import { useEventListener } from '@vueuse/core';
import { computed } from 'vue';
import { EMERGENCY_KEY } from '../../shared/api/commands.ts';
import { gaugesOf, nearestOf } from '../../shared/figures/margins.ts';
import { makeSafe } from '../run/making-safe.ts';
import { unsaved } from '../setup/store.ts';
import StatusBadge from '../ui/StatusBadge.vue';
import { call } from './client.ts';
import { screens } from './screens.ts';
import { dark, live, running, screen } from './state.ts';

defineProps<{ blocked: boolean }>();

async function emergencyStop(): Promise<void> {
  await (running.value ? call('emergencyStop') : makeSafe());
}

// Caught on its way down, before any dialog or field can keep it.
useEventListener(
  window,
  'keydown',
  (event) => {
    if (event.key !== EMERGENCY_KEY) return;
    event.preventDefault();
    void emergencyStop();
  },
  { capture: true },
);

const reading = computed(() => {
  const latest = live.value?.latest;
  if (!running.value || !live.value || !latest) return undefined;
  const gauges = gaugesOf(live.value.campaign, live.value.figures, latest);
  const { name, value, inUnit, room } = gauges[nearestOf(gauges)];
  return { name, text: inUnit(value), beyond: room < 0 };
});
</script>

<template>
  <header class="row">
    <img src="/icon.svg" alt="" width="22" height="22" />
    <strong>Tiptoe</strong>
    <nav aria-label="Screens" :inert="blocked">
      <button
        v-for="({ label }, name) in screens"
        :key="name"
        :aria-current="screen === name ? 'page' : undefined"
        @click="screen = name"
      >
        {{ label }}
        <span v-if="name === 'setup' && unsaved" class="warning" title="Unsaved changes" aria-hidden="true"
          >●</span
        >
      </button>
    </nav>
    <span class="push" />
    <template v-if="live && running">
      <span
        v-if="reading"
        class="row clip"
        :title="`${reading.name} ${reading.text}`"
        :class="{ alarm: reading.beyond }"
      >
        <span class="clip">{{ `${reading.name} ` }}</span>
        <span class="number">{{ `${reading.text} ` }}</span>
        <span v-if="reading.beyond" class="clip">· beyond its limit</span>
      </span>
      <StatusBadge :status="live.state === 'ended' ? 'finished' : live.state" />
    </template>
    <button
      class="quiet"
      :aria-label="dark ? 'Use the light theme' : 'Use the dark theme'"
      @click="dark = !dark"
    >
      <component :is="dark ? Sun : Moon" />
    </button>
    <!-- On pressing, not on release: a hand that slips off the button has still stopped the bench. -->
    <button
      class="emergency"
      :aria-keyshortcuts="EMERGENCY_KEY"
      @pointerdown="emergencyStop"
      @click="$event.detail === 0 && emergencyStop()"
    >
      <OctagonX /> Emergency stop <kbd>{{ EMERGENCY_KEY }}</kbd>
    </button>
  </header>
</template>

<style scoped>
header {
  flex: none;
  height: 44px;
  padding: 0 8px 0 12px;
  border-bottom: 1px solid var(--line);
  background: var(--panel);
}
header > :not(.clip) {
  flex: none;
}
nav {
  display: flex;
  align-self: stretch;
  margin-left: 16px;
}
nav button {
  padding: 2px 14px 0;
  border: 0;
  border-bottom: 2px solid transparent;
  border-radius: 0;
  outline-offset: -3px;
  background: none;
  color: var(--muted);
}
nav button[aria-current] {
  border-color: var(--ink);
  color: var(--ink);
  font-weight: 600;
}
.emergency {
  height: 34px;
  padding: 0 12px;
  border: 2px solid #f2c200;
  background: #c21d12;
  color: #fff;
  font-weight: 700;
}
kbd {
  padding: 0 4px;
  border: 1px solid #fff9;
  border-radius: 3px;
  font: inherit;
  font-size: 11px;
}
</style>
