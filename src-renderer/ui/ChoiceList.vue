<script setup lang="ts">
// A list beside a screen's main part, of which one entry is shown there.
import AppPanel from './AppPanel.vue';

defineProps<{
  title: string;
  entries: {
    id: string;
    name: string;
    /** One line, or several. */
    detail: string | string[];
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
      <span class="name" :title="name">{{ name }}</span>
      <span v-if="damaged" class="small alarm">Damaged</span>
      <span v-for="(line, i) in damaged ? [] : [detail].flat()" :key="i" class="small muted" :title="line">{{
        line
      }}</span>
      <span v-if="note" class="small muted" :title="note">{{ note }}</span>
      <span v-if="mark" class="small" :class="mark.good ? 'safe' : 'warning'" :title="mark.text">{{
        mark.text
      }}</span>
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
/* Long names often differ only at their ends, so each text has two lines before it is cut. */
.entry > span {
  display: -webkit-box;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 2;
  overflow: hidden;
  overflow-wrap: anywhere;
  line-height: 1.3;
  white-space: normal;
}
.entry > .name {
  -webkit-line-clamp: 3;
  font-weight: 600;
}
.entry[aria-pressed='true'] {
  background: var(--raised);
  box-shadow: inset 3px 0 var(--ink);
}
</style>
