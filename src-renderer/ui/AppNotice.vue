<script setup lang="ts">
import { Info, OctagonAlert, TriangleAlert } from '@lucide/vue';

defineProps<{ level: 'info' | 'warning' | 'alarm' }>();
const icons = { info: Info, warning: TriangleAlert, alarm: OctagonAlert };
</script>

<template>
  <div class="notice row" :data-level="level" :role="level === 'alarm' ? 'alert' : 'status'">
    <component :is="icons[level]" :class="level" />
    <span class="fill"><slot /></span>
    <slot name="actions" />
  </div>
</template>

<style scoped>
.notice {
  flex: none;
  padding: 5px 10px;
  border: 1px solid var(--line);
  border-radius: 3px;
  background: var(--raised);
  overflow-wrap: anywhere;
  white-space: pre-line;
}
[data-level='warning'] {
  border-color: var(--warning);
  background: var(--warning-ground);
}
[data-level='alarm'] {
  border-color: var(--alarm);
  background: var(--alarm-ground);
}
</style>
