<script setup lang="ts">
// The values under the pointer, in the corner of a chart that is furthest from it.
import type { Fact } from './read-off.ts';

defineProps<{ facts: Fact[]; left: boolean; top: boolean }>();
</script>

<template>
  <div
    class="readout"
    role="tooltip"
    :style="{ [left ? 'left' : 'right']: '4px', [top ? 'top' : 'bottom']: 0 }"
  >
    <p v-for="([label, text], i) in facts" :key="i">
      <span class="clip muted">{{ label }}</span> <span class="number">{{ text }}</span>
    </p>
  </div>
</template>

<style scoped>
.readout {
  position: absolute;
  z-index: 2;
  max-width: max(200px, 45%);
  padding: 2px 6px;
  border: 1px solid var(--edge);
  border-radius: 3px;
  background: var(--panel);
  font-size: 11px;
  line-height: 14px;
  pointer-events: none;
}
p {
  display: flex;
  justify-content: space-between;
  gap: 10px;
}
</style>
