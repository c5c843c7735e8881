<script setup lang="ts">
import AppField from '../ui/AppField.vue';
import NumberInput from '../ui/NumberInput.vue';
import { rowErrors, type RowRange } from './recordings.ts';

defineProps<{ total?: number }>();
const rows = defineModel<RowRange>({ required: true });
</script>

<template>
  <div class="row">
    <AppField v-slot="control" label="From row" :error="rowErrors(rows).from" class="fill"
      ><NumberInput v-bind="control" v-model="rows.from" placeholder="0"
    /></AppField>
    <AppField v-slot="control" label="Up to row" :error="rowErrors(rows).to" class="fill"
      ><NumberInput v-bind="control" v-model="rows.to" :placeholder="String(total ?? '')"
    /></AppField>
  </div>
</template>

<style scoped>
.row {
  align-items: start;
}
</style>
