<script setup lang="ts">
import AppPanel from '../../ui/AppPanel.vue';

defineProps<{ title: string }>();
</script>

<template>
  <AppPanel :title="title" class="form compact">
    <template #tools><slot name="tools" /></template>
    <div class="stack parts">
      <slot />
      <p v-if="$slots.hint" class="muted hint"><slot name="hint" /></p>
    </div>
  </AppPanel>
</template>

<style scoped>
.form {
  flex: none;
}
.form :deep(h2) {
  color: var(--ink);
}
.parts {
  gap: 6px;
}
.hint {
  font-size: 11px;
}
.hint :deep(b) {
  font-weight: 600;
}
</style>
