<script setup lang="ts">
import { keyOf } from '../draft/paths.ts';
import DraftField from './DraftField.vue';
import type { Field } from './fields.ts';

/** The slot's controls come before the fields. */
const { columns = 4 } = defineProps<{ fields: Field[]; columns?: number }>();
</script>

<template>
  <div class="fields" :style="{ gridTemplateColumns: `repeat(${columns}, minmax(0, 1fr))` }">
    <slot />
    <DraftField v-for="field in fields" :key="keyOf(field.path)" :field="field" />
  </div>
</template>

<style scoped>
.fields {
  display: grid;
  gap: 8px 12px;
}
</style>
