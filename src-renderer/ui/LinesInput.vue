<script setup lang="ts">
import { readLines } from './entries.ts';
import ParsedInput from './ParsedInput.vue';

const model = defineModel<string[]>({ default: () => [] });
</script>

<template>
  <ParsedInput v-model="model" :read="readLines" :write="(lines) => lines.join('\n')" multiline rows="2" />
</template>

<style scoped>
textarea {
  padding-inline: 4px;
  font-size: 12px;
  resize: vertical;
}
</style>
