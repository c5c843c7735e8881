<script setup lang="ts">
import { Info, OctagonAlert, TriangleAlert } from '@lucide/vue';
import { createTextVNode, Text, type VNode } from 'vue';
import { onScreen } from '../../shared/wording/on-screen.ts';

defineProps<{ level: 'info' | 'warning' | 'alarm' }>();
const icons = { info: Info, warning: TriangleAlert, alarm: OctagonAlert };

/** Whoever wrote a notice's text, it names fields and buttons, and no keys or flags. */
const worded = (node: VNode) =>
  node.type === Text ? createTextVNode(onScreen(String(node.children))) : node;
</script>

<template>
  <div class="notice row" :data-level="level" :role="level === 'alarm' ? 'alert' : 'status'">
    <component :is="icons[level]" :class="level" />
    <span class="fill"
      ><component :is="worded(node)" v-for="(node, i) in $slots.default?.()" :key="i"
    /></span>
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
