<script setup lang="ts">
// A list beside a screen's main part, of which one entry is shown there.
import AppPanel from './AppPanel.vue';

defineProps<{
  title: string;
  entries: {
    id: string;
    name: string;
    detail: string;
    note?: string;
    damaged: boolean;
    mark?: { text: string; good: boolean };
  }[];
  chosen?: string;
}>();
const emit = defineEmits<{ choose: [id: string] }>();
</script>

<template>
  <AppPanel :title="title" flush scroll class="fill">
    <button
      v-for="{ id, name, detail, note, damaged, mark } in entries"
      :key="id"
      class="entry"
      :aria-pressed="id === chosen"
      @click="emit('choose', id)"
    >
      <span class="clip">{{ name }}</span>
      <span class="clip small" :class="damaged ? 'alarm' : 'muted'">{{ damaged ? 'Damaged' : detail }}</span>
      <span v-if="note" class="clip small muted" :title="note">{{ note }}</span>
      <span v-if="mark" class="clip small" :class="mark.good ? 'safe' : 'warning'">{{ mark.text }}</span>
    </button>
  </AppPanel>
</template>

<style scoped>
.entry {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 0;
  width: 100%;
  padding: 5px 10px;
  border: 0;
  border-top: 1px solid var(--grid);
  border-radius: 0;
  outline-offset: -2px;
  background: none;
  text-align: left;
}
.entry[aria-pressed='true'] {
  background: var(--raised);
  box-shadow: inset 3px 0 var(--ink);
}
</style>
