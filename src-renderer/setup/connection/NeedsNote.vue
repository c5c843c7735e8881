<script setup lang="ts">
// Why a button is grey: the fields that it is waiting for.
import { computed } from 'vue';
import type { Problem } from '../../../shared/settings/problems.ts';
import { fieldNamesOf, goToFirstMistake } from '../form/marks.ts';

const MOST_NAMED = 4;

const { obstacles } = defineProps<{ what: string; obstacles: Problem[] }>();
const listed = computed(() => {
  const names = fieldNamesOf(obstacles);
  const more = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
});
</script>

<template>
  <p v-if="obstacles.length > 0" class="muted needs">
    {{ what }}: {{ listed }}.
    <button class="link" @click="goToFirstMistake(obstacles)">Go there</button>
  </p>
</template>

<style scoped>
.needs,
.needs button {
  font-size: 11px;
}
.needs button {
  display: inline;
  min-height: 0;
}
</style>
