<script setup lang="ts">
import type { LiveView } from '../../shared/api/views.ts';
import LiveEvents from './LiveEvents.vue';
import LiveTraces from './LiveTraces.vue';
import ReadingPanel from './ReadingPanel.vue';

defineProps<{ view: LiveView }>();
const output = defineModel<number>({ required: true });
</script>

<template>
  <div class="run-board fill">
    <div class="column">
      <ReadingPanel v-model="output" :view="view" />
      <LiveEvents :view="view" />
    </div>
    <LiveTraces :view="view" :output="output" />
    <slot />
  </div>
</template>
