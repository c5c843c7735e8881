<script setup lang="ts">
import { ProgressIndicator, ProgressRoot } from 'reka-ui';

/** `share` runs from 0 to 1. */
defineProps<{ share: number; label: string }>();
</script>

<template>
  <ProgressRoot class="track" :model-value="Math.min(100, 100 * share)" :get-value-label="() => label">
    <ProgressIndicator class="bar" :style="{ width: `${Math.min(100, 100 * share)}%` }" />
  </ProgressRoot>
</template>

<style scoped>
.track {
  min-width: 100px;
  height: 6px;
  overflow: hidden;
  border-radius: 3px;
  background: var(--line);
}
.bar {
  height: 100%;
  background: var(--muted);
}
</style>
